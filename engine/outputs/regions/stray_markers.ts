/** Names that were probably meant as markers but do not count, as in `}; // tpl:end`. */

import type { TagRules } from "../../syntax/dialects.ts";
import { isMarker, type MarkerMention, mentionsIn } from "./markers.ts";

export const OWN_LINE = "give it a line of its own: only blanks and a comment's sign may stand before a marker";

/** How much of a long line is looked at, on each side of a name. */
const REACH = 1000;

/** The sign of a comment that may follow code on a line. Each pattern is tried on the text before a name. */
const TRAILING_SIGNS = [
  /(?:\/\/|#|--|::|%|⍝)[\s!=*<>~[|]*$/, // `x = 1 # `, `<!-- ` and `// === `
  /(?:[/(@{]\*|\{-|\{\{!|\\")[\s!=*<>~]*$/, // `x = 1; /* `
  /\P{L}[;!]\s*$/u, // `mov ax, 1 ; `, but not `first; `
  /\s(?:['"{]|REM|rem|dnl)\s+$/, // `x = 1 ' `
];
/** A name between two of these is in a string, or is code that some prose quotes. */
const QUOTES = ["`", '"', "'"];
/** What may stand before a `tpl:output` that starts its line, such as the `- ` of a list item. */
const NO_WORDS = /^[^\p{L}`]*$/u;

/** The names in `text` that do not count. */
export function straysIn(text: string): MarkerMention[] {
  return [...mentionsIn(text)].filter((mention) => !isMarker(mention));
}

/**
 * Whether a name is written as a marker would be, and is not just a word in prose or in a string. `ownSign` is a comment
 * sign that the file is known to use.
 */
export function looksMeant(
  text: string,
  { kind, start, at, end }: MarkerMention,
  tags: TagRules,
  ownSign: string = "",
): boolean {
  const before = text.slice(Math.max(start, at - REACH), at);
  const after = text.slice(at, Math.min(end, at + REACH));
  const hasTag = kind === "output" && after.includes(tags.open.text);
  if (hasTag && NO_WORDS.test(before)) return true;
  // A quote inside the template says nothing about the line around it.
  const afterTags = after.split(tags.close.text).at(-1)!;
  if (QUOTES.some((quote) => isBetween(quote, before, afterTags))) return false;
  const hasOwnSign = ownSign !== "" && before.trimEnd().endsWith(` ${ownSign}`);
  return hasTag || hasOwnSign || TRAILING_SIGNS.some((sign) => sign.test(before));
}

function isBetween(quote: string, before: string, after: string): boolean {
  const isOpen = before.split(quote).length % 2 === 0;
  return isOpen && after.includes(quote);
}

/** The text that a region's output replaces. */
export interface ReplacedText {
  /** The names in it. */
  strays: MarkerMention[];
  /** The comment sign of the region's `tpl:end`. */
  sign: string;
}

/**
 * When the `tpl:end` of one region and the `tpl:output` of the next do not count, the two read as one region, and the
 * text between them would be lost. Gives the first name that points to this. A line that `output` writes again was
 * generated, and so is no evidence.
 */
export function swallowedMarker(
  text: string,
  { strays, sign }: ReplacedText,
  output: string,
  tags: TagRules,
): MarkerMention | undefined {
  if (strays.length === 0) return undefined;
  const written = new Set(output.split(/[\r\n]/).map((line) => line.trim()));
  const lines = Map.groupBy(strays, ({ line }) => line).values();
  const lost = [...lines].filter(([{ start, end }]) => !written.has(text.slice(start, end).trim())).flat();
  const meant = lost.find((stray) => looksMeant(text, stray, tags, sign));
  if (meant) return meant;
  // However they are written, these two in this order may end one region and start another.
  const end = lost.find(({ kind }) => kind === "end");
  const opener = lost.findLast(({ kind }) => kind !== "end");
  return end && opener && end.line < opener.line ? end : undefined;
}
