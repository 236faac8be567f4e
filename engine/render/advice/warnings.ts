/** The warnings that can be given before a template runs, whatever its language. */

import type { Template } from "../../load/template.ts";
import { TemplateWarning, type Warn } from "../../system/warning.ts";
import type { Job } from "../job.ts";
import type { NumberWarning } from "../../data/readers/reader.ts";

/** The options that are most often put last: `-o`, `--data` or `--data=values.yaml`. */
const COMMON_OPTION = /^(?:-o|--(?:output|out-dir|data|merge|set|each|strict|trim|check|watch))(?==|$)/;
/** Code that reads its arguments, or loads other code that might. This is read loosely, since it only gives a warning. */
const MAY_READ_ARGUMENTS = [
  /\$\{?[1-9@*#!]|\b(?:getopts|shift|eval|source)\b|\bfor \w+\s*(?:;|\n|do\b)|(?:^|[\s;&|(])\.\s/, // "$@", or . ./lib.sh
  /arg[vsf]|<>|\b(?:import|require|use|load)\b/i, // sys.argv, ARGF, or import argparse
];

export function warnBeforeRender({ template, args, numberWarnings, warn }: Job): void {
  for (const warning of template.warnings) warn(warning);
  if (numberWarnings?.length) warnOfNumbers(template, numberWarnings, warn);
  const lateOption = args.length > 0 && lateOptionWarning(template, args);
  if (lateOption) warn(lateOption);
}

/** tpl's options end at the template's name, and one that comes after it is only an argument. */
function lateOptionWarning(template: Template, args: readonly string[]): TemplateWarning | undefined {
  const option = args.map((arg) => COMMON_OPTION.exec(arg)?.[0]).find((spelling) => spelling !== undefined);
  // A server passes the words of a visitor's query as arguments.
  if (option === undefined || template.syntax !== "tpl" || template.cgi) return undefined;
  const mayBeMeant = template.active.some(({ kind, code }) =>
    kind === "block" || MAY_READ_ARGUMENTS.some((pattern) => pattern.test(code))
  );
  if (mayBeMeant) return undefined;
  const reason = `${option} comes after the template's name, so it is only an argument of the template`;
  return new TemplateWarning(reason, { file: template.source.name, hint: "put tpl's options before the template" });
}

/** A number such as `0644` is safe while it is passed on as it is spelt. A warning that is given leaves `pending`. */
function warnOfNumbers({ language, active }: Template, pending: NumberWarning[], warn: Warn): void {
  const converts = active.some((node) =>
    node.kind !== "block" &&
    (language !== "shell" || (node.kind === "value" && node.filters.some(({ name }) => name === "tojson")))
  );
  for (const entry of pending.splice(0)) {
    const warning = converts ? entry.ifConverted : entry.otherwise;
    if (warning) warn(warning);
    else pending.push(entry);
  }
}
