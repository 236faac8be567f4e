/**
 * Bytes as strings, without loss. A byte that is not part of valid UTF-8 becomes the lone surrogate U+DC00 + byte,
 * as in Python's `surrogateescape`, and `encode` turns it back. Every string in the engine is of this kind.
 *
 * @module
 */

const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const encoder = new TextEncoder();

/** Matches each byte that `decode` had to escape. */
export const RAW_BYTES = /[\udc80-\udcff]/gu;

/** The byte that a match of `RAW_BYTES` stands for. */
export function rawByte(escaped: string): number {
  return escaped.charCodeAt(0) & 0xff;
}

export function decode(bytes: Uint8Array): string {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    return decodeMixed(bytes);
  }
}

function decodeMixed(bytes: Uint8Array): string {
  let text = "";
  let points: number[] = [];
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes, at);
    let point = length === 0 ? 0xdc00 + bytes[at] : length === 1 ? bytes[at] : bytes[at] & (0x7f >> length);
    for (let i = 1; i < length; i++) point = point << 6 | bytes[at + i] & 0x3f;
    at += length || 1;
    if (points.push(point) === 4096 || at === bytes.length) {
      text += String.fromCodePoint(...points);
      points = [];
    }
  }
  return text;
}

/** The length of the valid UTF-8 sequence that starts at `at`, or 0. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= low && bytes[at + 1] <= high)) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return length;
}

export function encode(text: string): Uint8Array {
  if (text.isWellFormed()) return encoder.encode(text);
  const bytes = new Uint8Array(text.length * 3);
  let length = 0;
  let from = 0;
  for (const { 0: escaped, index } of text.matchAll(RAW_BYTES)) {
    if (index > from) length += encoder.encodeInto(text.slice(from, index), bytes.subarray(length)).written;
    bytes[length++] = rawByte(escaped);
    from = index + 1;
  }
  length += encoder.encodeInto(text.slice(from), bytes.subarray(length)).written;
  return bytes.subarray(0, length);
}

export function concat(chunks: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** How many line feeds `text` holds before `end`. */
export function countBreaks(text: string, end: number = text.length): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** The words of some lines, in which single spaces separate them. */
export function wordSet(...lines: string[]): Set<string> {
  return new Set(lines.join(" ").split(" "));
}
