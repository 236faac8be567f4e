/**
 * Cuts a `multipart/form-data` body into its parts, each of which is a field or an upload.
 *
 * No library is used. `formData()` and the packages on npm each refuse or misread some bodies that clients send: a
 * file's name that is not UTF-8, a backslash in a name, or a line in a file that only starts like the boundary.
 *
 * @module
 */

import { attempt } from "../../system/error.ts";
import { decode, encode } from "../../system/text.ts";
import { quotedForLog, Refusal } from "../refusal.ts";
import { charsetAmong, hexDecoded, nameIn, textIn } from "./urlencoded.ts";

const CRLF = "\r\n";
/** How many bytes the headers of one part may have. */
const LONGEST_HEADERS = 2 ** 14;
const LONGEST_PADDING = 80;
/** The rest of a boundary's line, before a part and after the last one. */
const OPENS_PART = /^[ \t]*\r\n/;
const CLOSES_BODY = /^--[ \t\0]*(?:[\r\n]|$)/;
/** A line break inside a header, as in `form-data;\r\n name="a"`. */
const FOLD = /\r\n(?=[ \t])/g;
/**
 * `; name="a b"` or `; name=a`. The groups are the name, a quoted value and a bare one. Browsers do not escape a
 * backslash, and some clients do not escape a quote, so a quote closes a value only before `;` or the end.
 */
