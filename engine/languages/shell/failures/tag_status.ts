/**
 * A shell drops the status of a pipeline's earlier stages, and of a `$( )` among a command's words. Where that status
 * matters, a trap in the subshell reports it.
 *
 * In a region, each tag that ends with a status other than 0 is noted in the file of statuses, and the template goes on
 * as it would have. Under `--strict`, a failing command would end the subshell of `done | sort` and lose the rest of the
 * rows, so each compound command whose output is piped watches its own exit.
 *
 * @module
 */

import type { Code, Value } from "../../../syntax/nodes.ts";
import type { Place } from "../../../syntax/source.ts";
import { joinWords, quoteWord } from "../../../syntax/words.ts";
import { whereIs } from "../../common.ts";
import { type Edit, insertion } from "../../../syntax/tokens.ts";
import {
  bodyStart,
  type Command,
  type Compound,
  editableCommands,
  nameOf,
  type Script,
  substitutionsIn,
  variablesAtStart,
} from "../scan/script.ts";
import type { Template } from "../../../load/template.ts";

/** What a note would change, besides `$?`. */
const OF_LAST_COMMAND = ["PIPESTATUS", "pipestatus", "_"];
/** Braces would cut such a command in two. */
const PREFIXES = ["time", "coproc"];

/** The command that notes the status of the command before it, and leaves `$?` as it is. */
export function noteCommand(place: Place, prefix: string): string {
  return `${prefix}note ${joinWords([whereIs(place)])} && :`;
}

/** Whether the tag's last word completes a command. After a pattern of a `case`, `$?` is left from an earlier one. */
export function endsWithCommand({ expecting, last }: Script): boolean {
  const isPattern = last?.kind === "words" && last.parent.opener === "case";
  return expecting === "anything" && !isPattern && last?.kind !== "definition";
}

export function readsLastCommand(script: Script): boolean {
  return variablesAtStart(script).some((name) => OF_LAST_COMMAND.includes(name));
}

/** The edits that make the subshells in a tag report their status. */
export function statusEdits(node: Code | Value, script: Script, prefix: string): Edit[] {
  const trap = `trap ${quoteWord(noteCommand(node, prefix))} EXIT; `;

  function inCommands(commands: Command[]): Edit[] {
    return lastPipelineOf(commands).flatMap((stage) => {
      const isPiped = stage.operator === "|" && !PREFIXES.includes(nameOf(stage) ?? PREFIXES[0]);
      return [...isPiped ? [insertion(stage.start, `{ ${trap}`), insertion(stage.end, "; }")] : [], ...inWords(stage)];
    });
  }

  function inWords({ words }: Command): Edit[] {
    return substitutionsIn(words.flatMap(({ parts }) => parts)).flatMap((part) => {
      // Between backquotes, a backslash means something else.
      if (part.text[0] === "`" && /[\\`]/.test(trap + part.text.slice(1, -1))) return [];
      return [insertion(bodyStart(part), trap), ...inCommands(part.commands!)];
    });
  }

  return node.kind === "code" ? inCommands(script.commands) : script.commands.flatMap(inWords);
}

/** The stages of the pipeline that the commands end with, or that feeds the loop which they open. */
function lastPipelineOf(commands: Command[]): Command[] {
  const last = commands.at(-1);
  const endsHead = last?.kind === "keyword" && ["do", "in"].includes(last.words[0].text);
  const pipeline = endsHead ? last.parent.pipeline : last?.pipeline;
  if (!pipeline || pipeline.isTested || last?.operator === "&") return [];
  return commands.filter((command) => command.pipeline === pipeline && ["simple", "open"].includes(command.kind));
}

/** Before 0.5.12-10 in Debian, dash has no `pipefail`, and a program for `sh` may meet dash. */
export function needsPipeWatch({ strict, syntax }: Template, flavour: string): boolean {
  return strict && syntax === "tpl" && (flavour === "dash" || flavour === "sh");
}

export function pipeEdits(script: Script, prefix: string): Edit[] {
  return editableCommands(script).flatMap(({ kind, compound, start, end }) => {
    if (!compound || !isPiped(compound)) return [];
    if (kind === "open") return insertion(start, `{ trap '${prefix}cut_short "$?"' EXIT; `);
    return insertion(end, `; ${prefix}completed && :; }`);
  });
}

/** An include may stand in several places, so both ends must be in one file. `set -e` does not apply in a test. */
function isPiped({ opening, closing, pipeline, isFunction }: Compound): boolean {
  const isWhole = opening !== undefined && opening.node?.source === closing?.node?.source;
  return isWhole && closing?.operator === "|" && !pipeline?.isTested && !isFunction;
}
