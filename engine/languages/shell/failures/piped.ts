/**
 * Under `--strict`, a failing command ends the subshell of `done | sort`, and the rest of the rows are lost. A shell
 * without `pipefail` drops that status. So each compound command whose output is piped watches its own exit.
 *
 * @module
 */

import type { Template } from "../../../load/template.ts";
import type { Code } from "../../../syntax/nodes.ts";
import { commandsOf, type Edit, type Excerpt, insertion, isTest, type ShellCommand } from "../scan/commands.ts";

/** The word that closes each kind of compound command. */
const CLOSERS = new Map([
  ["{", "}"],
  ["if", "fi"],
  ["while", "done"],
  ["until", "done"],
  ["for", "done"],
  ["each", "done"],
  ["case", "esac"],
]);
const CLOSING = new Set(CLOSERS.values());

type Edits = Map<Code, Edit[]>;

/** The word that opens a compound command. */
interface Opening {
  node: Code;
  word: Excerpt;
  /** The code looks at the command's status, so `set -e` does not apply in it. */
  isTested: boolean;
}

const known = new WeakMap<Template, Edits>();

/** dash has no `pipefail`, and a program for `sh` may meet dash. */
export function needsPipeWatch({ strict, syntax }: Template, flavour: string): boolean {
  return strict && syntax === "tpl" && (flavour === "dash" || flavour === "sh");
}

/** The edits for one tag. They are the same in each record of `--each`, but for the prefix. */
export function pipeEdits(node: Code, template: Template, prefix: string): Edit[] {
  const edits = known.get(template) ?? editsOfTemplate(template);
  known.set(template, edits);
  return (edits.get(node) ?? []).map((edit) => ({ ...edit, text: edit.text.replaceAll("_tpl_", prefix) }));
}

function editsOfTemplate({ active }: Template): Edits {
  const tags = active.filter((node) => node.kind === "code");
  if (!tags.some(({ code }) => code.includes("|"))) return new Map();
  const files = Map.groupBy(tags, ({ source }) => source);
  return new Map(files.values().flatMap(editsOfFile));
}

/** A file whose openers and closers do not pair up is left as it is. */
function editsOfFile(tags: Code[]): Edits {
  const edits: Edits = new Map(tags.map((node) => [node, []]));
  const open: Opening[] = [];
  for (const node of tags) {
    const commands = commandsOf(node.code);
    for (const [index, command] of commands.entries()) {
      const words = reservedWordsOf(command);
      for (const [place, word] of words.entries()) {
        if (CLOSERS.has(word.text)) open.push({ node, word, isTested: isTest(words[place - 1]) });
        if (!CLOSING.has(word.text)) continue;
        const opening = open.pop();
        if (!opening || CLOSERS.get(opening.word.text) !== word.text) return new Map();
        const isPiped = command.operator === "|" && word === words.at(-1);
        if (!isPiped || opening.isTested || endsInTest(commands.slice(index))) continue;
        edits.get(opening.node)!.push(insertion(opening.word.start, `{ trap '_tpl_cut_short "$?"' EXIT; `));
        edits.get(node)!.push(insertion(command.end, "; _tpl_completed && :; }"));
      }
    }
  }
  return open.length === 0 ? edits : new Map();
}

/** Whether `&&` or `||` follows the pipeline that these commands start with. */
function endsInTest(commands: ShellCommand[]): boolean {
  const last = commands.find(({ operator }) => operator !== "|");
  return last?.operator === "&&" || last?.operator === "||";
}

function reservedWordsOf({ keywords, words }: ShellCommand): Excerpt[] {
  const [first] = words;
  const isHead = first?.text === "for" || first?.text === "case" ||
    (first?.text === "each" && words.some(({ text }) => text === "in"));
  return isHead ? [...keywords, first] : keywords;
}
