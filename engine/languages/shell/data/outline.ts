/** What a template asks of its data, whatever that is. The records of `--each` share one template, and so one outline. */

import { isIdentifier } from "../../../data/value.ts";
import type { Template } from "../../../load/template.ts";
import type { Code, Value } from "../../../syntax/nodes.ts";
import { errorAt } from "../../../syntax/source.ts";
import { significant } from "../../../syntax/tokens.ts";
import { once, WeakCache } from "../../../system/cache.ts";
import { type DocumentFilter, isDocumentFilter } from "../../codegen/steps.ts";
import { editableCommands } from "../scan/script.ts";
import { runsCommands, scriptOf, tokenize } from "../scan/template.ts";
import { type Reach, reachOf } from "./reach.ts";
import { reservedNames } from "./variables.ts";

const NAME = String.raw`[A-Za-z_]\w*`;
/** As in `each i row in rows by price reversed`. */
const HEAD = new RegExp(String.raw`^each (?:(${NAME}) )?(${NAME}) in (${NAME})(?: by (\w+))?( reversed)?$`);
const HEAD_HINT =
  "write: each [KEY] ITEM in NAME [by FIELD] [reversed]; do\n  NAME has no $, and _ between its keys: db_hosts";

/** `each [KEY] ITEM in NAME [by FIELD] [reversed]; do` */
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

/** A name that stands before `tojson` or `toyaml`. */
export interface DocumentUse {
  node: Value;
  filter: DocumentFilter;
  name: string;
}

export interface Outline {
  template: Template;
  flavour: string;
  loops: Loop[];
  loopsOf: Map<Code, Loop[]>;
  /** Each ITEM, once. */
  items: string[];
  documents: DocumentUse[];
  /** It takes a scan of all the code, so it is worked out at its first use. */
  readonly reach: Reach;
  /** The code may call `tpl_has` or `tpl_count`. */
  readonly mayAsk: boolean;
  /** The variables that data must not set. */
  reserved: Set<string>;
}

const outlines = new WeakCache<Outline>();

export function outlineOf(template: Template, flavour: string): Outline {
  return outlines.get(template, flavour, () => readOutline(template, flavour));
}

function readOutline(template: Template, flavour: string): Outline {
  const { extended = false } = template.rules.dialect;
  const reserved = reservedNames(flavour);
  const loopsOf = new Map<Code, Loop[]>();
  const documents: DocumentUse[] = [];
  for (const node of extended ? template.active : []) {
    if (node.kind === "code") loopsOf.set(node, loopsIn(node, template, reserved));
    const document = node.kind === "value" ? documentUseOf(node) : undefined;
    if (document) documents.push(document);
  }
  const loops = [...loopsOf.values()].flat();
  const items = [...new Set(loops.map(({ item }) => item))];
  const mayCall = extended && runsCommands(template);
  const reach = once(() => reachOf(template, flavour));
  return {
    template,
    flavour,
    loops,
    loopsOf,
    items,
    documents,
    reserved,
    get reach(): Reach {
      return reach();
    },
    get mayAsk(): boolean {
      if (!mayCall) return false;
      const { computesNames, words } = reach();
      return computesNames || words.has("tpl_has") || words.has("tpl_count");
    },
  };
}

function loopsIn(node: Code, template: Template, reserved: Set<string>): Loop[] {
  const commands = editableCommands(scriptOf(node, template));
  const heads = commands.filter(({ kind, compound }) => kind === "open" && compound?.opener === "each");
  return heads.map(({ words, start, compound, isOperand }) => {
    const [, key, item, name, field, reversed] = HEAD.exec(words.map(({ text }) => text).join(" ")) ?? [];
    if (!item) throw errorAt(node, "this is no loop that each knows", { hint: HEAD_HINT });
    if (isOperand) throw errorAt(node, "each cannot follow |, && or ||", { hint: "put the loop in { }" });
    const kept = [key, item].find((variable) => reserved.has(variable));
    if (kept) throw errorAt(node, `the shell keeps the name ${kept} for itself`, { hint: "choose another" });
    const { end } = commands.find(({ parent }) => parent === compound)!;
    return { node, start, end, key, item, name, field, reversed: !!reversed };
  });
}

export function documentUseOf(node: Value): DocumentUse | undefined {
  const filter = node.filters[0]?.name;
  if (!isDocumentFilter(filter)) return undefined;
  const name = significant(tokenize(node.code)).map(({ text }) => text).join(" ");
  if (isIdentifier(name)) return { node, filter, name };
  throw errorAt(node, `in a shell, the value before ${filter} is the name of some data`, {
    hint: `write it with no $, and with _ between its keys: db_hosts |> ${filter}`,
  });
}
