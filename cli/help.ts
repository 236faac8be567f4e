/** The answers to `--help`, `--version` and `--completions`. */

import config from "../deno.json" with { type: "json" };
import { COMPLETIONS } from "./completions.ts";
import { type Option, OPTIONS, USAGE } from "./options.ts";
import type { Question } from "./request.ts";

export const VERSION: string = config.version;

/** An option's help, with its choices. */
export function describe({ help, offers }: Option): string {
  return typeof offers === "object" ? `${help}: ${offers.join(", ")}` : help;
}

function help(): string {
  const rows = OPTIONS.map((option) => {
    const { short, name, value } = option;
    return `  ${`${short ? `-${short},` : "   "} --${name}${value ? `=${value}` : ""}`.padEnd(25)}${describe(option)}`;
  });
  return `usage: ${USAGE.join("\n       ")}

Turns text with code in it into output. TEMPLATE may be - for standard input.
Options end at TEMPLATE: the rest goes to the template.

${rows.join("\n")}

In a template:
  <$ code $>   <$= value $>   <$== raw value $>   <$+ include $>
  and on lines of their own:  #|  shell  |#    #|:python3  code  |#    #?  comment  ?#

man tpl tells the rest.
`;
}

export function answer(question: Question): string {
  if (question === "help") return help();
  return question === "version" ? `tpl ${VERSION}\n` : COMPLETIONS[question]();
}
