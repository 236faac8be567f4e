/** What the parts of a `multipart/form-data` body mean: each is a field or an upload. */

import { attempt } from "../../system/error.ts";
import { encode } from "../../system/text.ts";
import { charsetAmong, nameIn, textIn } from "./charset.ts";
import { type HeaderValue, headerValueOf } from "./header_value.ts";
import { type BodyPart, malformedBody } from "./multipart.ts";
import { quotedForLog } from "../refusal.ts";
import { hexDecoded } from "./urlencoded.ts";

/** The value of `filename*`, as in `UTF-8'en'caf%C3%A9`. The groups are the charset and the text. */
const EXTENDED_VALUE = /^([^']*)'[^']*'(.*)$/s;
/** Browsers escape only a quote and the line breaks in a name. */
const BROWSER_ESCAPE = /%(?:22|0A|0D)/g;
/** The transfer encodings that leave the bytes as they are. */
const UNENCODED = ["", "7bit", "8bit", "binary"];
/** Quoted-printable wraps a long line with these bytes. */
const SOFT_BREAK = encode("=\r\n");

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
