/** What a template's code says about the messages that its shell may give. */

import type { Template } from "../../../load/template.ts";
import { type Command, compoundsAround, nameOf, nestedCommands, parametersOf, type ShellNode } from "../scan/script.ts";
import { parsed } from "../scan/template.ts";

/** `${port:?is needed}`, with as much of the message as is plain text. */
const REQUIRED = /^\$\{(\w+):?\?["']?([^}$`\\"']*)/;
/** The file's name at the end of `./lib.sh` or `"$dir/lib.sh"`. */
const FILE_NAME = /([\w.-]+)["']?$/;

export interface Expectations {
  /** Each `${name:?message}`. */
  required: { name: string; message: string }[];
  /** The commands in subshells whose status the code looks at. They may be meant to fail. */
  tested: Command[];
  /** The node that defines each function. */
  functions: Map<string, ShellNode | undefined>;
  /** The names of the files that it sources, without their folders. */
  libraries: Set<string>;
}

export function expectationsOf(template: Template): Expectations {
  const { commands } = parsed(template);
  const required = parametersOf(commands).map(({ text }) => REQUIRED.exec(text)).filter((match) => match !== null);
  const definitions = commands.filter(({ kind }) => kind === "definition");
  const sourcing = commands.filter((command) => [".", "source"].includes(nameOf(command) ?? ""));
  return {
    required: required.map(([, name, message]) => ({ name, message })),
    tested: commands.flatMap((command) => {
      if (isTestedAssignment(command)) return nestedCommands([command]);
      const isInTest = compoundsAround(command).some(({ opener, pipeline }) => opener === "(" && pipeline?.isTested);
      return isInTest ? [command] : [];
    }),
    functions: new Map(definitions.map(({ words, node }) => [words.at(-1)!.text, node])),
    libraries: new Set(sourcing.flatMap(({ words }) => FILE_NAME.exec(words[1]?.text ?? "")?.[1] ?? [])),
  };
}

/** As in `v=$( … ) || …`. */
function isTestedAssignment(command: Command): boolean {
  return command.kind === "simple" && nameOf(command) === undefined && command.pipeline.isTested;
}
