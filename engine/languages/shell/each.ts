/** `each [KEY] ITEM in NAME [by FIELD] [reversed]; do`: its grammar, and the order of its items. */

import { type Data, Numeral, textOf } from "../../data/value.ts";
import type { Code } from "../../syntax/nodes.ts";
import { errorAt } from "../../syntax/source.ts";
import { encode } from "../../system/text.ts";
import { commandOffsets } from "./lexer.ts";
import { flatten, withStarts } from "./variables.ts";

const NAME = String.raw`[A-Za-z_]\w*`;
const THEN_DO = String.raw`[ \t]*(?:;|(?:#.*)?\n)\s*do(?![^\s;])`;
const LOOP = new RegExp(
  String.raw`each\s+(?:(${NAME})\s+)?(${NAME})\s+in\s+(${NAME})(?:\s+by\s+(\w+))?(\s+reversed)?${THEN_DO}`,
  "y",
);
const ATTEMPT = new RegExp(String.raw`each[ \t][^;\n]*\bin[ \t][^;\n]*?${THEN_DO}`, "y");
const STARTS_COMMAND = /(?:^|[\n;{()]|(?<!&)&|\b(?:then|do|else)\s)\s*$/;
const DECIMAL = /^[-+]?(?:\d+\.?\d*|\.\d+)$/;

export interface Loop {
  node: Code;
  /** Its range in the tag's code. */
  start: number;
  end: number;
  key: string | undefined;
  item: string;
  name: string;
  field: string | undefined;
  reversed: boolean;
}

export function loopsIn(node: Code): Loop[] {
  const { code } = node;
  const loops: Loop[] = [];
  for (const start of code.includes("each") ? commandOffsets(code) : []) {
    if (!code.startsWith("each", start) || !STARTS_COMMAND.test(code.slice(Math.max(0, start - 200), start))) continue;
    LOOP.lastIndex = ATTEMPT.lastIndex = start;
    const [, key, item, name, field, reversed] = LOOP.exec(code) ?? [];
    if (item) loops.push({ node, start, end: LOOP.lastIndex, key, item, name, field, reversed: !!reversed });
    else if (ATTEMPT.test(code)) {
      throw errorAt(node, "this is no loop that each knows", {
        hint:
          "write: each [KEY] ITEM in NAME [by FIELD] [reversed]; do\n  NAME has no $, and _ between its keys: db_hosts",
      });
    }
  }
  return loops;
}

/** The places of `items` in the loop's order. Also gives whether any item has the loop's field. */
export function orderOf(items: Data[], { field, reversed }: Loop): { order: number[]; hasField: boolean } {
  const order = items.map((_, index) => index);
  const name = `item_${field}`;
  const wanted = withStarts([name]);
  const values = field === undefined ? [] : items.map((item) => flatten([["item", item]], wanted).data.get(name));
  // A table holds only strings, so a field whose strings are all spelt as numbers counts as numbers.
  const spelt = values.every((value) => typeof value !== "string" || value === "" || DECIMAL.test(value));
  const keys = values.map((value) => {
    const text = value instanceof Numeral ? value.text : spelt && typeof value === "string" ? value : "";
    if (text === "" || text === "NaN") return encode(textOf(value) ?? "");
    return /^-?\d{16,}$/.test(text) ? BigInt(text) : Number(text);
  });
  if (field !== undefined) order.sort((a, b) => compare(keys[a], keys[b]));
  return { order: reversed ? order.reverse() : order, hasField: values.some((value) => value !== undefined) };
}

/** What is missing or empty comes first, then numbers, and then all else. */
function compare(a: number | bigint | Uint8Array, b: number | bigint | Uint8Array): number {
  if (typeof a !== "object") return typeof b !== "object" ? Number(a > b) - Number(a < b) : b.length > 0 ? -1 : 1;
  if (typeof b !== "object") return a.length > 0 ? 1 : -1;
  for (let at = 0; at < a.length && at < b.length; at++) if (a[at] !== b[at]) return a[at] - b[at];
  return a.length - b.length;
}
