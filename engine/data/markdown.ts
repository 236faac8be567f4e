/** Markdown, with YAML front matter. */

import MarkdownIt from "npm:markdown-it@15.0.3/browser";
import { DATA_DEPTH } from "../system/limits.ts";
import type { DataReader } from "./reader.ts";
import type { Variables } from "./value.ts";
import { parseYaml } from "./yaml.ts";

const OPENER = /^---[ \t]*(?=[\r\n])/;
const CLOSER = /[\r\n](?:---|\.\.\.)[ \t]*(?:\r\n|\r|\n|$)/;

const converter = new MarkdownIt("commonmark", { maxNesting: DATA_DEPTH.most }).enable("table");

export function parseMarkdown(reader: DataReader): Variables {
  const keys = frontMatterOf(reader);
  const text = reader.text.slice(reader.at);
  const env = {};
  const tokens = converter.parse(text, env);
  // The library drops what is nested deeper than its limit, and says nothing.
  for (const { level, nesting } of tokens) if (nesting > 0) reader.checkDepth(level + 2);
  const html = converter.renderer.render(tokens, converter.options, env);
  // It was joined from many small strings, which stay in memory until it is made into one.
  return keys.set("text", text).set("html", html.toWellFormed());
}

/** Steps over the front matter, if there is any. */
function frontMatterOf(reader: DataReader): Variables {
  if (!OPENER.test(reader.text)) return new Map();
  const closer = CLOSER.exec(reader.text);
  if (!closer) {
    if (!/^---\s*[\w-]+:/.test(reader.text)) return new Map();
    throw reader.error("this front matter never closes", 0, "close it with a line ---");
  }
  const keys = parseYaml(reader, closer.index + 1);
  if (!(keys instanceof Map)) {
    throw reader.error("this front matter has no keys", 0, "write lines such as title: Hello, or *** for a rule");
  }
  reader.at = closer.index + closer[0].length;
  return keys;
}
