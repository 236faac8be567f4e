/** Mistakes with regions that give an output and no error. */

import type { Template } from "../../load/template.ts";
import { firstLineOf, type Source, warningAt } from "../../syntax/source.ts";
import { attempt } from "../../system/error.ts";
import { countBreaks } from "../../system/text.ts";
import { TemplateWarning } from "../../system/warning.ts";
import { regionsIn } from "../regions/regions.ts";

/** A file whose tags are in regions has been given as a template, without `-i`. */
export function missingInPlaceWarning({ source, rules, active }: Template): TemplateWarning | undefined {
  const regions = attempt(() => regionsIn(source.text(0, source.size), source.name, rules.dialect.tags!)) ?? [];
  const tag = active.find((node) =>
    node.source === source &&
    regions.some(({ template, line }) => template.offset.lines < node.line && node.line <= line)
  );
  const hint = "to fill the regions and keep their tags, use tpl -i FILE";
  return tag && warningAt(tag, "this tag is in a region, but the whole file is run as a template", hint);
}

/** `#!tpl` counts only at the very start of a region's template. */
export function misplacedFirstLineWarning(template: Source): TemplateWarning | undefined {
  const blanks = /^\s+(?=#!tpl\b)/.exec(template.text(0, Math.min(template.size, 4096)))?.[0];
  if (blanks === undefined) return undefined;
  return new TemplateWarning("this #!tpl line is written as text, and its options are not read", {
    file: template.name,
    line: firstLineOf(template).line + countBreaks(blanks),
    hint: "put it right below tpl:begin, and indent it no further than that line",
  });
}
