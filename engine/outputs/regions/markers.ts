/** Finds `tpl:begin`, `tpl:output` and `tpl:end` in a file, and tells the markers from mere mentions. */

export type MarkerKind = "begin" | "output" | "end";

/** A marker's name, anywhere in a file. */
export interface MarkerMention {
  kind: MarkerKind;
  /** The number of its line, from 1. */
  line: number;
  /** The range of its line, less the line break. */
  start: number;
  end: number;
  /** Where the name itself starts. */
  at: number;
}

/** A name that counts, since only blanks and a comment's sign stand before it. */
export interface Marker extends MarkerMention {
  indent: string;
  sign: string;
  /** The blanks between the sign and the name. */
  gap: string;
}

/** `tpl:end`, but not `tpl:ending`, `tpl:end.txt` or the name in backquotes. */
const NAME = /tpl:(begin|output|end)(?![\w`]|[-.:/]\w)/g;
const LONGEST_BEFORE = 1000;

/** What may open a comment. A line must have one of these, or nothing, between its indentation and the name. */
const SIGNS = [
  /\[(?:\/\/|comment)\]: *(?:#|<>) *[("]?/u, // `[//]: # (`, a link that Markdown does not show
  /(?:@?[Rr][Ee][Mm]|dnl|NB\.|@c|[Cc])(?=[ \t])/u, // `REM`, and other signs that are words
  /["'([](?=[ \t])/u, // a quote or a bracket alone needs a blank after it
  /--\[\[|#=+\[/u, // `--[[` in Lua
  /[.']\\"/u, // `.\"` in roff
  /'{3}|"{3}/u, // a docstring
];
/** Any other run of punctuation that does not end in an opening bracket: `#`, `//`, `<!--`, `{/*`. */
const PUNCTUATION = /[!#-&(-/:-@[-^{-~⍝]+(?<![(\[])/u;
/** Punctuation that starts a list item, a quotation, a table's row or a prompt: `-`, `>`, `|`, `$`. Not so `--`. */
const NO_COMMENT = /[-+>|$]+[ \t]*$(?<!--[ \t]*)/u;
/** The opener of another template language, which has the comment inside it: `{{- /*`, `<?php //`. */
const WRAPPER = /(?:\{\{-?|<\?php|<%-?) /u;

const SIGN = [...SIGNS.map(({ source }) => source), `(?!${NO_COMMENT.source})${PUNCTUATION.source}`].join("|");
/** All that stands before a marker. The groups are the indentation, the sign and the gap. `"` is Vim's sign. */
const BEFORE = new RegExp(String.raw`^([ \t]*)((?:${WRAPPER.source})?(?:${SIGN})|")?([ \t]*)$`, "u");

/** What ends a line in this text. CR alone counts only where there is no LF. */
export function breakIn(text: string): string {
  return text.includes("\n") ? "\n" : "\r";
}

export function isMarker(mention: MarkerMention): mention is Marker {
  return "sign" in mention;
}

/** Every name in `text`, in order. Those that count are markers. */
export function* mentionsIn(text: string, ending: string = breakIn(text)): Generator<MarkerMention | Marker> {
  let line = 1;
  let start = 0;
  let stop = text.indexOf(ending);
  for (const { 1: kind, index: at } of text.matchAll(NAME)) {
    while (stop >= 0 && stop < at) {
      line++;
      start = stop + 1;
      stop = text.indexOf(ending, start);
    }
    let end = stop < 0 ? text.length : stop;
    if (stop > 0 && ending === "\n" && text[stop - 1] === "\r") end--;
    yield withSign(text, { kind: kind as MarkerKind, line, start, end, at });
  }
}

function withSign(text: string, mention: MarkerMention): MarkerMention | Marker {
  const { start, at, end } = mention;
  const found = at - start < LONGEST_BEFORE && BEFORE.exec(text.slice(start, at));
  if (!found) return mention;
  const [, indent, sign = "", gap] = found;
  // With a second quote on its line, this is a string and not one of Vim's comments.
  const isString = sign === '"' && gap === "" && text.slice(at, end).includes('"');
  return isString ? mention : { ...mention, indent, sign, gap };
}
