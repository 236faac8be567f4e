/**
 * Tells a shell's own message about a word that it could not expand from all else on standard error. Such a message
 * starts with the temporary path of the program and a line of it, so it is read before tpl rewrites that path.
 *
 * @module
 */

import type { Template } from "../../../load/template.ts";
import { basename } from "../../../system/paths.ts";
import type { Plan } from "../../language.ts";
import { outlineOf } from "../data/outline.ts";
import { type Command, compoundsAround, nameOf, nestedCommands, parametersOf, type ShellNode } from "../scan/script.ts";
import { parsed } from "../scan/template.ts";

const UNSET = [
  // port: unbound variable
  /^(\S+): unbound variable$/,
  // port: parameter not set or null
  /^(\S+): parameter (?:not set|null)(?: or null| or not set)?$/,
  // parameter `port' is not set
  /^parameter `(\S+)' is not set/,
];

/** `${a b}: bad substitution`, in any shell. */
const BAD_SUBSTITUTION = /(?:^|: )[Bb]ad substitution$/;

/** What else each shell says about a word. */
const BAD_EXPANSION: Record<string, RegExp[]> = {
  dash: [
    // arithmetic expression: expecting primary: "1 +"
    /^arithmetic expression: /,
    // Illegal number: abc
    /^Illegal number: /,
  ],
  busybox: [
    /^(?:arithmetic syntax error|divide by zero|exponent less than 0|malformed \?: operator)$/,
    /^Illegal number: /,
  ],
  bash: [
    // 1/z: division by 0 (error token is "z")
    /\(error token is ".*"\)$/,
    // n: invalid indirect expansion
    /: (?:bad array subscript|invalid indirect expansion|substring expression.*)$/,
  ],
  zsh: [
    // bad math expression: operand expected at end of string
    /^(?:bad math expression|bad floating point constant|unrecognized modifier|substring expression)/,
    /^division by zero$/,
  ],
  ksh: [
    // 1/z: divide by zero
    /: (?:divide by zero|more tokens expected|arithmetic syntax error|unbalanced parenthesis)$/,
    /: ':' expected for '\?' operator$/,
  ],
  mksh: [
    // 1x: bad number: Invalid argument
    /^\S+: bad number(?: '.*'|: [A-Z][a-z ]+)?$/,
    // 1 +: unexpected 'end of expression'
    /: (?:zero divisor|unexpected '.*'|missing [)\]:])$/,
  ],
  // arithmetic: division by zero
  yash: [/^arithmetic: /],
};

/** A command such as `let` may fail without harm. */
const OF_COMMAND = /^(?:let|\(\(|\[\[?|test|printf|expr|exit|return|shift|local|typeset|declare): /;

/** What follows the program's path: `: 3: `, `: line 3: `, `:3: `, `[3]: ` or busybox's `: ./lib.sh: line 3: `. */
const AT_LINE = /^(?:: (?:(?:[^:]+: )?line |[^\s:\d]+ )?\d+|:\d+|\[\d+\]): /;
/** What may follow that: `eval: `, `.: `, ksh's `greet: line 3: ` and `greet[3]: `, or the path again. */
const CALLERS = /^(?:eval: |\.: |\S+: line \d+: |\S+\[\d+\]: |\/.*\/main\.sh: )*/;
/** dash puts the path of a sourced file after the position: `./lib.sh: `. */
const DASH_LIBRARY = /^[^:]*\/[^:]*: /;
/** mksh marks its messages, and gives no line inside `eval`. */
const MKSH_MARK = /[EW]: /;
/** yash gives its own name, or that of `eval` or `.`, and no position. */
const YASH_START = /^(?:\S*\/sh|\S*yash|sh|eval|\.): /;
/** zsh names the function that it is in, and a line of it after the first: `greet:2: `. */
const ZSH_FUNCTION = /^([\w-]+|\(eval\))(?::\d+)?: /;
/** bash and zsh name a sourced file: `./lib.sh: line 3: `, `./lib.sh:3: `. */
const IN_LIBRARY = new Map([["bash", /^([^:]+): line \d+: /], ["zsh", /^([^:]+):\d+: /]]);
/** On the first line of a sourced function, zsh gives no number: `greet: port: parameter not set`. */
const ZSH_FIRST_LINE = /^[\w-]+: (?=\S+: parameter not set$)/;

export interface ExpansionError {
  /** The message without its position. */
  text: string;
  /** The variable that is not set, or that `${name:?message}` has refused. */
  name: string | undefined;
  isUnset: boolean;
}

export class ExpansionErrorReader {
  #template: Template;
  #flavour: string;
  #expected: Expectations;
  /** The files that the template's shell runs. */
  #paths: string[];
  #badExpansions: RegExp[];

  /** `folder` holds the program. */
  constructor({ template, flavour, calls }: Plan, folder: string, expected: Expectations) {
    this.#template = template;
    this.#flavour = flavour;
    this.#expected = expected;
    const blocks = calls.values().filter(({ command }) => !command || template.strict);
    this.#paths = ["main.sh", ...blocks.map(({ file }) => file)].map((file) => `${folder}/${file}`);
    // A named block may be in any shell.
    const hasOneShell = Object.hasOwn(BAD_EXPANSION, flavour) && calls.values().every(({ command }) => !command);
    const ofShell = hasOneShell ? BAD_EXPANSION[flavour] : Object.values(BAD_EXPANSION).flat();
    this.#badExpansions = [BAD_SUBSTITUTION, ...ofShell];
  }

  errorIn(line: string): ExpansionError | undefined {
    const text = this.#programMessage(line) ?? this.#unplacedMessage(line) ?? this.#libraryMessage(line);
    if (text === undefined) return undefined;
    const unset = UNSET.map((pattern) => pattern.exec(text)).find((match) => match !== null);
    if (unset) return { text, name: unset[1], isUnset: true };
    const required = this.#expected.required.find(({ name, message }) => text.startsWith(`${name}: ${message}`));
    if (required && !text.endsWith("not found")) return { text, name: required.name, isUnset: false };
    const isBad = this.#badExpansions.some((pattern) => pattern.test(text)) && !OF_COMMAND.test(text);
    return isBad ? { text, name: undefined, isUnset: false } : undefined;
  }

  /** What follows the program's path and a position. Other output may have left its line unfinished before that. */
  #programMessage(line: string): string | undefined {
    const path = this.#paths.find((path) => line.includes(path));
    if (path === undefined) return undefined;
    const at = line.indexOf(path);
    const after = line.slice(at + path.length);
    const isMarked = this.#flavour === "mksh" && MKSH_MARK.test(line.slice(0, at));
    const position = AT_LINE.exec(after)?.[0] ?? (isMarked ? ": " : undefined);
    if (position === undefined) return undefined;
    const text = after.slice(position.length).replace(CALLERS, "");
    return this.#flavour === "dash" ? text.replace(DASH_LIBRARY, "") : text;
  }

  /** yash never names the program, and zsh does not inside a function. */
  #unplacedMessage(line: string): string | undefined {
    if (this.#flavour === "yash") return textAfter(YASH_START, line);
    const name = this.#flavour === "zsh" ? ZSH_FUNCTION.exec(line)?.[1] : undefined;
    const isOwnFunction = name === "(eval)" || (name !== undefined && this.#expected.functions.has(name));
    return isOwnFunction ? textAfter(ZSH_FUNCTION, line) : undefined;
  }

  /**
   * A message from a sourced file looks like one from a script that the template runs. It counts if the template
   * sources a file of that name. Under `--strict`, it counts in any template that may load code.
   */
  #libraryMessage(line: string): string | undefined {
    const start = IN_LIBRARY.get(this.#flavour);
    if (!start || this.#namesTemplate(line)) return undefined;
    const file = start.exec(line)?.[1];
    if (file !== undefined && this.#expected.libraries.has(basename(file))) return textAfter(start, line);
    const mayLoadCode = this.#template.strict && outlineOf(this.#template, this.#flavour).reach.computesNames;
    if (!mayLoadCode) return undefined;
    return textAfter(start, line) ?? (this.#flavour === "zsh" ? textAfter(ZSH_FIRST_LINE, line) : undefined);
  }

  /** The shell does not know the template's name, so a line that starts with it is the template's own. */
  #namesTemplate(line: string): boolean {
    const { path, source } = this.#template;
    return [path, source.name, ...this.#paths].some((name) => line.startsWith(`${name}:`));
  }
}

function textAfter(start: RegExp, line: string): string | undefined {
  return start.test(line) ? line.replace(start, "") : undefined;
}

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
