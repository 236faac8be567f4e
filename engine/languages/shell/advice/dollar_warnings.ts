/** Warnings about a `$` that a value lacks, or that `tpl_has` must not have. Both mistakes run without an error. */

import { isContainer, isIdentifier, textOf } from "../../../data/value.ts";
import type { Template } from "../../../load/template.ts";
import type { Block, Code, Value } from "../../../syntax/nodes.ts";
import { type Command, nameOf } from "../scan/script.ts";
import { parsed } from "../scan/template.ts";
import { warningAt } from "../../../syntax/source.ts";
import type { TemplateWarning } from "../../../system/warning.ts";
import { isDocumentFilter } from "../../codegen/steps.ts";
import { MOST_ITEMS, type NameLookup } from "./name_lookup.ts";
import { spellingOf } from "../data/variables.ts";

/** `port`, `db.port`, `.Values.port` or `hosts[0]`. */
const DATA_NAME = /^\.?[A-Za-z_][\w.[\]-]*$/;

/** `$name`, `"$name"` or `${name}`. */
const VARIABLE = /^"?\$\{?(\w+)\}?"?$/;

export function dollarWarnings(template: Template, lookup: NameLookup): TemplateWarning[] {
  return [
    ...template.active.flatMap((node) => missingDollar(node, lookup) ?? []),
    ...parsed(template).commands.flatMap((command) => needlessDollar(command, lookup) ?? []),
  ];
}

/** `<$= port $>` or `<$= db.port $>`, which write the word. */
function missingDollar(node: Code | Value | Block, lookup: NameLookup): TemplateWarning | undefined {
  const name = node.code.trim();
  if (node.kind !== "value" || !DATA_NAME.test(name) || isDocumentFilter(node.filters[0]?.name)) return undefined;
  // Helm and Go put a dot first.
  const path = name.replace(/^\./, "").replace(/\[(\d+)\]/g, ".$1");
  const [match] = lookup.all(path);
  if (!match) return undefined;
  const variable = spellingOf(path);
  const hint = isContainer(match.data) ? `write ${variable} |> toyaml, or loop with each` : `write $${variable}`;
  return warningAt(node, `this writes the word ${name}, and not the data of that name`, hint);
}

/** `tpl_has $enabled`, which asks about data called `true`. A value that can be a name may be meant. */
function needlessDollar(command: Command, lookup: NameLookup): TemplateWarning | undefined {
  const name = nameOf(command) === "tpl_has" ? VARIABLE.exec(command.words[1]?.text ?? "")?.[1] : undefined;
  if (name === undefined) return undefined;
  const isNoName = lookup.all(name).take(MOST_ITEMS).some(({ data }) => {
    const text = textOf(data);
    return typeof data === "boolean" || (text !== undefined && text !== "" && !isIdentifier(text));
  });
  if (!isNoName) return undefined;
  return warningAt(command.node!, `tpl_has takes a name, and $${name} gives it a value`, `write tpl_has ${name}`);
}
