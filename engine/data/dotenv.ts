/** `.env` files. Nothing in them is expanded or run. */

import type { DataReader } from "./reader.ts";
import type { Variables } from "./value.ts";

const FILLER = /\s+|#.*/y;
const EXPORT = /export[ \t]+/y;
const KEY = /[^\s=#]+/y;
const EQUALS = /[ \t]*=/y;
const OPENING = /[ \t]*["']/y;
const LINE = /[^\r\n]*/y;
const REST = /[ \t]*(?:#.*)?(?=[\r\n]|$)/y;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

export function parseDotenv(reader: DataReader): Variables {
  const variables: Variables = new Map();
  for (;;) {
    while (reader.take(FILLER));
    if (reader.at === reader.text.length) return variables;
    const start = reader.at;
    reader.take(EXPORT);
    const key = reader.take(KEY);
    if (key === undefined || !reader.take(EQUALS)) throw reader.error("expected NAME=value", start);
    const quote = reader.take(OPENING)?.at(-1);
    variables.set(key, quote ? readQuoted(reader, quote) : reader.take(LINE)!.split(/[ \t]#/)[0].trim());
  }
}

function readQuoted(reader: DataReader, quote: string): string {
  const { text, at: start } = reader;
  let end = start;
  while (end < text.length && text[end] !== quote) end += quote === '"' && text[end] === "\\" ? 2 : 1;
  if (end >= text.length) throw reader.error("this quote never closes", start - 1);
  reader.at = end + 1;
  if (reader.take(REST) === undefined) throw reader.error("only a comment may follow a quoted value");
  const value = text.slice(start, end).replaceAll("\r\n", "\n");
  return quote === "'" ? value : value.replace(/\\([nrt"\\$`])/g, (_, char: string) => ESCAPES[char] ?? char);
}
