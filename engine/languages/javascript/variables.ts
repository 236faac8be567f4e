/** How data becomes the variables of a JavaScript program. */

import {
  type Data,
  Double,
  isContainer,
  isIdentifier,
  JSON_NOTATION,
  literal,
  type Notation,
  Numeral,
} from "../../data/value.ts";
import type { Template } from "../../load/template.ts";
import type { ProgramContext } from "../language.ts";
import { roomAfter } from "../codegen/shared_data.ts";
import { unicodeString } from "../codegen/runtime_calls.ts";
import { allTokens, significant } from "../../syntax/tokens.ts";
import { JAVASCRIPT_NAMES } from "./grammar.ts";

export const JAVASCRIPT_NOTATION: Notation = {
  null: "null",
  true: "true",
  false: "false",
  string: unicodeString,
  // A plain `__proto__` key would set the object's prototype.
  key: (text) => text === "__proto__" ? '["__proto__"]' : unicodeString(text),
  number: (text, numeral) => needsBigInt(text) && !(numeral instanceof Double) ? `${text}n` : text,
  pair: ":",
};

/** About this many characters of data cost as much to write and compile for each page as a file does to open. */
const LARGE = 2 ** 13;

function needsBigInt(text: string): boolean {
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text));
}

/**
 * Opens a block that holds the variables, and in it the function for the tags' code. So a tag may declare any of them
 * anew. A large value that many pages share stays in a file until the code first uses its variable.
 */
export function openScopes({ out, prefix, template, variables, sharedFile }: ProgramContext): void {
  const named = [...variables].filter(([name]) => isIdentifier(name) && !JAVASCRIPT_NAMES.kept.has(name));
  const paths = new Map<string, Data>();
  for (const [name, data] of named) {
    if (!sharedFile || !isContainer(data) || roomAfter(data, LARGE) >= 0) continue;
    paths.set(name, sharedFile(data, () => fileTextOf(data)));
  }
  if (paths.size > 0) out.raw(`with (${prefix}.lazily(${literal(paths, JAVASCRIPT_NOTATION)}))`);
  out.raw("{");
  for (const [name, data] of named) {
    if (!paths.has(name)) out.raw(`let ${name} = ${literal(data, JAVASCRIPT_NOTATION)};`);
  }

  const mayBeHoisted = wordsNearVar(template);
  const hoisted = named.map(([name]) => name).filter((name) => mayBeHoisted.has(name));
  for (const name of hoisted) out.raw(`const ${prefix}data_${name} = () => ${name};`);
  out.raw("(async () => {");
  if (hoisted.length > 0 && startsStrict(template)) out.raw('"use strict";');
  // `var port` makes a new variable, which must start with the data's value. Before a `let port`, this throws instead.
  for (const name of hoisted) out.raw(`try { if (${name} === undefined) ${name} = ${prefix}data_${name}(); } catch {}`);
}

/** Every name that a `var` could declare. One too many does no harm. */
function wordsNearVar({ active, tokenize }: Template): Set<string> {
  const tags = active.filter(({ kind }) => kind === "code");
  const words = tags.map(({ code }) => allTokens(tokenize(code)).map(({ text }) => text));
  return new Set(words.filter((texts) => texts.includes("var")).flat());
}

/** `"use strict"` counts only as the first statement of a function. */
function startsStrict({ root, tokenize }: Template): boolean {
  const first = root.nodes.find((node) => node.kind !== "comment");
  return first?.kind === "code" && significant(tokenize(first.code))[0]?.text.slice(1, -1) === "use strict";
}

/** JSON where that can hold the value, since it is the faster to read. Otherwise an expression in parentheses. */
function fileTextOf(data: Data): string {
  return fitsJson(data) ? literal(data, JSON_NOTATION) : `(${literal(data, JAVASCRIPT_NOTATION)})`;
}

function fitsJson(data: Data): boolean {
  if (data instanceof Numeral) return Number.isFinite(Number(data.text)) && !needsBigInt(data.text);
  return !isContainer(data) || [...data.values()].every(fitsJson);
}
