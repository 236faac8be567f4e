/** As much of the shell's grammar as tpl needs: the words of a value, and how a code tag starts and ends. */

import { FILTERS } from "../../../syntax/filters.ts";
import type { Value } from "../../../syntax/nodes.ts";
import { partEnd, stretchesOf } from "../../../syntax/shell_parts.ts";
import { errorAt } from "../../../syntax/source.ts";

/** What ends just before a command: an operator, a bracket or a word such as `then`. */
const COMMAND_START = String.raw`(?:^|[\n;&|(){]|\b(?:then|do|else)\s)\s*`;
/** `;;` or `case $x in` at the end. */
const ENDS_BEFORE_PATTERN = new RegExp(String.raw`(?:;;&?|;[&|]|${COMMAND_START}case\s+[^\n;]+\sin)$`);
/** `{`, `(`, `then`, `do` or `else` at the end. */
const ENDS_BEFORE_BODY = /(?:[({]|(?:^|[\s;&)}])(?:then|do|else))$/;
/** `&&`, `||` or a pipe at the end. */
const ENDS_BEFORE_OPERAND = /(?:&&|\||\|&)$/;
/** `list=(a b`, which a later tag must close. */
const OPENS_ARRAY = /=\([^)]*$/;
/** `| quote`, as a filter is written in Jinja and Helm. */
const PIPED_WORD = /^\|\s*(\w+)/;
/** `<<`, but not `<<<` or `<<=`. */
const HERE_OPERATOR = /(?<!<)<<(?![<=])/;
/** In `(( … ))` and `[ … ]`, that is a shift. */
const ARITHMETIC = /\(\([^]*?\)\)|\[.*\]/g;
/** `<<END` or `<<-'END'`. */
const HERE_START = /(?<!<)<<-?[ \t]*\\?(["']?)([A-Za-z_][\w.-]*)\1(?![^\s;&|<>)])/g;
/** A value may end in a semicolon. */
const LAST_SEMICOLON = /;\s*$/y;
/** How much of a tag's end says what the shell expects next. */
const TELLING_END = 300;

/** What the shell expects after a piece of code. */
export type Expecting = "anything" | "body" | "operand" | "pattern" | "elements";

/** Code without its comments and here-documents, and with one letter for each quoted string or expansion that closes. */
export function skeletonOf(whole: string): string {
  const code = whole.trimEnd();
  let skeleton = "";
  for (const { kind, start, rest } of stretchesOf(code)) {
    if (kind === "bare") skeleton += code[start];
    else if (kind === "here-document") skeleton += skeletonOf(rest!);
    else if (kind === "quoted" && !code.startsWith("\\\n", start)) skeleton += "q";
  }
  return skeleton.trim();
}

/** The offset of each character that is outside quotes, expansions, comments and here-documents. */
export function bareOffsets(code: string): IteratorObject<number> {
  return stretchesOf(code).filter(({ kind }) => kind === "bare").map(({ start }) => start);
}

/** The same, and also within each `$( )`. */
export function* commandOffsets(code: string, from = 0): Generator<number> {
  for (const { kind, start, end } of stretchesOf(code)) {
    if (kind === "bare") yield from + start;
    if (kind !== "quoted") continue;
    const quoted = code[start] === '"';
    for (let at = start + Number(quoted); at < end - Number(quoted);) {
      const past = partEnd(code, at, quoted);
      const isCommand = code.startsWith("$(", at) && code[at + 2] !== "(";
      if (isCommand) yield* commandOffsets(code.slice(at + 2, past - 1), from + at + 2);
      at = past;
    }
  }
}

/** The word of a here-document that does not end in `code`. It would swallow the rest of the program. */
export function openHereDocument(code: string, skeleton: string): string | undefined {
  if (!skeleton.includes("<<") || !HERE_OPERATOR.test(skeleton.replace(ARITHMETIC, ""))) return undefined;
  const words = Array.from(code.matchAll(HERE_START), (match) => match[2]);
  const lines = code.trimEnd().split(/\n\t*/);
  return words.some((word) => lines.includes(word)) ? undefined : words[0];
}

export function expectingAfter(skeleton: string, before: Expecting): Expecting {
  const end = skeleton.slice(-TELLING_END);
  const staysInArray = before === "elements" && !skeleton.includes(")");
  if (OPENS_ARRAY.test(end) || staysInArray) return "elements";
  if (ENDS_BEFORE_PATTERN.test(end)) return "pattern";
  if (ENDS_BEFORE_OPERAND.test(end)) return "operand";
  return ENDS_BEFORE_BODY.test(end) ? "body" : "anything";
}

/** Whether the code starts by ending a body, which must not be empty. */
export function endsBody(skeleton: string): boolean {
  return /^(?:[)}]|(?:fi|done|else|elif)(?![^\s;&|<>)]))/.test(skeleton);
}

/** Whether the code completes the head of a compound command, as `do` does after `for x in a b`. */
export function completesHead(skeleton: string): boolean {
  return /^(?:then|do|in)(?![^\s;&|<>)])/.test(skeleton);
}

/** Whether the code goes on with a compound command that an earlier tag opened. */
export function continues(skeleton: string): boolean {
  return endsBody(skeleton) || /^(?:[;&|{(]|(?:then|do|esac|in)(?![^\s;&|<>)]))/.test(skeleton);
}

/** A word of a value, as the parts that it is written in: quoted strings, expansions and single characters. */
export interface Word {
  parts: string[];
  /** Where it starts in the value's code. */
  at: number;
}

export function wordsOf(node: Value): Word[] {
  const { code } = node;
  const words: Word[] = [];
  let word: Word | undefined;
  let at = 0;
  while (at < code.length && !isLastSemicolon(code, at)) {
    if (!word && code[at] === "#") {
      at = `${code}\n`.indexOf("\n", at);
    } else if (code.startsWith("\\\n", at)) {
      at += 2;
    } else if (" \t\r\n".includes(code[at])) {
      word = undefined;
      at += 1;
    } else {
      const part = partOfValue(node, at);
      if (!word) words.push(word = { parts: [], at });
      word.parts.push(part);
      at += part.length;
    }
  }
  return words;
}

function isLastSemicolon(code: string, at: number): boolean {
  LAST_SEMICOLON.lastIndex = at;
  return LAST_SEMICOLON.test(code);
}

function partOfValue(node: Value, at: number): string {
  const { code } = node;
  if (";&|<>()".includes(code[at])) {
    const piped = PIPED_WORD.exec(code.slice(at))?.[1] ?? "";
    const hint = FILTERS.includes(piped) ? `write the filter as |> ${piped}` : "quote it, or put a command in $( )";
    throw errorAt(node, `a value is shell words, and '${code[at]}' is not part of a word`, { hint });
  }
  const end = partEnd(code, at, false);
  if (end > code.length) throw errorAt(node, "a quote or a bracket in this value never closes");
  return code.slice(at, end);
}
