/** What is known about mistakes in shell tags. */

import { warningAt } from "../../../syntax/source.ts";
import type { TemplateWarning } from "../../../system/warning.ts";
import type { HintRules, RunReport } from "../../advice/hint_rules.ts";
import { parsed } from "../scan/template.ts";
import { whichItem } from "../../../data/origins.ts";
import { type Data, isContainer } from "../../../data/value.ts";
import { type Loop, outlineOf } from "../data/outline.ts";
import { matchesInItem, MOST_ITEMS, NameLookup } from "./name_lookup.ts";
import { mentionsOf } from "./mentions.ts";

/** What shells say about a command that they cannot run. */
const NOT_FOUND = /not found|no such command|permission denied|no such file/i;
/** As in `[[: not found`. */
const NO_BRACKETS = /\[\[.{0,2} not found/;
/** As in `each: command not found`, `command not found: each` or "no such command `each'". */
const NO_EACH = /each.{0,12} not found|found: each|command `each'/;

/** A tag that starts a loop or a condition, as in `for x in a b`. */
const HEAD = /^\s*(for|while|until|if)\s/;
const HAS_BODY = /\b(?:do|then)\b/;
const STARTS_BODY = /^\s*(?:do|then)\b/;

/** A shell's own way to open a body, as in `; then`. */
const OPENS_SHELL_BODY = /;\s*(?:then|do)\s*$/;
/** How Helm, Jinja and Ruby close a body. */
const FOREIGN_CLOSER = /^\s*(end|endif|endfor|endwhile|endeach)\s*$/;

export const shellHints: HintRules = {
  findUnclosed(template) {
    const { opening, opener = "", closer = "" } = parsed(template).unclosed ?? {};
    return opening?.node && { place: opening.node, opener, closer };
  },
  // As in `cat <$file`.
  allowsOpener: true,
  advise: (report) => unsetAdvice(report) ?? bracketsAdvice(report) ?? eachAdvice(report),
  rejectsLoneVariable: ({ said }) => NOT_FOUND.test(said),
  // yash gives its own name in place of the file's.
  concerns: ({ said }, file) => said.includes(file) || said.includes("yash: "),
  adviseBeforeLanguage: foreignCloserAdvice,
  adviseOnSyntax: unfinishedHeadAdvice,
};

function bracketsAdvice({ template, said }: RunReport): TemplateWarning | undefined {
  if (!NO_BRACKETS.test(said)) return undefined;
  const place = template.active.find(({ code }) => code.includes("[["));
  return place && warningAt(place, "this shell has no [[", "use [ ], or give -s bash");
}

function eachAdvice({ template, said }: RunReport): TemplateWarning | undefined {
  if (!NO_EACH.test(said)) return undefined;
  const place = template.active.find(({ code }) => /\beach\s/.test(code));
  return place && warningAt(place, "this each opens no loop", "in a code tag, write: each ITEM in NAME; do");
}

function unfinishedHeadAdvice({ tags }: RunReport): TemplateWarning | undefined {
  for (const [index, tag] of tags.entries()) {
    const head = tag.kind === "code" && HEAD.exec(tag.code);
    const hasBody = HAS_BODY.test(tag.code) || STARTS_BODY.test(tags[index + 1]?.code ?? "");
    if (!head || hasBody) continue;
    const word = head[1] === "if" ? "then" : "do";
    return warningAt(tag, `this lacks its ${word}`, `end the tag's code with: ; ${word}`);
  }
  return undefined;
}

function foreignCloserAdvice({ tags }: RunReport): TemplateWarning | undefined {
  const closer = tags.find(({ code }) => FOREIGN_CLOSER.test(code));
  if (!closer || !tags.some(({ code }) => OPENS_SHELL_BODY.test(code))) return undefined;
  return warningAt(closer, `a shell has no ${closer.code.trim()}`, "close an if with fi, and a loop with done");
}

/** A shell says only that a variable is not set. This finds the item that lacks the field, or the null in the data. */
function unsetAdvice({ plan, unsetName: name }: RunReport): TemplateWarning | undefined {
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
