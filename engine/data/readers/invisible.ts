/** Characters that come with text pasted from a web page or a word processor, and look like a space or like nothing. */

/** Matches one such character. */
export const INVISIBLE = /[\xa0\xad\u2000-\u200b\u200e\u200f\u2028\u2029\u202f\u205f\u2060\u3000\ufeff]/;

const NAMES = new Map([
  ["\xa0", "a no-break space"],
  ["\xad", "a soft hyphen"],
  ["\u200b", "a zero-width space"],
  ["\u200e", "a left-to-right mark"],
  ["\u200f", "a right-to-left mark"],
  ["\u2028", "a line separator"],
  ["\u2029", "a paragraph separator"],
  ["\u202f", "a narrow no-break space"],
  ["\u2060", "a word joiner"],
  ["\u3000", "an ideographic space"],
  ["\ufeff", "a byte order mark"],
]);

const SPACE = /\p{Zs}/u;
/** A control character other than a tab or a line break, such as the escape that starts a terminal's colour. */
const CONTROL = /[^\P{Cc}\t\r\n]/u;

/** Names the first invisible character of `line`, if it has one, and says what to do about it. */
export function invisibleAdvice(line: string): string | undefined {
  const char = (CONTROL.exec(line) ?? INVISIBLE.exec(line))?.[0];
  if (char === undefined) return undefined;
  const isSpace = SPACE.test(char);
  const name = NAMES.get(char) ?? (isSpace ? "a typographic space" : "a control character");
  const code = char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return `this line has ${name} (U+${code}): ${isSpace ? "type a plain space" : "delete it"}`;
}
