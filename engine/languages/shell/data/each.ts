/** `each [KEY] ITEM in NAME [by FIELD] [reversed]; do`, as it is written in a tag. */

import type { Code } from "../../../syntax/nodes.ts";
import { errorAt } from "../../../syntax/source.ts";
import { commandOffsets } from "../scan/lexer.ts";

const NAME = String.raw`[A-Za-z_]\w*`;
/** `; do`, or `do` on a later line. */
const THEN_DO = String.raw`[ \t]*(?:;|(?:#.*)?\n)\s*do(?![^\s;])`;
/** As in `each i row in rows by price reversed; do`. */
const LOOP = new RegExp(
  String.raw`each\s+(?:(${NAME})\s+)?(${NAME})\s+in\s+(${NAME})(?:\s+by\s+(\w+))?(\s+reversed)?${THEN_DO}`,
  "y",
);
/** What was meant as a loop, such as `each row in $rows; do`. */
const ATTEMPT = new RegExp(String.raw`each[ \t][^;\n]*\bin[ \t][^;\n]*?${THEN_DO}`, "y");
/** Code after which a command starts, such as `a;` or `then`. */
const STARTS_COMMAND = /(?:^|[\n;{()]|(?<!&)&|\b(?:then|do|else)\s)\s*$/;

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
