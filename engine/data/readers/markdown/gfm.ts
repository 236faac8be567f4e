/** What GitHub adds to CommonMark: footnotes, strikethrough, task lists, bare links and ids on headings. */

import { tasklist } from "npm:@mdit/plugin-tasklist@1.3.1";
import Slugger from "npm:github-slugger@2.0.0";
import footnotes from "npm:markdown-it-footnote@4.0.0";
import type { MarkdownIt, StateCore, Token } from "npm:markdown-it@15.0.3/browser";

/** The tokens that give a heading its words. */
const WORDS = ["text", "code_inline"];
/** What follows `https://` or `www.`, up to a blank. No browser takes a longer address. */
const ADDRESS = /^[\p{L}\p{N}][^ \t\r\n<]{0,8192}/u;
/** What ends a sentence, and not an address: punctuation, or an entity such as `&amp;`. */
const TRAILING = /(?:&[a-z]+;|[?!.,:;*_~'"])$/i;

export function addGitHubRules(converter: MarkdownIt): void {
  // `^[text]` is Pandoc's footnote, which GitHub shows as it is written.
  converter.use(footnotes).disable("footnote_inline");
  converter.core.ruler.before("block", "footnote_labels", ignoreCaseOfReferences);
  converter.core.ruler.before("footnote_tail", "footnote_keys", ignoreCaseOfDefinitions);
  converter.use(tasklist, { label: false });
  converter.core.ruler.push("heading_ids", addHeadingIds);

  converter.enable("strikethrough");
  converter.renderer.rules.s_open = () => "<del>";
  converter.renderer.rules.s_close = () => "</del>";

  converter.set({ linkify: true }).enable("linkify");
  // While the library looks for the end of a link's text, an address in that text must not run on over the `](`.
  converter.inline.ruler.before("linkify", "colon_in_label", (state, isLooking) => {
    const isColon = isLooking && state.src[state.pos] === ":";
    if (isColon) state.pos++;
    return isColon;
  });
  // The library would decode a link's text, and show `a%20b` as `a b`.
  converter.normalizeLinkText = (address) => address;
  // The library's own guess at addresses without a scheme would make a link of `README.md`. GitHub wants `www.`
  converter.linkify.add("//", null).add("www.", {
    validate: (text, at) => addressLength(text.slice(at)),
    normalize(match): void {
      match.url = `http://${match.url}`;
    },
  });
  for (const scheme of ["http:", "https:", "ftp:"]) {
    converter.linkify.add(scheme, {
      validate(text, at): number {
        const length = text.startsWith("//", at) ? addressLength(text.slice(at + 2)) : 0;
        return length && length + 2;
      },
    });
  }
}

/** Where GitHub ends a bare link. The library has rules of its own, and keeps a last colon, for one. */
function addressLength(text: string): number {
  let address = ADDRESS.exec(text)?.[0] ?? "";
  const count = (char: string): number => address.split(char).length;
  for (let before = ""; address !== before;) {
    before = address;
    address = address.replace(TRAILING, "");
    if (address.endsWith(")") && count(")") > count("(")) address = address.slice(0, -1);
    if (address.endsWith("]") && count("]") > count("[")) address = address.slice(0, -1);
  }
  const lastLabels = /^[\p{L}\p{N}_.-]*/u.exec(address)![0].split(".").slice(-2);
  return lastLabels.some((label) => label.includes("_")) ? 0 : address.length;
}

/** The part of the plugin's state that is keyed by labels. */
interface Footnotes {
  refs: Record<string, number>;
  list?: { label: string }[];
}

function ignoreCaseOfReferences({ env }: StateCore): void {
  const refs = new Proxy({}, {
    get: (labels, key) => Reflect.get(labels, String(key).toLowerCase()),
    set: (labels, key, value) => Reflect.set(labels, String(key).toLowerCase(), value),
  });
  env.footnotes = { refs };
}

function ignoreCaseOfDefinitions({ env, tokens }: StateCore): void {
  const definitions = tokens.filter(({ type }) => type === "footnote_reference_open").map(({ meta }) => meta);
  for (const note of [...(env.footnotes as Footnotes).list ?? [], ...definitions as { label: string }[]]) {
    note.label = note.label.toLowerCase();
  }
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
