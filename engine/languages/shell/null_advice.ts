/** A shell says only that a variable is not set. That puzzles a user who sees the key, with a null, in the data. */

import { warningAt } from "../../syntax/source.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import type { Plan } from "../language.ts";
import { Meanings, MOST_ITEMS } from "./meanings.ts";
import { mentionsOf } from "./mentions.ts";
import { outlineOf } from "./outline.ts";

/** `name` is the variable that the shell has found unset. */
export function nullAdvice(plan: Plan, name: string): TemplateWarning | undefined {
  const { template, flavour } = plan;
  // Of the records of `--each`, only this page's own can be the cause.
  const meanings = new Meanings({ ...plan, records: undefined }, outlineOf(template, flavour).loops);
  const isNull = meanings.all(name).take(MOST_ITEMS).some(({ data }) => data === null);
  if (!isNull) return undefined;
  const mention = mentionsOf(template).read.find((mention) => mention.name === name && mention.form !== "asked");
  const reason = `the data has a null for ${name}, and a null leaves its variable unset`;
  return mention && warningAt(mention.place, reason, `write \${${name}:-}, or test it first with tpl_has ${name}`);
}
