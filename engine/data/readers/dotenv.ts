/** `.env` files, as Compose, python-dotenv and Node's dotenv write them. Nothing in them is expanded or run. */

import { invisibleAdvice } from "./invisible.ts";
import type { DataReader } from "./reader.ts";
import type { Variables } from "../value.ts";

/** White space, or a comment: `# note` or `; note`. */
const FILLER = /\s+|[#;].*/y;
/** The `export ` of `export NAME=1`, but not that of `export = 1`. */
const EXPORT = /export[ \t]+(?![ \t=])/y;
const KEY = /[^\s=#]+/y;
/** `PORT` or `app.port-1`, as a line of its own. */
const BARE_NAME = /^[A-Za-z_][\w.-]*$/;
/** `PORT:` */
const KEY_WITH_COLON = /^[\w.-]+:$/;
const EQUALS = /[ \t]*=/y;
const OPENING = /[ \t]*["']/y;
const LINE = /[^\r\n]*/y;
/** The end of a line, perhaps with a comment. */
const REST = /[ \t]*(?:#.*|(?<=[ \t]);.*)?(?=[\r\n]|$)/y;
/** Where the comment starts in `a=1 # note`. In `a=x#1` and `a=x ;y` there is none. */
const COMMENT_AFTER_VALUE = /[ \t]#/;
/** In double quotes: `\n`, `\"` or `\$`. */
const ESCAPE = /\\([nrt"\\$`])/g;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/** What may stand between single quotes: `\'` as python-dotenv writes it, or `'\''` as a shell does. */
const WITH_APOSTROPHES = /(?:'\\''|'"'"'|\\[^]|[^'\\])*'/y;
const ESCAPED_APOSTROPHE = /'\\''|'"'"'|\\(['\\])/g;

export function parseDotenv(reader: DataReader): Variables {
  const variables: Variables = new Map();
  for (;;) {
    while (reader.take(FILLER));
    if (reader.at === reader.text.length) return variables;
    const start = reader.at;
    reader.take(EXPORT);
    const key = reader.take(KEY) ?? "";
    if (key && reader.take(EQUALS)) {
      variables.set(key, readValue(reader));
    } else if (isColonForm(reader, key, start)) {
      variables.set(key.slice(0, -1), readValue(reader));
    } else {
      // A bare name means the environment's value, which the template has already.
      const isBareName = BARE_NAME.test(key) && reader.take(REST) !== undefined;
      if (!isBareName) throw reader.error("expected NAME=value", start, invisibleAdvice(reader.lineAround(start)));
    }
  }
}

/** `NAME: value`. One that is indented would be YAML, and must not lose its nesting in silence. */
function isColonForm({ text, at }: DataReader, key: string, start: number): boolean {
  const isIndented = isBlank(text[start - 1]);
  return KEY_WITH_COLON.test(key) && isBlank(text[at]) && !isIndented;
}

function isBlank(char: string | undefined): boolean {
  return char === " " || char === "\t";
}

function readValue(reader: DataReader): string {
  const quote = reader.take(OPENING)?.at(-1);
  if (!quote) return reader.take(LINE)!.split(COMMENT_AFTER_VALUE)[0].trim();

  const { text, at: start } = reader;
  const end = closingQuote(text, start, quote);
  const closes = end < text.length;
  reader.at = end + 1;
  if (closes && reader.take(REST) !== undefined) return unescaped(text.slice(start, end), quote);

  reader.at = start;
  const escaped = quote === "'" ? reader.take(WITH_APOSTROPHES)?.slice(0, -1) : undefined;
  if (escaped !== undefined && reader.take(REST) !== undefined) {
    return unescaped(escaped, quote).replace(ESCAPED_APOSTROPHE, (_, char = "'") => char);
  }

  // Node's dotenv takes the first and last quote of a line for a pair, whatever stands between them.
  reader.at = start;
  const line = reader.take(LINE)!.trimEnd();
  if (line.endsWith(quote)) return unescaped(line.slice(0, -1), quote);
  if (closes) throw reader.error("only a comment may follow a quoted value", end + 1);
  throw reader.error("this quote never closes", start - 1);
}

/** Past the end of `text` if there is none. */
function closingQuote(text: string, start: number, quote: string): number {
  let at = start;
  while (at < text.length && text[at] !== quote) {
    const isEscape = quote === '"' && text[at] === "\\";
    at += isEscape ? 2 : 1;
  }
  return at;
}

function unescaped(inside: string, quote: string): string {
  const value = inside.replaceAll("\r\n", "\n");
  return quote === "'" ? value : value.replace(ESCAPE, (_, char: string) => ESCAPES[char] ?? char);
}
