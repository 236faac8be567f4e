/** A Markdown file as data: the keys of its front matter, with `text` and `html`. */

import type { MarkdownIt, Token } from "npm:markdown-it@15.0.3/browser";
import type { Markdown } from "../../../syntax/settings.ts";
import type { Warn } from "../../../system/warning.ts";
import type { DataReader } from "../reader.ts";
import type { Variables } from "../../value.ts";
import { commonMarkConverter } from "./commonmark.ts";
import { frontMatterOf } from "./front_matter.ts";

/** The line that gives a footnote its text: `[^1]: Ibid.` */
const FOOTNOTE = /^ {0,3}\[\^[^\]\s]+\]:/;
const LINE_BREAK = /\r\n?|\n/;
/** The blocks whose lines are not Markdown. */
const VERBATIM_BLOCKS = ["fence", "code_block", "html_block"];

const converters = new Map<Markdown, MarkdownIt>();

export async function parseMarkdown(reader: DataReader, markdown: Markdown, warn: Warn): Promise<Variables> {
  const keys = await frontMatterOf(reader, warn);
  const text = reader.text.slice(reader.at);
  const converter = converters.get(markdown) ?? await newConverter(markdown);
  const env = {};
  const tokens = converter.parse(text, env);
  // The library drops what is nested deeper than its limit, and says nothing.
  for (const { level, nesting } of tokens) if (nesting > 0) reader.checkDepth(level + 2);
  if (markdown !== "gfm" && text.includes("[^")) warnOfFootnote(reader, tokens, warn);
  for (const key of ["text", "html"]) {
    if (!keys.has(key)) continue;
    const at = Math.max(0, reader.text.search(new RegExp(`^\\W*${key}\\b`, "m")));
    warn(reader.warning(`the Markdown below replaces the front matter's key ${key}`, at, "give that key another name"));
  }
  const html = converter.renderer.render(tokens, converter.options, env);
  keys.set("text", text);
  // It was joined from many small strings, which stay in memory until it is made into one.
  keys.set("html", html.toWellFormed());
  return keys;
}

async function newConverter(markdown: Markdown): Promise<MarkdownIt> {
  const converter = commonMarkConverter();
  if (markdown === "gfm") (await import("./gfm.ts")).addGitHubRules(converter);
  converters.set(markdown, converter);
  return converter;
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