const PARAMETER = /;([^;=]*)(?:=[ \t]*(?:"(.*?)"[ \t]*|([^;" \t][^;]*))?)?(?=;|$)/gsy;
/** The value of `filename*`, as in `UTF-8'en'caf%C3%A9`. The groups are the charset and the text. */
const EXTENDED_VALUE = /^([^']*)'[^']*'(.*)$/s;
/** Browsers escape only a quote and the line breaks in a name. */
const BROWSER_ESCAPE = /%(?:22|0A|0D)/g;
/** The transfer encodings that leave the bytes as they are. */
const UNENCODED = ["", "7bit", "8bit", "binary"];
/** Quoted-printable wraps a long line with these bytes. */
const SOFT_BREAK = encode("=\r\n");

interface BodyPart {
  /** By their names in lower case. */
  headers: Map<string, string>;
  content: Uint8Array;
}

function malformedBody(fault: string): Refusal {
  return new Refusal(400, `its multipart body is malformed: ${fault}`);
}

/** The parts, one at a time, so that a flood of them costs little. Throws at the end if the body is cut short. */
export function* partsIn(body: Uint8Array, boundary: string): Generator<BodyPart> {
  // This has one character for each byte. The line break before a boundary belongs to it, but the first needs none.
  const text = CRLF + new TextDecoder("latin1").decode(body);
  const delimiter = `${CRLF}--${boundary}`;
  let start: number | undefined;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + CRLF.length)) {
    const after = at + delimiter.length;
    const rest = text.slice(after, after + LONGEST_PADDING);
    const isLast = CLOSES_BODY.test(rest);
    if (!isLast && !OPENS_PART.test(rest)) continue;
    if (start !== undefined) yield partOf(body.subarray(start, at));
    if (isLast) return;
    start = after + rest.indexOf(CRLF);
  }
  throw malformedBody("it has no closing boundary");
}

/** `bytes` end with the line break before the next boundary. With no content, that also ends the headers. */
function partOf(bytes: Uint8Array): BodyPart {
  const end = new TextDecoder("latin1").decode(bytes.subarray(0, LONGEST_HEADERS)).indexOf(CRLF + CRLF);
  if (end < 0) throw malformedBody("the headers of a part do not end");
  const headers = new Map<string, string>();
  for (const line of decode(bytes.subarray(0, end)).replace(FOLD, "").split(CRLF)) {
    const [name] = line.split(":", 1);
    headers.set(name.trim().toLowerCase(), line.slice(name.length + 1).trim());
  }
  return { headers, content: bytes.subarray(end + 2 * CRLF.length, -CRLF.length) };
}

/** The value of a header such as `Content-Type: text/plain; charset=utf-8`. */
export interface HeaderValue {
  /** What stands before the parameters, in lower case. */
  kind: string;
  /** By their names in lower case. */
  parameters: Map<string, string>;
  /** False if a quote never closes. The parameters from there on are missing. */
  isWhole: boolean;
}

export function headerValueOf(text: string): HeaderValue {
  const [kind] = text.split(";", 1);
  const parameters = new Map<string, string>();
  let length = kind.length;
  for (const [whole, name, quoted, bare = ""] of text.slice(kind.length).matchAll(PARAMETER)) {
    parameters.set(name.trim().toLowerCase(), quoted?.replaceAll('\\"', '"') ?? bare.trim());
    length += whole.length;
  }
  return { kind: kind.trim().toLowerCase(), parameters, isWhole: length === text.length };
}

export interface Upload {
  field: string;
  name: string;
  type: string;
  bytes: Uint8Array;
}

export interface Form {
  fields: [name: string, value: string][];
  uploads: Upload[];
}

interface Entry {
  disposition: HeaderValue;
  /** The part's `Content-Type`, or nothing. */
  type: string;
  bytes: Uint8Array;
}

/** `declared` is the charset that the request's type names. */
export function formOf(parts: BodyPart[], declared: string | undefined): Form {
  const entries = parts.map(entryOf);
  const charset = declared ?? charsetAmong(entries.map(({ disposition, bytes }) => {
    return { name: encode(disposition.parameters.get("name") ?? ""), value: bytes };
  }));
  const form: Form = { fields: [], uploads: [] };
  for (const entry of entries) addEntry(form, entry, charset);
  return form;
}

function entryOf(part: BodyPart): Entry {
  const disposition = headerValueOf(part.headers.get("content-disposition") ?? "");
  if (!disposition.isWhole) throw malformedBody("a quote in the headers of a part never closes");
  return { disposition, type: part.headers.get("content-type") ?? "", bytes: contentOf(part) };
}

function addEntry(form: Form, { disposition, type, bytes }: Entry, charset: string | undefined): void {
  const field = nameFrom(disposition, "name", charset);
  if (field === undefined) throw malformedBody("a part has no name");
  const name = nameFrom(disposition, "filename", charset);
  // A browser sends this for a file input in which nothing was chosen.
  if (name === "" && bytes.length === 0) return;
  // Some clients give a plain field an empty file name, but only a file has a type too.
  const isField = name === undefined || (name === "" && type === "");
  if (isField) form.fields.push([field, textIn(bytes, headerValueOf(type).parameters.get("charset") ?? charset)]);
  else form.uploads.push({ field, name, type: uploadTypeOf(type, charset), bytes });
}

/** `filename*` has the whole name where `filename` has one in ASCII. */
function nameFrom({ parameters }: HeaderValue, key: string, charset: string | undefined): string | undefined {
  const extended = parameters.get(`${key}*`);
  if (extended !== undefined) {
    const [, ownCharset, text = extended] = EXTENDED_VALUE.exec(extended) ?? [];
    return textIn(hexDecoded(encode(text), "%"), ownCharset);
  }
  const plain = parameters.get(key);
  return plain && nameIn(encode(plain), charset).replace(BROWSER_ESCAPE, decodeURIComponent);
}

/** The parameters keep their case, since one of them may be a name. */
function uploadTypeOf(type: string, charset: string | undefined): string {
  if (type === "") return "application/octet-stream";
  return nameIn(encode(type), charset).replace(/^[^;]*/, (kind) => kind.toLowerCase());
}

/** Browsers encode no part, but libraries that are made for mail do. */
function contentOf({ headers, content }: BodyPart): Uint8Array {
  const encoding = headers.get("content-transfer-encoding")?.toLowerCase() ?? "";
  if (UNENCODED.includes(encoding)) return content;
  if (encoding === "quoted-printable") return hexDecoded(withoutSoftBreaks(content), "=");
  const binary = encoding === "base64" ? attempt(() => atob(textIn(content))) : undefined;
  if (binary === undefined) throw malformedBody(`a part cannot be decoded as ${quotedForLog(encoding)}`);
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

function withoutSoftBreaks(bytes: Uint8Array): Uint8Array {
  const [equals, cr, lf] = SOFT_BREAK;
  const startsBreak = (at: number): boolean => bytes[at] === equals && bytes[at + 1] === cr && bytes[at + 2] === lf;
  return bytes.filter((_, at) => !startsBreak(at) && !startsBreak(at - 1) && !startsBreak(at - 2));
}
