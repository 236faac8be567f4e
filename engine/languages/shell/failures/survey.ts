/** What a template's code says about the messages that its shell may give. Comments say nothing. */

import type { Template } from "../../../load/template.ts";
import { withoutComments } from "../../../syntax/comments.ts";
import type { Block, Code, Value } from "../../../syntax/nodes.ts";
import { ASSIGNMENT, commandsOf, functionsOf, isTested, type ShellCommand, substitutionsOf } from "../scan/commands.ts";

/** `${port:?is needed}`, with as much of the message as is plain text. */
const REQUIRED = /\$\{(\w+):?\?["']?([^}$`\\"']*)/g;
/** The file's name at the end of `./lib.sh` or `"$dir/lib.sh"`. */
const FILE_NAME = /([\w.-]+)["']?$/;

export type ShellNode = Code | Value | Block;

/** A subshell whose status the code looks at. It may be meant to fail. */
export interface Probe {
  node: ShellNode;
  /** Some code that holds the subshell. */
  code: string;
}

export interface Survey {
  /** Each `${name:?message}`. */
  required: { name: string; message: string }[];
  probes: Probe[];
  /** The node that defines each function. */
  functions: Map<string, ShellNode>;
  /** The names of the files that it sources, without their folders. */
  libraries: Set<string>;
}

export function surveyOf({ active }: Template): Survey {
  const survey: Survey = { required: [], probes: [], functions: new Map(), libraries: new Set() };
  for (const node of active) {
    if (node.kind === "block" && node.command) continue;
    const code = withoutComments(node.code, "shell #");
    for (const { text } of functionsOf(code)) survey.functions.set(text, node);
    addCode(survey, node, code);
  }
  return survey;
}

function addCode(survey: Survey, node: ShellNode, code: string): void {
  const commands = commandsOf(code);
  commands.forEach((command, index) => {
    if (testsSubshell(command, commands[index + 1])) survey.probes.push({ node, code });
    if (testsSubstitution(command)) survey.probes.push({ node, code: code.slice(command.start, command.end) });

    const [name, file] = command.words.map(({ text }) => text);
    const library = name === "." || name === "source" ? FILE_NAME.exec(file ?? "")?.[1] : undefined;
    if (library) survey.libraries.add(library);

    for (const word of [...command.words, ...command.targets, ...command.documents]) {
      const bodies = substitutionsOf(word);
      for (const { text } of bodies) addCode(survey, node, text);
      const outside = bodies.reduce((text, body) => text.replace(body.text, ""), word.text);
      for (const [, name, message] of outside.matchAll(REQUIRED)) survey.required.push({ name, message });
    }
  });
}

/** As in `if ( … )` or `( … ) || …`. */
function testsSubshell(command: ShellCommand, next: ShellCommand | undefined): boolean {
  if (command.operator === "(") return command.words.length === 0 && isTested(command);
  return command.operator === ")" && next?.words.length === 0 && isTested(next);
}

/** As in `v=$( … ) || …`. */
function testsSubstitution(command: ShellCommand): boolean {
  const { words } = command;
  const onlyAssigns = words.every(({ text }) => ASSIGNMENT.test(text));
  return onlyAssigns && isTested(command) && words.some((word) => substitutionsOf(word).length > 0);
}
