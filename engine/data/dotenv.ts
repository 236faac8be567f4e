/** `.env` files, as Compose, python-dotenv and Node's dotenv write them. Nothing in them is expanded or run. */

import type { DataReader } from "./reader.ts";
import type { Variables } from "./value.ts";

const FILLER = /\s+|#.*/y;
const EXPORT = /export[ \t]+(?![ \t=])/y;
const KEY = /[^\s=#]+/y;
const EQUALS = /[ \t]*=/y;
const OPENING = /[ \t]*["']/y;
const LINE = /[^\r\n]*/y;
const REST = /[ \t]*(?:#.*)?(?=[\r\n]|$)/y;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/** What may stand between single quotes: `\'` as python-dotenv writes it, or `'\''` as a shell does. */
const WITH_APOSTROPHES = /(?:'\\''|'"'"'|\\[^]|[^'\\])*'/y;

export function parseDotenv(reader: DataReader): Variables {
  const variables: Variables = new Map();
  for (;;) {
    while (reader.take(FILLER));
    if (reader.at === reader.text.length) return variables;
    const start = reader.at;
    reader.take(EXPORT);
    const key = reader.take(KEY) ?? "";
    if (key && reader.take(EQUALS)) variables.set(key, readValue(reader));
    else if (isColonForm(reader, key, start)) variables.set(key.slice(0, -1), readValue(reader));
    // A bare name means the environment's value, which the template has already.
    else if (!/^[A-Za-z_][\w.-]*$/.test(key) || reader.take(REST) === undefined) {
      throw reader.error("expected NAME=value", start);
    }
  }
}

/** `NAME: value`. One that is indented would be YAML, and must not lose its nesting in silence. */
function isColonForm({ text, at }: DataReader, key: string, start: number): boolean {
  return /^[\w.-]+:$/.test(key) && /[ \t]/.test(text[at] ?? "") && !/[ \t]/.test(text[start - 1] ?? "");
}

function readValue(reader: DataReader): string {
  const quote = reader.take(OPENING)?.at(-1);
  if (!quote) return reader.take(LINE)!.split(/[ \t]#/)[0].trim();
  const { text, at: start } = reader;
  let end = start;
  while (end < text.length && text[end] !== quote) end += quote === '"' && text[end] === "\\" ? 2 : 1;
  const closes = end < text.length;
  reader.at = end + 1;
  if (closes && reader.take(REST) !== undefined) return unescaped(text.slice(start, end), quote);

  reader.at = start;
  const escaped = quote === "'" ? reader.take(WITH_APOSTROPHES)?.slice(0, -1) : undefined;
  if (escaped !== undefined && reader.take(REST) !== undefined) {
    return unescaped(escaped, quote).replace(/'\\''|'"'"'|\\(['\\])/g, (_, char = "'") => char);
  }
  // Node's dotenv takes the first and last quote of a line for a pair, whatever stands between them.
  reader.at = start;
  const line = reader.take(LINE)!.trimEnd();
  if (line.endsWith(quote)) return unescaped(line.slice(0, -1), quote);
  throw closes
    ? reader.error("only a comment may follow a quoted value", end + 1)
    : reader.error("this quote never closes", start - 1);
}

function unescaped(inside: string, quote: string): string {
  const value = inside.replaceAll("\r\n", "\n");
  return quote === "'" ? value : value.replace(/\\([nrt"\\$`])/g, (_, char: string) => ESCAPES[char] ?? char);
}
