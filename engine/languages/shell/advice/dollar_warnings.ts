/** Warnings about a `$` that a value lacks, or that `tpl_has` must not have. Both mistakes run without an error. */

import { isContainer, isIdentifier, textOf } from "../../../data/value.ts";
import type { Template } from "../../../load/template.ts";
import { withoutComments } from "../../../syntax/comments.ts";
import type { Block, Code, Value } from "../../../syntax/nodes.ts";
import { warningAt } from "../../../syntax/source.ts";
import type { TemplateWarning } from "../../../system/warning.ts";
import { isDocumentFilter } from "../data/documents.ts";
import { type Meanings, MOST_ITEMS } from "../data/name_lookup.ts";

/** `tpl_has $name`, `tpl_has "$name"` or `tpl_has ${name}`. */
const ASKS_FOR_VALUE = /\btpl_has\s+"?\$\{?(\w+)\}?"?(?![^\s;&|)])/;

export function dollarWarnings({ active }: Template, meanings: Meanings): TemplateWarning[] {
  return active.flatMap((node) => missingDollar(node, meanings) ?? needlessDollar(node, meanings) ?? []);
}

/** `<$= port $>`, which writes the word. */
function missingDollar(node: Code | Value | Block, meanings: Meanings): TemplateWarning | undefined {
  const name = node.code.trim();
  if (node.kind !== "value" || !isIdentifier(name) || isDocumentFilter(node.filters[0]?.name)) return undefined;
  const [meaning] = meanings.all(name);
  if (!meaning) return undefined;
  const hint = isContainer(meaning.data) ? `write ${name} |> toyaml, or loop with each` : `write $${name}`;
  return warningAt(node, `this writes the word ${name}, and not the data of that name`, hint);
}

/** `tpl_has $enabled`, which asks about data called `true`. A value that can be a name may be meant. */
function needlessDollar(node: Code | Value | Block, meanings: Meanings): TemplateWarning | undefined {
  const name = ASKS_FOR_VALUE.exec(withoutComments(node.code, "shell #"))?.[1];
  if (name === undefined) return undefined;
  const isNoName = meanings.all(name).take(MOST_ITEMS).some(({ data }) => {
    const text = textOf(data);
    return typeof data === "boolean" || (text !== undefined && text !== "" && !isIdentifier(text));
  });
  if (!isNoName) return undefined;
  return warningAt(node, `tpl_has takes a name, and $${name} gives it a value`, `write tpl_has ${name}`);
}
