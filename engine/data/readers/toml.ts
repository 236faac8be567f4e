/** TOML 1.0. The library's syntax tree has each number and date as it is spelt. */

import { type AST, ParseError, parseTOML } from "npm:toml-eslint-parser@1.0.3";
import { numeralOf } from "./numbers.ts";
import type { DataReader } from "./reader.ts";
import type { Data, Variables } from "../value.ts";

/** `"""text"""`, `'''text'''`, `"text"` and `'text'`. */
const STRINGS = [/"""(?:\\[^]|[^\\])*?"{3,5}/, /'''[^]*?'{3,5}/, /"(?:\\.|[^"\\\n])*"/, /'[^'\n]*'/];
const COMMENT = /#.*/;
/** What nests, and what ends a dotted key. */
const PUNCTUATION = /[[\]{}.,=\n]/;
const TOKEN = new RegExp([...STRINGS, COMMENT, PUNCTUATION].map(({ source }) => source).join("|"), "g");

/** The library's words for `name = word`. */
const BARE_WORD_ERROR = /^Unexpected (?:value|char|token)/;
/** `title: Hello`, as YAML has it. */
const KEY_WITH_COLON = /^\s*[\w.-]+:/;
/** A carriage return with no line feed after it. */
const LONE_CR = /\r[^\n]/;

export function parseToml(reader: DataReader): Variables {
  checkNesting(reader);
  const root: Variables = new Map();
  for (const node of treeOf(reader).body[0].body) {
    if (node.type === "TOMLKeyValue") assign(root, node, 1, reader);
    else {
      reader.checkDepth(node.resolvedKey.length + 1, node.range[0]);
      const table = tableAt(root, node.resolvedKey);
      for (const pair of node.body) assign(table, pair, node.resolvedKey.length + 1, reader);
    }
  }
  return root;
}

/** The library would take long over brackets or keys that nest far past the limit. */
function checkNesting(reader: DataReader): void {
  let brackets = 0;
  let dots = 0;
  for (const { 0: token, index } of reader.text.matchAll(TOKEN)) {
    if (token === "[" || token === "{") reader.checkDepth(++brackets, index);
    else if (token === "]" || token === "}") brackets--;
    else if (token === ".") reader.checkDepth(++dots, index);
    else if (token.length === 1) dots = 0;
  }
}

function treeOf(reader: DataReader): AST.TOMLProgram {
  try {
    return parseTOML(reader.text, { tomlVersion: "1.0" });
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const reason = error.message.replace(/^./, (first) => first.toLowerCase());
    throw reader.syntaxError("TOML", reason, error.index, hintFor(error, reader));
  }
}

function hintFor({ message, index }: ParseError, reader: DataReader): string | undefined {
  const line = reader.lineAround(index);
  if (LONE_CR.test(line)) return "its lines end in CR alone: save it with LF or CRLF";
  if (!BARE_WORD_ERROR.test(message)) return undefined;
  return KEY_WITH_COLON.test(line) ? 'write name = "value", with no colon' : "a string needs quotes";
}

/** Makes what is missing on the way. A number among the keys is a place in an array of tables. */
function tableAt(root: Variables, keys: (string | number)[]): Variables {
  let here: Data = root;
  for (const [index, key] of keys.entries()) {
    const parent = here as Data[] | Variables;
    const known: Data | undefined = Array.isArray(parent) ? parent[key as number] : parent.get(`${key}`);
    const holdsTables = typeof keys[index + 1] === "number";
    here = known ?? (holdsTables ? [] : new Map());
    if (Array.isArray(parent)) parent[key as number] = here;
    else parent.set(`${key}`, here);
  }
  return here as Variables;
}

function assign(table: Variables, { key, value }: AST.TOMLKeyValue, depth: number, reader: DataReader): void {
  const keys = key.keys.map((part) => part.type === "TOMLBare" ? part.name : part.value);
  reader.checkDepth(depth + keys.length - 1, key.range[0]);
  tableAt(table, keys.slice(0, -1)).set(keys.at(-1)!, dataOf(value, depth + keys.length, reader));
}

function dataOf(node: AST.TOMLContentNode, depth: number, reader: DataReader): Data {
  if (node.type === "TOMLValue") {
    if (node.kind === "string" || node.kind === "boolean") return node.value;
    const spelling = reader.text.slice(...node.range);
    return "datetime" in node ? spelling : numeralOf(spelling.replaceAll("_", ""), node.kind === "float");
  }
  reader.checkDepth(depth, node.range[0]);
  if (node.type === "TOMLArray") return node.elements.map((element) => dataOf(element, depth + 1, reader));
  const table: Variables = new Map();
  for (const pair of node.body) assign(table, pair, depth, reader);
  return table;
}
