/** YAML 1.2 reads `0644` as 644, where its writer most often means an octal mode. */

import { Numeral } from "../data/value.ts";
import { warningAt } from "../syntax/source.ts";
import type { TemplateWarning } from "../system/warning.ts";
import type { Plan } from "./language.ts";

export function leadingZeroWarnings({ template, variables }: Plan): TemplateWarning[] {
  if (template.language === "shell") return [];
  const warnings: TemplateWarning[] = [];
  for (const [name, data] of variables) {
    if (!(data instanceof Numeral) || !/^0\d+$/.test(data.spelling)) continue;
    const place = template.active.find(({ code }) => code.includes(name));
    const hint = `put it in quotes, or write 0o${data.text}`;
    if (place) warnings.push(warningAt(place, `${data.spelling} is read as ${data.text}`, hint));
  }
  return warnings;
}
