/** What a template asks of its data, whatever that is. The records of `--each` share one template, and so one outline. */

import { isIdentifier } from "../../../data/value.ts";
import { significant } from "../../../syntax/tokens.ts";
import { scriptOf, tokenize } from "../scan/template.ts";
import type { Template } from "../../../load/template.ts";
import type { Code, Value } from "../../../syntax/nodes.ts";
import { errorAt } from "../../../syntax/source.ts";
import { type DocumentFilter, isDocumentFilter } from "./documents.ts";
import { type Loop, loopsIn } from "./each.ts";
import { type Reach, reachOf } from "./reach.ts";
import { reservedNames } from "./variables.ts";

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
  /** It takes a scan of all the code, so it is worked out at its first use. Without data there is none. */
  readonly reach: Reach;
  /** The code may call `tpl_has` or `tpl_count`. */
  readonly mayAsk: boolean;
  /** The variables that data must not set. */
  reserved: Set<string>;
}

const outlines = new WeakMap<Template, Outline>();

export function outlineOf(template: Template, flavour: string): Outline {
  const known = outlines.get(template);
  if (known?.flavour === flavour) return known;
  const outline = readOutline(template, flavour);
  outlines.set(template, outline);
  return outline;
}

function readOutline(template: Template, flavour: string): Outline {
  const { extended = false } = template.rules.dialect;
  const reserved = reservedNames(flavour);
  const loopsOf = new Map<Code, Loop[]>();
  const documents: DocumentUse[] = [];
  for (const node of extended ? template.active : []) {
    if (node.kind === "code") loopsOf.set(node, checkedLoops(node, template, reserved));
    const document = node.kind === "value" ? documentUseOf(node) : undefined;
    if (document) documents.push(document);
  }
  const loops = [...loopsOf.values()].flat();
  const items = [...new Set(loops.map(({ item }) => item))];
  let reach: Reach | undefined;
  return {
    template,
    flavour,
    loops,
    loopsOf,
    items,
    documents,
    reserved,
    get reach(): Reach {
      return reach ??= reachOf(template, flavour);
    },
    get mayAsk(): boolean {
      if (!extended) return false;
      const { computesNames, words } = this.reach;
      return computesNames || words.has("tpl_has") || words.has("tpl_count");
    },
  };
}

function checkedLoops(node: Code, template: Template, reserved: Set<string>): Loop[] {
  const loops = loopsIn(node, scriptOf(node, template));
  const kept = loops.flatMap(({ key = "", item }) => [key, item]).find((name) => reserved.has(name));
  if (kept) throw errorAt(node, `the shell keeps the name ${kept} for itself`, { hint: "choose another" });
  return loops;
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
