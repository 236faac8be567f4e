/** The answers to `--help`, `--version` and `--completions`. */

import config from "../deno.json" with { type: "json" };
import { COMPLETIONS } from "./completions.ts";
import { GROUPS, type Option, USAGE } from "./options.ts";
import type { Question } from "./arguments.ts";

const WIDTH = 80;
const HELP_COLUMN = 28;

export const VERSION: string = config.version;

/** An option's help, with its choices. */
export function describe({ help, offers }: Option): string {
  return typeof offers === "object" ? `${help}: ${offers.join(", ")}` : help;
}

/** An option whose name is too long has its help on the next line. Where the choices do not fit, they stand alone. */
function rowOf(option: Option): string {
  const { short, name, value, offers } = option;
  const head = `  ${short ? `-${short},` : "   "} --${name}${value ? `=${value}` : ""}  `;
  const start = head.length > HELP_COLUMN ? `${head.trimEnd()}\n${" ".repeat(HELP_COLUMN)}` : head.padEnd(HELP_COLUMN);
  const isLong = HELP_COLUMN + describe(option).length > WIDTH && typeof offers === "object";
  return `${start}${isLong ? offers.join(", ") : describe(option)}\n`;
}

/** The options in their groups. */
export function optionList(): string {
  return Object.entries(GROUPS).map(([title, options]) => `${title}:\n${options.map(rowOf).join("")}`).join("");
}

function help(): string {
  return `usage: ${USAGE.join("\n       ")}
Turns text with code in it into output. Options end at TEMPLATE, which may be -.

${optionList()}
Tags:    <$ code $>   <$= value |> filter $>   <$== raw $>   <$+ include $>
Loops:   <$ each item in list; do $> ... <$ done $>
Blocks:  #|:python3 ... |#, each marker on its own line.  man tpl has the rest.
`;
}

export function answerTo(question: Question): string {
  if (question === "help") return help();
  return question === "version" ? `tpl ${VERSION}\n` : COMPLETIONS[question]();
}
