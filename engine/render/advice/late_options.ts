/** tpl's options end at the template's name, and one that comes after it is only an argument. */

import type { Template } from "../../load/template.ts";
import { TemplateWarning } from "../../system/warning.ts";

/** The options that are most often put last: `-o`, `--data` or `--data=values.yaml`. */
const COMMON_OPTION = /^(?:-o|--(?:output|out-dir|data|merge|set|each|strict|trim|check|watch))(?==|$)/;
/** Code that reads its arguments, or loads other code that might. This is read loosely, since it only gives a warning. */
const MAY_READ_ARGUMENTS = [
  /\$\{?[1-9@*#!]|\b(?:getopts|shift|eval|source)\b|\bfor \w+\s*(?:;|\n|do\b)|(?:^|[\s;&|(])\.\s/, // "$@", or . ./lib.sh
  /arg[vsf]|<>|\b(?:import|require|use|load)\b/i, // sys.argv, ARGF, or import argparse
];

export function lateOptionWarning(template: Template, args: readonly string[]): TemplateWarning | undefined {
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
