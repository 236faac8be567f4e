/** Markdown to HTML: CommonMark with tables, or GitHub's kind. */

import Library, { type MarkdownIt } from "npm:markdown-it@15.0.3/browser";
import type { Markdown } from "../../../syntax/settings.ts";
import { DATA_DEPTH } from "../../../system/limits.ts";

/** The library also refuses `file:` and `data:`, which people's notes link to. */
const SCRIPT_ADDRESS = /^\s*(?:javascript|vbscript):/i;

const parsers = new Map<Markdown, MarkdownIt>();

export async function parserFor(markdown: Markdown): Promise<MarkdownIt> {
  if (parsers.has(markdown)) return parsers.get(markdown)!;
  const parser = new Library("commonmark", { maxNesting: DATA_DEPTH.most }).enable("table");
  parser.validateLink = (address) => !SCRIPT_ADDRESS.test(address);
  if (markdown === "gfm") (await import("./gfm.ts")).addGitHubRules(parser);
  parsers.set(markdown, parser);
  return parser;
}

export async function converterFor(markdown: Markdown): Promise<(text: string) => string> {
  const parser = await parserFor(markdown);
  // The HTML is joined from many small strings, which stay in memory until it is made into one.
  return (text) => parser.render(text).toWellFormed();
}
