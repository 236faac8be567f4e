/** Queries, bodies of the same form, and the charsets of all forms. `URLSearchParams` would do, but it reads only UTF-8. */

import { attempt } from "../../system/error.ts";
import { quotedForLog, Refusal } from "../refusal.ts";

const [AMPERSAND, EQUALS, PLUS, SPACE] = new TextEncoder().encode("&=+ ");
const HEX_PAIR = /^[\da-f]{2}$/i;
/** The field that a browser fills with the name of the form's charset. */
const CHARSET_FIELD = "_charset_";
/** Clients that declare ASCII by default still send UTF-8. `TextDecoder` would read that as Windows-1252. */
const ASCII_LABEL = /^(?:us-)?ascii$/i;

/** A field as it was sent. */
interface RawField {
  name: Uint8Array;
  value: Uint8Array;
}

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

/** The charset that a form names in its field `_charset_`. */
export function charsetAmong(fields: RawField[]): string | undefined {
  const field = fields.find(({ name }) => name.length === CHARSET_FIELD.length && textIn(name) === CHARSET_FIELD);
  return field && textIn(field.value);
}

/** The default is UTF-8. A sequence that is not valid becomes U+FFFD. */
export function textIn(bytes: Uint8Array, charset: string = ""): string {
  const label = charset === "" || ASCII_LABEL.test(charset) ? "utf-8" : charset;
  const encoding = attempt(() => new TextDecoder(label).encoding);
  if (encoding === undefined) return asciiIn(bytes, charset);
  if (!encoding.startsWith("utf-16")) return new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const hasBigEndianBom = bytes[0] === 0xfe && bytes[1] === 0xff;
  return new TextDecoder(hasBigEndianBom ? "utf-16be" : encoding).decode(bytes);
}

/** ASCII reads the same in nearly every charset, so only other text needs the charset to be known. */
function asciiIn(bytes: Uint8Array, charset: string): string {
  if (bytes.every((byte) => byte < 0x80)) return textIn(bytes);
  throw new Refusal(415, `its charset ${quotedForLog(charset)} is unknown`);
}

/** The names in a form are never UTF-16, whatever its values are. */
export function nameIn(bytes: Uint8Array, charset: string = ""): string {
  return textIn(bytes, /^utf-16/i.test(charset) ? "utf-8" : charset);
}
