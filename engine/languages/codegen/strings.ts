/** String literals in double quotes. */

import { RAW_BYTES } from "../../system/text.ts";

export function hex(char: string): string {
  return char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
}

const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** For Ruby and Perl, whose strings can hold any byte. `special` matches what the language would interpolate. */
export function byteString(text: string, special: RegExp): string {
  const escaped = text.replace(/["\\]/g, "\\$&").replace(special, "\\$&")
    .replace(/[^ -~\x80-\udc7f\udd00-\u{10ffff}]/gu, (char) => NAMED[char] ?? `\\x${hex(char).slice(-2)}`);
  return `"${escaped.toWellFormed()}"`;
}

/** For Python and JavaScript. A byte that is not UTF-8 stays a lone surrogate, which their run-time code writes as a byte. */
export function unicodeString(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, unicodeEscape);
}

/** Python and JavaScript read only UTF-8. Elsewhere than in a string or a comment, any other byte is an error anyway. */
export function unicodeCode(code: string): string {
  return code.replace(RAW_BYTES, unicodeEscape);
}

function unicodeEscape(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16)}`;
}
