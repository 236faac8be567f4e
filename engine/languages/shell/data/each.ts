/** `each [KEY] ITEM in NAME [by FIELD] [reversed]; do`, as it is written in a tag. */

import type { Code } from "../../../syntax/nodes.ts";
import { errorAt } from "../../../syntax/source.ts";
import { editableCommands, type Script } from "../scan/script.ts";

const NAME = String.raw`[A-Za-z_]\w*`;
/** As in `each i row in rows by price reversed`. */
const HEAD = new RegExp(String.raw`^each (?:(${NAME}) )?(${NAME}) in (${NAME})(?: by (\w+))?( reversed)?$`);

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

export function loopsIn(node: Code, script: Script): Loop[] {
  const commands = editableCommands(script);
  const heads = commands.filter(({ kind, compound }) => kind === "open" && compound?.opener === "each");
  return heads.map(({ words, start, compound, isOperand }) => {
    const [, key, item, name, field, reversed] = HEAD.exec(words.map(({ text }) => text).join(" ")) ?? [];
    if (!item) {
      throw errorAt(node, "this is no loop that each knows", {
        hint:
          "write: each [KEY] ITEM in NAME [by FIELD] [reversed]; do\n  NAME has no $, and _ between its keys: db_hosts",
      });
    }
    if (isOperand) throw errorAt(node, "each cannot follow |, && or ||", { hint: "put the loop in { }" });
    const { end } = commands.find(({ parent }) => parent === compound)!;
    return { node, start, end, key, item, name, field, reversed: !!reversed };
  });
}
