/** The answers to `--help`, `--version` and `--completions`. */

import config from "../deno.json" with { type: "json" };
import { COMPLETIONS } from "./completions.ts";
import { GROUPS, type Option, USAGE } from "./options.ts";
import type { Question } from "./arguments.ts";

const WIDTH = 80;

export const VERSION: string = config.version;

/** An option's help, with its choices. */
export function describe({ help, offers }: Option): string {
  return typeof offers === "object" ? `${help}: ${offers.join(", ")}` : help;
}

/** The options in their groups. */
export function optionList(): string {
  return Object.entries(GROUPS).map(([title, options]) => {
    const rows = options.map((option) => {
      const { short, name, value, offers } = option;
      const head = `  ${short ? `-${short},` : "   "} --${name}${value ? `=${value}` : ""}`.padEnd(28);
      const isLong = head.length + describe(option).length > WIDTH && typeof offers === "object";
      return `${head}${isLong ? offers.join(", ") : describe(option)}\n`;
    });
    return `${title}:\n${rows.join("")}`;
  }).join("");
}

function help(): string {
  return `usage: ${USAGE.join("\n       ")}
Turns text with code in it into output. Options end at TEMPLATE, which may be -.

${optionList()}
Tags:    <$ code $>   <$= value |> filter $>   <$== raw $>   <$+ include $>
Loops:   <$ each item in list; do $> ... <$ done $>
Blocks:  #|:python3 ... |#, each mark on its own line.   man tpl tells the rest.
`;
}

export function answerTo(question: Question): string {
  if (question === "help") return help();
  return question === "version" ? `tpl ${VERSION}\n` : COMPLETIONS[question]();
}
