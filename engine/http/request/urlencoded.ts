/** Queries, and bodies of the same form. `URLSearchParams` would do, but it reads only UTF-8. */

import { charsetAmong, nameIn, type RawField, textIn } from "./charset.ts";

const [AMPERSAND, EQUALS, PLUS, SPACE] = new TextEncoder().encode("&=+ ");
const HEX_PAIR = /^[\da-f]{2}$/i;

/** The `name=value` pairs, one at a time and still encoded, so that a flood of them costs little. */
export function* pairsIn(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start++) {
    if (bytes[start] === AMPERSAND) continue;
    const end = indexOrEnd(bytes, AMPERSAND, start);
    yield bytes.subarray(start, end);
    start = end;
  }
}

function indexOrEnd(bytes: Uint8Array, byte: number, from: number): number {
  const index = bytes.indexOf(byte, from);
  return index < 0 ? bytes.length : index;
}

/** `declared` is the charset that the request's type names. */
export function fieldsOfPairs(pairs: Uint8Array[], declared?: string): [name: string, value: string][] {
  const fields = pairs.map(rawFieldOf);
  const charset = declared ?? charsetAmong(fields);
  return fields.map(({ name, value }) => [nameIn(name, charset), textIn(value, charset)]);
}

function rawFieldOf(pair: Uint8Array): RawField {
  const spaced = pair.map((byte) => byte === PLUS ? SPACE : byte);
  const equals = indexOrEnd(spaced, EQUALS, 0);
  return { name: hexDecoded(spaced.subarray(0, equals), "%"), value: hexDecoded(spaced.subarray(equals + 1), "%") };
}

/** Turns each `sign` with two hexadecimal digits, such as `%E9`, into that byte. Any other `sign` stays. */
export function hexDecoded(bytes: Uint8Array, sign: string): Uint8Array {
  const signByte = sign.charCodeAt(0);
  const result = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const digits = bytes[at] === signByte ? String.fromCharCode(bytes[at + 1], bytes[at + 2]) : "";
    const isEscape = digits !== "" && HEX_PAIR.test(digits);
    result[length++] = isEscape ? parseInt(digits, 16) : bytes[at];
    if (isEscape) at += 2;
  }
  return result.subarray(0, length);
}
