/** The text of a form, in the charset that the request declares. */

import { attempt } from "../../system/error.ts";
import { quotedForLog, Refusal } from "../refusal.ts";

/** The field that a browser fills with the name of the form's charset. */
const CHARSET_FIELD = "_charset_";
/** Clients that declare ASCII by default still send UTF-8. `TextDecoder` would read that as Windows-1252. */
const ASCII_LABEL = /^(?:us-)?ascii$/i;

/** A field as it was sent. */
export interface RawField {
  name: Uint8Array;
  value: Uint8Array;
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
