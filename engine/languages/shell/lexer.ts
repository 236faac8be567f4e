/** As much of the shell's grammar as tpl needs: the words of a value, and how a code tag starts and ends. */

import type { Value } from "../../syntax/nodes.ts";
import { errorAt } from "../../syntax/source.ts";

const HERE_DOCUMENT = String.raw`<<-?[ \t]*\\?(?<q>["']?)(?<end>[^\s"';&|<>()]+)\k<q>(?<rest>.*)\n[^]*?^\t*\k<end>$`;
const COMMENT = String.raw`(?<![^\s;&|(])#.*`;
const UNREAD = new RegExp(`${COMMENT}|${HERE_DOCUMENT}`, "my");
/** In a command substitution: what hides a parenthesis, and the words around the patterns of a `case`. */
const IN_COMMAND = new RegExp(String.raw`${COMMENT}|${HERE_DOCUMENT}|(?<![^\s;&|(])(?:case\s+\S+\s+in|esac)\b`, "my");

const COMMAND_START = String.raw`(?:^|[\n;&|(){]|\b(?:then|do|else)\s)\s*`;
const ENDS_BEFORE_PATTERN = new RegExp(String.raw`(?:;;&?|;[&|]|${COMMAND_START}case\s+[^\n;]+\sin)$`);
const ENDS_BEFORE_BODY = new RegExp(String.raw`(?:[({]|(?:^|[\s;&)}])(?:then|do|else))$`);

/** What the shell expects after a piece of code. */
export type Expecting = "anything" | "body" | "operand" | "pattern" | "elements";

/** Code without its comments and here-documents, and with one letter for each quoted string or expansion that closes. */
export function skeletonOf(whole: string): string {
  const code = whole.trimEnd();
  let skeleton = "";
  for (let at = 0; at < code.length;) {
    UNREAD.lastIndex = at;
    const unread = "#<".includes(code[at]) ? UNREAD.exec(code) : null;
    const end = unread ? UNREAD.lastIndex : "\\'\"`$".includes(code[at]) ? partEnd(code, at, false) : Infinity;
    if (unread) skeleton += skeletonOf(unread.groups?.rest ?? "");
    else if (end > code.length) skeleton += code[at];
    else if (!code.startsWith("\\\n", at)) skeleton += "q";
    at = end > code.length ? at + 1 : end;
  }
  return skeleton.trim();
}

/** The offset of each character that is outside quotes, expansions, comments and here-documents. */
export function* bareOffsets(code: string): Generator<number> {
  for (let at = 0; at < code.length;) {
    const end = "#<".includes(code[at]) ? matchEnd(UNREAD, code, at) : undefined;
    const past = end ?? ("\\'\"`$".includes(code[at]) ? partEnd(code, at, false) : Infinity);
    if (past > code.length) yield at++;
    else at = past;
  }
}

/** The same, and also within each `$( )`. */
export function* commandOffsets(code: string, from = 0): Generator<number> {
  let next = 0;
  for (const bare of [...bareOffsets(code), code.length]) {
    // What was stepped over is one or more parts, of which only these two can hold a command.
    for (let [at, quoted] = [next, false]; at < bare && !(!quoted && "#<".includes(code[at]));) {
      const end = code[at] === '"' ? at + 1 : partEnd(code, at, quoted);
      if (code[at] === '"') quoted = !quoted;
      else if (/^\$\((?!\()/.test(code.slice(at, at + 3))) {
        yield* commandOffsets(code.slice(at + 2, end - 1), from + at + 2);
      }
      at = end;
    }
    if (bare < code.length) yield from + bare;
    next = bare + 1;
  }
}

/** The word of a here-document that does not end in `code`. It would swallow the rest of the program. */
export function openHereDocument(code: string, skeleton: string): string | undefined {
  if (!skeleton.includes("<<") || !/(?<!<)<<(?![<=])/.test(skeleton.replace(/\(\([^]*?\)\)|\[.*\]/g, ""))) {
    return undefined;
  }
  const words = Array.from(
    code.matchAll(/(?<!<)<<-?[ \t]*\\?(["']?)([A-Za-z_][\w.-]*)\1(?![^\s;&|<>)])/g),
    (match) => match[2],
  );
  const lines = code.trimEnd().split(/\n\t*/);
  return words.some((word) => lines.includes(word)) ? undefined : words[0];
}

export function expectingAfter(skeleton: string, before: Expecting): Expecting {
  const end = skeleton.slice(-300);
  if (/=\([^)]*$/.test(end) || (before === "elements" && !skeleton.includes(")"))) return "elements";
  if (ENDS_BEFORE_PATTERN.test(end)) return "pattern";
  if (/(&&|\||\|&)$/.test(end)) return "operand";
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
  for (let at = 0; at < code.length;) {
    if (!word && code[at] === "#") at = `${code}\n`.indexOf("\n", at);
    else if (code.startsWith("\\\n", at)) at += 2;
    else if (" \t\r\n".includes(code[at])) [word, at] = [undefined, at + 1];
    else if (/^;\s*$/.test(code.slice(at, at + 80))) break;
    else {
      if (";&|<>()".includes(code[at])) {
        throw errorAt(node, `a value is shell words, and '${code[at]}' is not part of a word`, {
          hint: "quote it, or put a command in $( )",
        });
      }
      const end = partEnd(code, at, false);
      if (end > code.length) throw errorAt(node, "a quote or a bracket in this value never closes");
      if (!word) words.push(word = { parts: [], at });
      word.parts.push(code.slice(at, end));
      at = end;
    }
  }
  return words;
}

/** The parts inside a string in double quotes. */
export function partsInside(quoted: string): string[] {
  const parts: string[] = [];
  for (let at = 1; at < quoted.length - 1;) parts.push(quoted.slice(at, at = partEnd(quoted, at, true)));
  return parts;
}

const SIMPLE_PART = /\\[^]|`(?:[^`\\]|\\[^])*`|\$(?:[A-Za-z_]\w*|[\d@*#?$!-])|[\w./:,+=%-]+/y;
const SINGLE_QUOTED = /'[^']*'|\$'(?:[^'\\]|\\[^])*'/y;

function matchEnd(pattern: RegExp, code: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(code) ? pattern.lastIndex : undefined;
}

/** Where the part that starts at `at` ends: past the end of the code if it never closes. */
export function partEnd(code: string, at: number, quoted: boolean): number {
  const end = matchEnd(SIMPLE_PART, code, at) ?? (quoted ? undefined : matchEnd(SINGLE_QUOTED, code, at));
  if (end !== undefined) return end;
  if (code.startsWith("$(", at)) return commandEnd(code, at + 2);
  if (code.startsWith("${", at)) return closerEnd(code, at + 2, "}", quoted);
  if (code[at] === '"') return closerEnd(code, at + 1, '"', true);
  return "`\\".includes(code[at]) || (code[at] === "'" && !quoted) ? Infinity : at + 1;
}

function closerEnd(code: string, at: number, closer: string, quoted: boolean): number {
  while (at < code.length && code[at] !== closer) at = partEnd(code, at, quoted);
  return at + 1;
}

function commandEnd(code: string, at: number): number {
  const open: string[] = ["("];
  while (at < code.length) {
    const end = matchEnd(IN_COMMAND, code, at);
    if (code[at] === "(" || (end && code[at] === "c")) open.push(code[at]);
    else if (open.at(-1) === "c" ? end && code[at] === "e" : code[at] === ")") open.pop();
    at = end ?? partEnd(code, at, false);
    if (open.length === 0) return at;
  }
  return Infinity;
}
