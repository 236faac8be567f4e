/** A Markdown file as data: the keys of its front matter, with `text` and `html`. */

import type { Token } from "npm:markdown-it@15.0.3/browser";
import { once } from "../../../system/cache.ts";
import { DATA_DEPTH } from "../../../system/limits.ts";
import type { Warn } from "../../../system/warning.ts";
import { Post } from "../../post.ts";
import type { DataReader, ReadOptions } from "../reader.ts";
import { converterFor, parserFor } from "./convert.ts";
import { frontMatterOf } from "./front_matter.ts";

/** The line that gives a footnote its text: `[^1]: Ibid.` */
const FOOTNOTE = /^ {0,3}\[\^[^\]\s]+\]:/;
const LINE_BREAK = /\r\n?|\n/;
/** The blocks whose lines are not Markdown. */
const VERBATIM_BLOCKS = ["fence", "code_block", "html_block"];

/** The indentation, and the marks of lists and quotations, at the start of a line that has many. */
const LONG_MARGIN = /^[-+*>\d.) \t]{20,}/gm;

export async function parseMarkdown(reader: DataReader, options: ReadOptions): Promise<Post> {
  const { warn, markdown = "commonmark" } = options;
  const keys = await frontMatterOf(reader, options);
  const text = reader.text.slice(reader.at);
  // Nothing can be reported once the post is converted, so the few posts that may have a fault are parsed now too.
  if (text.includes("[^") || mayNestTooDeep(text)) {
    const tokens = (await parserFor(markdown)).parse(text, {});
    // The library drops what is nested deeper than its limit, and says nothing.
    for (const { level, nesting } of tokens) if (nesting > 0) reader.checkDepth(level + 2);
    if (markdown !== "gfm") warnOfFootnote(reader, tokens, warn);
  }
  for (const key of ["text", "html"]) {
    if (!keys.has(key)) continue;
    const at = Math.max(0, reader.text.search(new RegExp(`^\\W*${key}\\b`, "m")));
    warn(reader.warning(`the Markdown below replaces the front matter's key ${key}`, at, "give that key another name"));
  }
  const convert = await converterFor(markdown);
  return new Post(keys.set("text", text).set("html", null), markdown, once(() => convert(text)));
}

/** Each level of a list or a quotation takes at least one column of a line. A table adds a few levels that take none. */
function mayNestTooDeep(text: string): boolean {
  const margins = text.match(LONG_MARGIN) ?? [];
  return margins.some((margin) => margin.replaceAll("\t", "    ").length > DATA_DEPTH.most - 10);
}

/** CommonMark takes a footnote for text, or for the address of a link. `reader` stands at the start of the Markdown. */
function warnOfFootnote(reader: DataReader, tokens: Token[], warn: Warn): void {
  const lines = reader.text.slice(reader.at).split(LINE_BREAK);
  for (const { type, map } of tokens) if (map && VERBATIM_BLOCKS.includes(type)) lines.fill("", ...map);
  const footnote = lines.find((line) => FOOTNOTE.test(line));
  if (footnote === undefined) return;
  const at = reader.text.indexOf(footnote, reader.at);
  warn(reader.warning("CommonMark has no footnotes", at, "to have them, add --markdown=gfm"));
}
