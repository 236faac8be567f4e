/** What the tokenizer and the parser make of a piece of shell code, and the questions that many ask of that. */

import type { Block, Code, Value } from "../../../syntax/nodes.ts";
import type { Token } from "../../../syntax/tokens.ts";

export type ShellNode = Code | Value | Block;

/** The start of `name=`, `name+=` or `name[i]=`. */
export const ASSIGNMENT = /^([A-Za-z_]\w*)(?:\[.*?\])?\+?=/s;

/** A piece of a word. A `group` is the `(a|b)` of a pattern, or the `[i]` of an assignment. */
export interface Part {
  kind: "text" | "escape" | "single" | "double" | "parameter" | "arithmetic" | "substitution" | "group";
  text: string;
  start: number;
  end: number;
  /** What stands between its quotes or brackets. A substitution has `commands` instead. */
  parts: Part[];
  commands?: Command[];
  /** The name of a parameter: `port` in `${port:-80}`, and `?` in `$?`. */
  name?: string;
  unclosed?: true;
}

export interface ShellToken extends Token {
  /** Those of a word, or of a here-document whose delimiter has no quotes. */
  parts: Part[];
  /** The code ends inside it. */
  unclosed?: true;
  /** For a delimiter, its here-document. */
  document?: ShellToken;
}

/** A tag may hold any part of a compound command, so each reserved word is a command here, and there is no tree. */
export interface Command {
  /**
   * - `open`: `if`, `{`, `(`, or a head such as `for x in a b`.
   * - `keyword`: `then`, `do`, `else`, `elif` or `!`.
   * - `close`: `fi`, `done`, `esac`, `}` or `)`, with the redirections after it.
   * - `test`: `[[ … ]]` or `(( … ))`.
   * - `definition`: `name()` or `function name`. Its last word is the name.
   * - `words`: a pattern of a `case`, the elements of an array, or a value.
   * - `rest`: what follows a `$( )` that an earlier tag has opened.
   */
  kind: "simple" | "open" | "keyword" | "close" | "test" | "definition" | "words" | "rest";
  node: ShellNode | undefined;
  words: ShellToken[];
  /** The words that it expands, but that are no arguments: mostly the targets of redirections. */
  targets: ShellToken[];
  start: number;
  end: number;
  /** The operator that ends it. At the end of the code it is empty. */
  operator: string;
  pipeline: Pipeline;
  /** It follows `|`, `&&` or `||`. */
  isOperand: boolean;
  /** What it stands in. */
  parent: Compound;
  /** What it opens or closes. A closer that has no opener has none. */
  compound?: Compound;
}

export interface Pipeline {
  /** The stages. A compound command is there as its `open` and its `close`. */
  commands: Command[];
  /** The code looks at its status: it is a condition, follows `!`, or comes before `&&` or `||`. */
  isTested: boolean;
  isCondition: boolean;
}

/** A compound command or a command substitution. The outermost one stands for the whole program. */
export interface Compound {
  opener: string;
  closer: string;
  parent?: Compound;
  /** The pipeline that it stands in. */
  pipeline?: Pipeline;
  opening?: Command;
  closing?: Command;
  /** It is the body of a function. */
  isFunction?: boolean;
}

/** What the shell expects next. Where that is `words`, as before a pattern of a `case`, no command can stand. */
export type Expecting = "anything" | "body" | "operand" | "words";

/** The code of one tag or block. */
export interface Script {
  /** Those inside a word are in the word's parts. */
  tokens: ShellToken[];
  commands: Command[];
  expecting: Expecting;
  /** The latest command, which may be inside a `$( )` that is still open. */
  last: Command | undefined;
  /** What no later tag can close: the opening quote of a string, or the delimiter of a here-document. */
  unclosed?: { quote: string } | { delimiter: string };
}

/** The parts and all that are nested in them, but not those in the commands of a substitution. */
export function nestedParts(parts: Part[]): Part[] {
  return parts.flatMap((part) => [part, ...nestedParts(part.parts)]);
}

/** All that the shell expands for a command: its words, its redirections and its here-documents. */
export function expandedBy({ words, targets }: Command): ShellToken[] {
  return [...words, ...targets.map((target) => target.document ?? target)];
}

export function partsOf(command: Command): Part[] {
  return expandedBy(command).flatMap(({ parts }) => nestedParts(parts));
}

/** The commands, each with those in its substitutions at any depth. */
export function nestedCommands(commands: Command[]): Command[] {
  return commands.flatMap((command) => [
    command,
    ...partsOf(command).flatMap((part) => nestedCommands(part.commands ?? [])),
  ]);
}

/** The parameters that the commands expand, in their substitutions too. */
export function parametersOf(commands: Command[]): Part[] {
  return nestedCommands(commands).flatMap(partsOf).filter(({ kind }) => kind === "parameter");
}

/** The variables that the commands read, in arithmetic too. */
export function variablesOf(commands: Command[]): string[] {
  return nestedCommands(commands).flatMap(partsOf).flatMap(({ kind, name, text }) =>
    kind === "arithmetic" ? text.match(/[A-Za-z_]\w*/g) ?? [] : name ?? []
  );
}

/** The variables that are read before any command of the script has changed `$?`. */
export function variablesAtStart({ commands }: Script): string[] {
  const first = commands.find(({ kind, words }) => kind !== "keyword" && !(kind === "open" && words.length === 1));
  return first ? variablesOf(commands.filter(({ pipeline }) => pipeline === first.pipeline)) : [];
}

/** The name of a simple command, which follows its assignments. */
export function nameOf({ kind, words }: Command): string | undefined {
  return kind === "simple" ? words.find(({ text }) => !ASSIGNMENT.test(text))?.text : undefined;
}

/** Whether any code may run as the words are expanded. `${ command; }` is a parameter with no name. */
export function hasSubstitution({ commands }: Script): boolean {
  return commands.flatMap(partsOf).some(({ kind, name }) => kind === "substitution" || (kind === "parameter" && !name));
}

/** The commands that tpl can add code to. Between backquotes, a backslash changes what that code would mean. */
export function editableCommands({ commands }: Script): Command[] {
  return nestedCommands(commands).filter((command) => !compoundsAround(command).some(({ opener }) => opener === "`"));
}

/** The compounds around a command, from the innermost on. */
export function compoundsAround({ parent }: Command | Compound): Compound[] {
  return parent ? [parent, ...compoundsAround(parent)] : [];
}

/** The substitutions that code can be added to. `$(<file)` reads its file only while it holds nothing else. */
export function substitutionsIn(parts: Part[]): Part[] {
  return nestedParts(parts).filter(({ text, commands, unclosed }) => {
    const onlyReads = commands?.[0]?.words.length === 0;
    return commands && !unclosed && !onlyReads && "$`".includes(text[0]);
  });
}

/** Where the commands of a substitution start. */
export function bodyStart({ text, start }: Part): number {
  return start + (text[0] === "`" ? 1 : 2);
}

/** What the parts stand for, if they hold no expansion: `eval` for `\eval` or `e"val"`. */
export function literalOf(parts: Part[]): string | undefined {
  const isLiteral = nestedParts(parts).every(({ kind, text }) => kind === "text" || !/^[$`]/.test(text));
  return isLiteral ? unquoted(parts) : undefined;
}

/** The parts without their quotes, and with nothing expanded. */
export function unquoted(parts: Part[]): string {
  return parts.map(({ kind, text, parts }) => {
    if (kind === "double") return unquoted(parts);
    if (kind === "single") return text.slice(text.indexOf("'") + 1, -1);
    return kind === "escape" ? text.slice(1).replace("\n", "") : text;
  }).join("");
}
