/** Commands that write bytes. */

import { quoteWord } from "../../../syntax/words.ts";
import { rawByte } from "../../../system/text.ts";

/** Text, or a shell word in double quotes whose value is to be written. */
export type Item = string | { word: string };

const NAMED: Record<string, string> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\", "'": "'\\''", "%": "%%" };
/** What cannot stand for itself in a format: these marks, control characters, and bytes that are not UTF-8. */
const SPECIAL = /[\\'%]|[^ -~\x80-\udc7f\udd00-\u{10ffff}]/gu;

function octal(char: string): string {
  return rawByte(char).toString(8).padStart(3, "0");
}

/**
 * One command that writes all of `items`. It is built in, so no text shows in the process list. It
 * passes over a function named printf.
 */
export function printCommand(flavour: string, items: readonly Item[]): string {
  if (flavour === "mksh") return items.map(mkshCommand).join(" && ");
  let format = "";
  let words = "";
  for (const item of items) {
    if (typeof item === "string") {
      format += item.replace(SPECIAL, (char) => NAMED[char] ?? `\\${octal(char)}`);
    } else {
      format += "%s";
      words += ` ${item.word}`;
    }
  }
  // In zsh, `command` would skip the built-in too.
  const printf = flavour === "zsh" ? "builtin printf" : "command printf";
  // A dash at the start would make the format an option.
  return `${printf} '${format.replace(/^-/, "\\055")}'${words}`;
}

/** mksh has no printf of its own. */
function mkshCommand(item: Item): string {
  if (typeof item !== "string") return `builtin print -rn -- ${item.word}`;
  const text = item.replace(SPECIAL, (char) => char === "%" ? char : NAMED[char] ?? `\\0${octal(char)}`);
  return `builtin print -n -- '${text}'`;
}

/** Words that give `word`, with the path of a file for each `{}`. */
export function withFile(word: string, path: string): string {
  return word.split("{}").map((part) => part && quoteWord(part)).join(path) || "''";
}
