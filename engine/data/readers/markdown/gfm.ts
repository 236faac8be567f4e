/** What GitHub adds to CommonMark: footnotes, strikethrough, task lists, bare links and ids on headings. */

import { tasklist } from "npm:@mdit/plugin-tasklist@1.3.1";
import Slugger from "npm:github-slugger@2.0.0";
import footnotes from "npm:markdown-it-footnote@4.0.0";
import type { MarkdownIt, StateCore, Token } from "npm:markdown-it@15.0.3/browser";

/** The tokens that give a heading its words. */
const WORDS = ["text", "code_inline"];

export function addGitHubRules(converter: MarkdownIt): void {
  // `^[text]` is Pandoc's footnote, which GitHub shows as it is written.
  converter.use(footnotes).disable("footnote_inline");
  converter.use(tasklist, { label: false });
  converter.core.ruler.push("heading_ids", addHeadingIds);

  converter.enable("strikethrough");
  converter.renderer.rules.s_open = () => "<del>";
  converter.renderer.rules.s_close = () => "</del>";

  converter.set({ linkify: true }).enable("linkify");
  // The library would decode a link's text, and show `a%20b` as `a b`.
  converter.normalizeLinkText = (address) => address;
  // The library's own guess at addresses without a scheme would make a link of `README.md`. GitHub wants `www.`
  converter.linkify.add("//", null).add("www.", {
    validate(text, at, self): number {
      const length = self.testSchemaAt(`//${text.slice(at)}`, "http:", 0);
      return Math.max(0, length - "//".length);
    },
    normalize(match): void {
      match.url = `http://${match.url}`;
    },
  });
}

function addHeadingIds({ tokens }: StateCore): void {
  const slugger = new Slugger();
  for (const [index, token] of tokens.entries()) {
    if (token.type !== "heading_open") continue;
    const id = slugger.slug(wordsOf(tokens[index + 1]));
    if (id !== "") token.attrSet("id", id);
  }
}

function wordsOf({ children }: Token): string {
  const words = (children ?? []).filter(({ type }) => WORDS.includes(type));
  return words.map(({ content }) => content).join("");
}
