/** Shell code as a flat list of commands. A tag may hold any part of a compound command, so no tree is built. */

import { partEnd, partsInside } from "../../../syntax/shell_parts.ts";
import { wordSet } from "../../../system/text.ts";

/** As in `;;`, `&&`, `|` or a line break. */
const OPERATOR = /\n|;;&?|;[&|]?|&&|\|[|&]?|[()]|&(?!>)/y;
/** As in `2>&`, `>>` or `<<-`. The word after it is its target. */
const REDIRECTION = /\d*(?:<<<|<<-?|[<>]&|>[>|]|<>|[<>])|&>>?/y;
/** Blanks, a continued line, or a comment. */
const GAP = /(?:[ \t\r]|\\\n)+|#.*/y;
/** `<<` or `<<-`, but not `<<<`. */
const HERE_OPERATOR = /^\d*<<-?$/;
const ENDS_WORD = " \t\r\n;&|<>()";
/** The reserved words that may stand before a command, or alone. */
const KEYWORDS = wordSet("! { } if then elif else fi while until do done esac");

/** The start of `name=`, `name+=` or `name[i]=`. */
export const ASSIGNMENT = /^([A-Za-z_]\w*)(?:\[.*?\])?\+?=/s;
/** The code looks at the status of a command that follows one of these. */
const TESTS = wordSet("if elif while until !");
/** `function greet` or `greet()`. */
const FUNCTION = /\bfunction +([\w-]+)|(?<![\w-])([\w-]+) *\(\)/g;

/** Some of a piece of code, and where it lies in that. */
export interface Excerpt {
  text: string;
  start: number;
  end: number;
}

export interface ShellCommand {
  /** The reserved words that come first, as `then` and `!` do in `then ! grep x`. */
  keywords: Excerpt[];
  /** Its assignments, its name and its arguments. The head of a `for` or a `case` counts as such words. */
  words: Excerpt[];
  /** The targets of its redirections. */
  targets: Excerpt[];
  /** The text of its here-documents, except those with a quoted delimiter, in which nothing is expanded. */
  documents: Excerpt[];
  /** Where the part after the keywords starts, and where the whole command ends. */
  start: number;
  end: number;
  /** The operator that ends it. At the end of the code it is empty. */
  operator: string;
}

/** A change to a piece of code: `text` takes the place of a range, which may be empty. */
export type Edit = Excerpt;

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

/** The ranges must not overlap. Insertions at one place keep their order. */
export function withEdits(code: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += code.slice(copied, start) + text;
    copied = end;
  }
  return result + code.slice(copied);
}

/** The commands of `code`, but not those inside its words. */
export function commandsOf(code: string): ShellCommand[] {
  return new CommandReader(code).read();
}

/** Whether the code looks at the status of what follows this word. */
export function isTest(word: Excerpt | undefined): boolean {
  return word !== undefined && TESTS.has(word.text);
}

/** Whether the code itself looks at the command's status. */
export function isTested({ keywords, operator }: ShellCommand): boolean {
  return operator === "&&" || operator === "||" || keywords.some(isTest);
}

/** The name of each function that the code seems to define, and where its definition starts. */
export function functionsOf(code: string): Excerpt[] {
  return Array.from(code.matchAll(FUNCTION), (match) => ({
    text: match[1] ?? match[2],
    start: match.index,
    end: match.index + match[0].length,
  }));
}

/** The code inside each `$( )` and each pair of backquotes in a word, but not inside one another. */
export function substitutionsOf({ text, start }: Excerpt, quoted = false): Excerpt[] {
  const found: Excerpt[] = [];
  for (let at = 0; at < text.length;) {
    const end = closedPartEnd(text, at, quoted);
    const part = text.slice(at, end);
    const inside = (opener: number): Excerpt => ({
      text: part.slice(opener, -1),
      start: start + at + opener,
      end: start + end - 1,
    });
    if (part.startsWith("$((") || part.startsWith("${")) found.push(...substitutionsOf(inside(2), quoted));
    else if (part.startsWith("((")) found.push(...substitutionsOf(inside(1), quoted));
    else if (part.startsWith("$(")) found.push(inside(2));
    else if (part.length > 1 && part[0] === "`") found.push(inside(1));
    else if (part.length > 1 && part[0] === '"') found.push(...substitutionsOf(inside(1), true));
    at = end;
  }
  return found;
}

/** The substitutions that run commands. `$(<file)` runs none, and reads its file only while nothing is added to it. */
export function commandSubstitutionsOf(word: Excerpt): Excerpt[] {
  return substitutionsOf(word).filter(({ text }) => !text.trimStart().startsWith("<"));
}

