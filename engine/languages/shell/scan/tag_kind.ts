/** The kind of a shell tag. */

import type { TagKind } from "../../../load/alignment.ts";
import { wordSet } from "../../../system/text.ts";
import { Parser } from "./parser.ts";
import { type Command, compoundsAround, nameOf } from "./script.ts";

/** The commands that a shell has for its own state and its flow. */
const SILENT = wordSet(
  ": [ test true false break continue return exit shift set unset export local readonly declare typeset let read",
  "trap cd shopt setopt tpl_has",
);
const ENDS_BRANCH = /^;./;

export function shellTagKind(code: string): TagKind {
  const parser = new Parser();
  const { tokens, commands, expecting } = parser.read(code);
  if (ENDS_BRANCH.test(tokens[0]?.text ?? "")) return "branch";
  for (const { kind, words, operator, parent, compound } of commands) {
    if (parent.parent) continue;
    // With nothing to close, a parenthesis ends a pattern.
    if (kind === "close" && !compound) return words[0].text === ")" ? "branch" : "edge";
    if (kind === "keyword" && words[0].text !== "!") return words[0].text === "then" ? "edge" : "branch";
    if (ENDS_BRANCH.test(operator)) return "branch";
  }
  const continuesLoop = commands.some(({ parent }) => parent.opener === "do");
  if (parser.unclosed || continuesLoop || expecting === "operand") return "edge";
  return commands.some(prints) ? "text" : "silent";
}

function prints(command: Command): boolean {
  const name = nameOf(command);
  if (name === undefined || SILENT.has(name) || command.operator === "|" || command.pipeline.isCondition) return false;
  return !compoundsAround(command).some(({ isFunction, pipeline }) => isFunction || pipeline?.isCondition);
}
