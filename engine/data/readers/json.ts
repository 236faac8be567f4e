/** JSON, with the line of every error. It may have comments and trailing commas, as `tsconfig.json` does. */

import { RAW_BYTES } from "../../system/text.ts";
import type { DataReader } from "./reader.ts";
import { type Data, Numeral, type Variables } from "../value.ts";

/** `0`, `-1.5` or `1e3`. */
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const COMMENT = /\/\/[^\r\n]*|\/\*[^]*?\*\//y;
const WORD = /true|false|null/y;
/** The characters of a string up to a quote, a backslash or a control character. */
const PLAIN = /[ !#-[\]-\uffff]*/y;
/** `\n` or `\u00e9`. */
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** Only with `isNamed` may it be anything but an object. */
export function parseJson(reader: DataReader, isNamed: boolean): Data {
  if (!isNamed && peek(reader) !== "{") {
    const hint = peek(reader) === "[" ? `a list needs a name: --data NAME=${reader.name}` : undefined;
    throw reader.error('a JSON data file must be one object: { "name": value, ... }', reader.at, hint);
  }
  const data = readValue(reader, 0);
  if (peek(reader) !== undefined) throw unexpected(reader, "the end of the file");
  return data;
}

/** Steps over white space and comments, and gives the next character. */
function peek(reader: DataReader): string | undefined {
  for (;;) {
    const char = reader.text[reader.at];
    if (char === " " || char === "\n" || char === "\r" || char === "\t") reader.at++;
    else if (char !== "/" || !reader.take(COMMENT)) return char;
  }
}

function unexpected(reader: DataReader, expected: string): Error {
  const found = peek(reader);
  const shown = found ? `'${found}'` : "the end of the file";
  if (reader.text.startsWith("/*", reader.at)) return reader.syntaxError("JSON", "this comment never closes");
  return reader.syntaxError("JSON", `expected ${expected}, found ${shown}`);
}

/** Steps over one value, which is nested `depth` deep. Other text may follow it. */
export function readValue(reader: DataReader, depth: number): Data {
  const char = peek(reader);
  if (char === '"') return readString(reader);
  if (char === "{") return readObject(reader, depth + 1);
  if (char === "[") {
    const items: Data[] = [];
    readList(reader, "]", depth + 1, () => items.push(readValue(reader, depth + 1)));
    return items;
  }
  const number = reader.take(NUMBER);
  if (number !== undefined) return new Numeral(number);
  const word = reader.take(WORD);
  if (word === undefined) throw unexpected(reader, "a value");
  return word === "null" ? null : word === "true";
}

function readObject(reader: DataReader, depth: number): Variables {
  const members: Variables = new Map();
  readList(reader, "}", depth, () => {
    if (peek(reader) !== '"') throw unexpected(reader, "a key in double quotes");
    const key = readString(reader);
    if (peek(reader) !== ":") throw unexpected(reader, "':'");
    reader.at++;
    members.set(key, readValue(reader, depth));
  });
  return members;
}

function readList(reader: DataReader, closer: string, depth: number, readItem: () => void): void {
  reader.checkDepth(depth);
  reader.at++;
  if (peek(reader) !== closer) readItem();
  while (peek(reader) !== closer) {
    if (peek(reader) !== ",") throw unexpected(reader, `',' or '${closer}'`);
    reader.at++;
    if (peek(reader) !== closer) readItem();
  }
  reader.at++;
}

function readString(reader: DataReader): string {
  const start = reader.at++;
  const plain = reader.take(PLAIN) ?? "";
  while (reader.take(ESCAPE)) reader.take(PLAIN);
  const char = reader.text[reader.at];
  if (char === "\\") throw reader.syntaxError("JSON", "no such escape; write \\\\ for a backslash");
  if (char !== '"') {
    throw reader.syntaxError("JSON", "this string never closes, or holds a raw control character", start);
  }
  reader.at++;
  const hasEscapes = reader.at - start > plain.length + 2;
  return hasEscapes ? unescaped(reader.text.slice(start + 1, reader.at - 1)) : plain;
}

/** An escape for half of a surrogate pair gives U+FFFD. The file's own bytes stay as they are. */
function unescaped(inside: string): string {
  const parse = (part: string): string => JSON.parse(`"${part}"`).toWellFormed();
  if (inside.search(RAW_BYTES) < 0) return parse(inside);
  return inside.replace(/[^\udc80-\udcff]+/gu, parse);
}