/** What a word stands for, if it holds no expansion: `eval` for `\eval` or `e"val"`. */
export function literalOf(word: string, quoted = false): string | undefined {
  let literal = "";
  for (let at = 0; at < word.length;) {
    const part = word.slice(at, closedPartEnd(word, at, quoted));
    at += part.length;
    if (part[0] === "$" || part[0] === "`") return undefined;
    if (part[0] === '"' && partsInside(part).some((inner) => inner[0] === "$" || inner[0] === "`")) return undefined;
    if (part === "\\\n") continue;
    const isQuoted = part.length > 1 && (part[0] === '"' || part[0] === "'");
    literal += isQuoted ? part.slice(1, -1) : part.replace(/^\\/, "");
  }
  return literal;
}

/** A quote or a bracket that another tag closes counts as a plain character. */
function closedPartEnd(code: string, at: number, quoted: boolean): number {
  const end = partEnd(code, at, quoted);
  return end > code.length ? at + 1 : end;
}

class CommandReader {
  #code: string;
  #at = 0;
  #commands: ShellCommand[] = [];
  #command = emptyCommand();
  /** The here-documents that start after the current line. */
  #awaited: { delimiter: string; isQuoted: boolean; command: ShellCommand }[] = [];

  constructor(code: string) {
    this.#code = code;
  }

  read(): ShellCommand[] {
    while (this.#at < this.#code.length) this.#step();
    this.#endCommand("");
    return this.#commands;
  }

  #step(): void {
    if (this.#take(GAP)) return;
    const arithmetic = this.#takeArithmetic();
    if (arithmetic) return this.#addWord(arithmetic);
    const redirection = this.#take(REDIRECTION);
    if (redirection) return this.#addRedirection(redirection);
    const operator = this.#take(OPERATOR);
    if (!operator) return this.#addWord(this.#takeWord());
    this.#endCommand(operator.text);
    if (operator.text === "\n") this.#takeDocuments();
  }

  #take(pattern: RegExp): Excerpt | undefined {
    pattern.lastIndex = this.#at;
    return pattern.test(this.#code) ? this.#takeUpTo(pattern.lastIndex) : undefined;
  }

  #takeUpTo(end: number): Excerpt {
    const start = this.#at;
    this.#at = end;
    return { text: this.#code.slice(start, end), start, end };
  }

  /** `(( … ))` is one word, since `<<` and `|` mean something else inside it. */
  #takeArithmetic(): Excerpt | undefined {
    if (!this.#code.startsWith("((", this.#at)) return undefined;
    const length = partEnd(`$${this.#code.slice(this.#at)}`, 0, false) - 1;
    const end = this.#at + length;
    return end <= this.#code.length && this.#code.endsWith("))", end) ? this.#takeUpTo(end) : undefined;
  }

  #takeWord(): Excerpt {
    const code = this.#code;
    let end = this.#at;
    while (end < code.length && !ENDS_WORD.includes(code[end])) end = closedPartEnd(code, end, false);
    return this.#takeUpTo(end);
  }

  #addWord(word: Excerpt): void {
    const { keywords, words, targets } = this.#command;
    if (words.length === 0 && targets.length === 0 && KEYWORDS.has(word.text)) {
      keywords.push(word);
      this.#command.end = word.end;
    } else {
      words.push(word);
      this.#extend(word.start);
    }
  }

  #addRedirection(operator: Excerpt): void {
    this.#take(GAP);
    const target = this.#takeWord();
    this.#command.targets.push(target);
    this.#extend(operator.start);
    if (!HERE_OPERATOR.test(operator.text)) return;
    const delimiter = literalOf(target.text) ?? target.text;
    this.#awaited.push({ delimiter, isQuoted: delimiter !== target.text, command: this.#command });
  }

  #extend(start: number): void {
    if (this.#command.start < 0) this.#command.start = start;
    this.#command.end = this.#at;
  }

  #endCommand(operator: string): void {
    const command = this.#command;
    const isEmpty = command.end < 0;
    if (isEmpty && (operator === "\n" || operator === "")) return;
    if (isEmpty) command.end = this.#at - operator.length;
    if (command.start < 0) command.start = command.end;
    command.operator = operator;
    this.#commands.push(command);
    this.#command = emptyCommand();
  }

  #takeDocuments(): void {
    for (const { delimiter, isQuoted, command } of this.#awaited.splice(0)) {
      const lines = this.#code.slice(this.#at).split("\n");
      const last = lines.findIndex((line) => line.trim() === delimiter);
      if (last < 0) continue;
      const length = lines.slice(0, last + 1).join("\n").length;
      const document = this.#takeUpTo(Math.min(this.#at + length + 1, this.#code.length));
      if (!isQuoted) command.documents.push(document);
    }
  }
}

function emptyCommand(): ShellCommand {
  return { keywords: [], words: [], targets: [], documents: [], start: -1, end: -1, operator: "" };
}
