/** A shell says only that a variable is not set. This finds the item that lacks the field, or the null in the data. */

import { whichItem } from "../../../data/origins.ts";
import { type Data, isContainer } from "../../../data/value.ts";
import { warningAt } from "../../../syntax/source.ts";
import type { TemplateWarning } from "../../../system/warning.ts";
import type { RunReport } from "../../advice/hint_rules.ts";
import { type Loop, outlineOf } from "../data/outline.ts";
import { matchesInItem, MOST_ITEMS, NameLookup } from "./name_lookup.ts";
import { mentionsOf } from "./mentions.ts";

export function unsetAdvice({ plan, unsetName: name }: RunReport): TemplateWarning | undefined {
  if (name === undefined) return undefined;
  const { template, flavour } = plan;
  const { loops } = outlineOf(template, flavour);
  // Of the records of `--each`, only this page's own can be the cause.
  const lookup = new NameLookup({ ...plan, records: undefined }, loops);
  const known = lookup.of(name).take(MOST_ITEMS).flatMap((some) => some).toArray();
  if (known.length === 0) return undefined;
  const mention = mentionsOf(template).read.find((mention) => mention.name === name && mention.form !== "asked");
  if (!mention) return undefined;

  const hint = `write \${${name}:-}, or test it first with tpl_has ${name}`;
  for (const loop of lookup.loopsFor(name)) {
    const item = itemWithout(name, loop, lookup);
    if (item) return warningAt(mention.place, `item ${item} has no value for ${name}`, hint);
  }
  if (known.some(({ data }) => data !== null)) return undefined;
  return warningAt(mention.place, `${name} is null in the data, and a null leaves its variable unset`, hint);
}

/** Describes the loop's first item in which `name` is missing or null. */
function itemWithout(name: string, loop: Loop, lookup: NameLookup): string | undefined {
  const hasValue = (item: Data): boolean => matchesInItem(loop, item, name).some(({ data }) => data !== null);
  for (const { data: items } of lookup.all(loop.name)) {
    if (!isContainer(items)) continue;
    for (const [key, item] of items.entries()) {
      if (!hasValue(item)) return whichItem(key, item, loop.name);
    }
  }
  return undefined;
}
