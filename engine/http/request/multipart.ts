/**
 * Cuts a multipart body into its parts, and reads their headers.
 *
 * No library is used. `formData()` and the packages on npm each refuse or misread some bodies that clients send: a
 * file's name that is not UTF-8, a backslash in a name, or a line in a file that only starts like the boundary.
 *
 * @module
 */

import { decode } from "../../system/text.ts";
import { Refusal } from "../refusal.ts";

const CRLF = "\r\n";
/** How many bytes the headers of one part may have. */
const LONGEST_HEADERS = 2 ** 14;
const LONGEST_PADDING = 80;
/** The rest of a boundary's line, before a part and after the last one. */
const OPENS_PART = /^[ \t]*\r\n/;
const CLOSES_BODY = /^--[ \t\0]*(?:[\r\n]|$)/;
/** A line break inside a header, as in `form-data;\r\n name="a"`. */
const FOLD = /\r\n(?=[ \t])/g;

export interface BodyPart {
  /** By their names in lower case. */
  headers: Map<string, string>;
  content: Uint8Array;
}

export function malformedBody(fault: string): Refusal {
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
