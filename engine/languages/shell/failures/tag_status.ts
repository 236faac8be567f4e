/**
 * In a region, each tag that ends with a status other than 0 is noted in the stumbles file, and the template goes on
 * as it would have. A shell drops the status of a pipeline's earlier stages and of a `$( )` among a command's words,
 * so in a tag's last pipeline each of those subshells reports its own status, by a trap.
 *
 * @module
 */

import type { Code, Value } from "../../../syntax/nodes.ts";
import type { Place } from "../../../syntax/source.ts";
import { joinWords, quoteWord } from "../../../syntax/words.ts";
import { whereIs } from "../../common.ts";
import {
  commandsOf,
  commandSubstitutionsOf,
  type Edit,
  type Excerpt,
  insertion,
  isTested,
  type ShellCommand,
} from "../scan/commands.ts";

/** What follows one of these is an ordinary command. */
const STARTS_BODY = ["then", "else", "do", "{"];
/** As a first word, each of these starts something that braces would cut in two. */
const NOT_SIMPLE = ["for", "select", "case", "each", "function", "time", "coproc"];
/** What a note would change: `${PIPESTATUS[0]}`, `$pipestatus`, `$_`. */
const READS_LAST_COMMAND = /pipestatus|\$\{?_\b/i;

/** The command that notes the status of the command before it, and leaves `$?` as it is. */
export function noteCommand(place: Place, prefix: string): string {
  return `${prefix}note ${joinWords([whereIs(place)])} && :`;
}

/** Whether the tag's last word completes a command. After a pattern of a `case`, `$?` is left from an earlier one. */
export function endsWithCommand(code: string, startsWithPattern: boolean): boolean {
  const commands = commandsOf(code);
  if (commands.at(-1)?.operator !== ")") return true;
  const isInCase = startsWithPattern ||
    commands.some(({ words, operator }) => words[0]?.text === "case" || /^;./.test(operator));
  const opensFunction = commands.at(-1)!.words.length === 0;
  return !isInCase && !opensFunction;
}

export function readsLastCommand({ code }: Code | Value): boolean {
  return READS_LAST_COMMAND.test(code);
}

/** The edits that make the subshells in a tag report their status. */
export function stumbleEdits(node: Code | Value, prefix: string): Edit[] {
  const trap = `trap ${quoteWord(noteCommand(node, prefix))} EXIT; `;
  const whole = { text: node.code, start: 0, end: node.code.length };

  function inCode({ text, start }: Excerpt): Edit[] {
    const edits: Edit[] = [];
    for (const stage of lastPipelineOf(text)) {
      if (isSimpleStage(stage)) {
        edits.push(insertion(start + stage.start, `{ ${trap}`), insertion(start + stage.end, "; }"));
      }
      if (isTested(stage)) continue;
      edits.push(...stage.words.flatMap((word) => inWord({ ...word, start: start + word.start })));
    }
    return edits;
  }

  function inWord(word: Excerpt): Edit[] {
    return commandSubstitutionsOf(word).flatMap((body) => {
      const isBackquoted = node.code[body.start - 1] === "`";
      // Between backquotes, a backslash means something else.
      if (isBackquoted && /[\\`]/.test(trap + body.text)) return [];
      return [insertion(body.start, trap), ...inCode(body)];
    });
  }

  return node.kind === "code" ? inCode(whole) : commandsOf(node.code).flatMap(({ words }) => words.flatMap(inWord));
}

/** The stages of the pipeline that `code` ends with, or that feeds the loop which it opens. */
function lastPipelineOf(code: string): ShellCommand[] {
  const commands = commandsOf(code);
  // In a pattern or between `[[` and `]]`, a bar is no pipe.
  const mayHoldPattern = ({ operator, words }: ShellCommand): boolean =>
    operator === "(" || operator === ")" || words.some(({ text }) => text === "[[");
  if (commands.some(mayHoldPattern)) return [];
  const last = commands.at(-1);
  const opensLoop = last?.words.length === 0 && last.keywords.at(-1)?.text === "do";
  if (opensLoop) commands.pop();
  const stages = commands.slice(commands.slice(0, -1).findLastIndex(({ operator }) => operator !== "|") + 1);
  if (stages.length === 0) return [];
  const isContinued = ["&&", "||", "&"].includes(stages.at(-1)!.operator);
  return isTested(stages[0]) || isContinued ? [] : stages;
}

/** Whether it is a whole command whose output goes into a pipe. */
function isSimpleStage({ keywords, words, operator }: ShellCommand): boolean {
  const isOrdinary = keywords.every(({ text }) => STARTS_BODY.includes(text));
  return operator === "|" && isOrdinary && words.length > 0 && !NOT_SIMPLE.includes(words[0].text);
}
