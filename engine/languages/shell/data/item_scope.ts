/** The variables that the loops with one ITEM set, and so must reset for each item and give back at their end. */

import type { Binding } from "./bindings.ts";
import type { Outline } from "./outline.ts";
import { type HiddenNames, KIND } from "./protocol.ts";

/** With more variables than this, each round would cost as much as all the items have together. */
const MOST_TRACKED = 64;

export interface ItemScope {
  /** Each loop saves these when it starts. They are all of the variables, or else those that the code can tell from. */
  tracked: Set<string>;
  /** Some variables are not tracked. Each item lists those that it sets, its loose fields, for the next to unset. */
  hasLooseFields: boolean;
  /** What must run before each item, to reset the tracked variables that not all items set. */
  resets: string[];
}

export function namesSetBy({ commands, listings }: Binding): string[] {
  return [...commands.keys(), ...listings.keys()];
}

/** `commandOf` gives the command with which the top level sets a variable, if it does. */
export function scopeOf(
  item: string,
  bindings: Binding[],
  top: Binding,
  commandOf: (variable: string) => string | undefined,
  outline: Outline,
  hidden: HiddenNames,
): ItemScope {
  const counts = new Map<string, number>([[item, 0]]);
  const hidesKey = outline.loops.some(({ key }) => key === item);
  if (hidesKey && outline.documents.some(({ name }) => name === item)) counts.set(hidden.of("was", item), 0);
  for (const binding of bindings) {
    for (const variable of namesSetBy(binding)) counts.set(variable, (counts.get(variable) ?? 0) + 1);
  }
  // A scalar that only some items have may get its value from the code.
  const scalars = outline.documents.map(({ name }) => name).filter((name) => counts.has(hidden.of("was", name)));

  // Data that only happens to have the name of a field, as `pod_n` beside `each pod`, shows where an item has none.
  const namesake = top.namesakes.find((binding) => binding.item === item);
  const ownedByNamesake = new Set(namesake ? namesSetBy(namesake) : []);
  const revealing = (variable: string): string | undefined =>
    ownedByNamesake.has(variable) ? undefined : commandOf(variable);

  const hasLooseFields = counts.size > MOST_TRACKED;
  const isSize = (variable: string): boolean => variable.startsWith(hidden.of("size", ""));
  const matters = (variable: string): boolean =>
    outline.reach.words.has(variable) ||
    (variable.startsWith(hidden.prefix) && !isSize(variable)) ||
    revealing(variable) !== undefined;
  const tracked = new Set(counts.keys().filter((variable) => !hasLooseFields || matters(variable)));

  const optional = [...tracked].filter((variable) => counts.get(variable)! < bindings.length);
  const unset = optional.filter((variable) => revealing(variable) === undefined);
  // It is null for as long as the code does not set it.
  const missingScalar = (name: string): string => `${hidden.of("was", name)}=${KIND.missing}`;
  const resets = [
    ...hasLooseFields ? [`eval "unset ${hidden.nothing} \${${hidden.of("set", item)}-}"`] : [],
    ...unset.length > 0 ? [`unset ${unset.join(" ")}`] : [],
    ...optional.flatMap((variable) => revealing(variable) ?? []),
    ...scalars.filter((name) => unset.includes(hidden.of("was", name))).map(missingScalar),
  ];
  return { tracked, hasLooseFields, resets };
}
