/**
 * Which variables a template's code can reach. This decides only whether keys of large data may be left out, so it
 * errs on one side: any construct that can compute a name or load other code is taken to reach them all.
 *
 * @module
 */

import type { Template } from "../../../load/template.ts";
import { environment, grantedWhole } from "../../../system/grants.ts";
import { wordSet } from "../../../system/text.ts";
import { Parser } from "../scan/parser.ts";
import {
  ASSIGNMENT,
  type Command,
  expandedBy,
  literalOf,
  nestedCommands,
  nestedParts,
  type ShellToken,
} from "../scan/script.ts";
import { parsed } from "../scan/template.ts";

export interface Reach {
  /** The code may get at a variable whose name it does not spell out. */
  computesNames: boolean;
  /** Every run of letters, digits and `_` in the code. */
  words: Set<string>;
  /** Variables whose values are evaluated as arithmetic, where a value that holds a name reaches that variable. */
  operands: Set<string>;
}

/** Commands that run other code, list variables, or change what later words mean. */
const OPEN_COMMANDS = wordSet(
  ". source alias autoload compgen emulate enable fc float integer let mapfile nameref readarray setopt shopt",
  "unsetopt vared zmodload zparseopts zstyle array foreach",
);
/** Wherever one of these stands, code may run that is not in sight. */
const OPEN_WORDS = /^(?:eval|all_?export|PS4|FPATH|fpath|parameters)$/i;
/** In zsh, a value that is assigned to one of these is code: `functions[f]=…`. */
const CODE_TABLES = wordSet("functions aliases galiases saliases");
/** Commands that run the command in their arguments. */
const WRAPPERS = wordSet("command builtin time noglob nocorrect coproc");
/** Commands that take `NAME` or `NAME=VALUE`, and that list variables when given none. */
const DECLARERS = wordSet("declare typeset local export readonly");
/** Their flags that neither list variables nor make references or numbers. */
const PLAIN_DECLARATION = /^-[aAgrx]+$|^--$/;
/** Commands whose arguments name variables to set. */
const SETTERS = wordSet("read getopts getln unset");
/** These evaluate their argument as arithmetic in some shells. */
const COUNTING_COMMANDS = wordSet("shift exit return break continue repeat");
const COMPARISONS = wordSet("-eq -ne -lt -le -gt -ge");
/** The shell fills these with text. */
const SHELLS_OWN = wordSet("REPLY OPTARG _");

/** In these, arithmetic never looks at the variable that a value names. */
const PLAIN_ARITHMETIC = ["dash", "yash"];
/** In these, `[` and `printf` take only numbers, not arithmetic. */
const PLAIN_NUMBERS = [...PLAIN_ARITHMETIC, "bash", "busybox"];
/** The flags of an interpreter that have no bearing on names: `-eu`, `-o pipefail`, and the `sh` of busybox. */
const PLAIN_FLAG = /^(?:[-+][efuoC]+|pipefail|errexit|nounset|--posix|a?sh)$/;

/** `${!name}`, `${(P)name}`, `${${name}}`, `${ command; }`, `$[…]`, `$~name`, `${name@P}`, `*(e:…:)`. */
const OPEN_EXPANSION = /\$\{[#^=]?(?:[!($~|"]|\s)|\$[[~]|@P\}|\(e\W/;
/** What follows the name in `${name:2:3}`, but not in `${name:-x}`. */
const SLICE = /\$\{[\w@*]+(?:\[[^\]]*\])?:(?![-=+?])([^}]*)/g;
/** What stands in the brackets of `name[i]`. */
const SUBSCRIPT = /[\w(]\[([^\]]*)/g;
/** `${name=…}` or `${name:=…}`. */
const DEFAULT_ASSIGNMENT = /\$\{(\w+):*=/g;
/** `$n`, `${n}` or `${n:-0}`, where nothing is joined to it to make a longer name. */
const LONE_VARIABLE = /(?<![\w}$)])\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)(?::?-\d+)?\})(?![\w$])/g;
/** `$#`, `$?`, `${#name}` or `$(tpl_count name)`, again with nothing joined to it. */
const LONE_NUMBER = /(?<![\w}$)])\$(?:[#?]|\{#\w+\}|\(tpl_count \w+\))(?![\w$])/g;
/** The `$` of `$(( … ))` that has nothing joined before it. */
const INNER_ARITHMETIC = /(?<![\w}$)])\$(?=\(\()/g;
/** A command that is a file, whatever its variables hold: `$TPL`, `"$dir"/tool`. */
const SURELY_A_FILE = /^"?\$\{?(?:TPL|SHELLCAT|ESH)\}?"?$|^"?\$\{?\w+\}?"?\/[\w./-]+"?$/;
const GLOB_OR_BRACES = /[*?]|\[.+\]|\{.+\}/;
/** A conversion of printf other than `%s`, as in `%5d`. */
const NUMERIC_FORMAT = /%[^%a-z]*[ac-z]*[acdefgiouxAEGX]|\*/;

export function reachOf(template: Template, flavour: string): Reach {
  const { commands, unclosed } = parsed(template);
  const scanner = new ReachScanner(flavour);
  for (const command of commands) scanner.scan(command);
  const texts = commands.flatMap(expandedBy).map(({ text }) => text.replaceAll("\\\n", ""));
  const words = new Set(texts.flatMap((text) => text.match(/\w+/g) ?? []));
  const hasOddFlags = !template.interpreter.slice(1).every((flag) => PLAIN_FLAG.test(flag));
  const mayInherit = flavour === "bash" || flavour === "sh";
  const inheritsCode = mayInherit && environment("BASH_ENV") !== undefined;
  const computesNames = scanner.computesNames() || hasOddFlags || inheritsCode || unclosed !== undefined;
  return { computesNames, words, operands: scanner.operands };
}

/** The names in tpl's own environment, as far as it may read them. */
export function inheritedNames(): string[] {
  return grantedWhole("env") ? Object.keys(Deno.env.toObject()) : [];
}

class ReachScanner {
  readonly operands = new Set<string>();
  #flavour: string;
  #isOpen = false;
  /** Variables to which the code may give something other than a number. */
  #texts = new Set(SHELLS_OWN);

  constructor(flavour: string) {
    this.#flavour = flavour;
  }

  computesNames(): boolean {
    return this.#isOpen || !this.operands.isDisjointFrom(this.#texts);
  }

  scan(command: Command): void {
    for (const word of expandedBy(command)) this.#scanExpansions(word);
    const isValue = command.node?.kind === "value" && !command.parent.parent;
    if (!isValue) this.#scanCommand(command);
  }

  #scanExpansions(word: ShellToken): void {
    const text = word.text.replaceAll("\\\n", "");
    if (OPEN_EXPANSION.test(text)) this.#isOpen = true;
    for (const [, name] of text.matchAll(DEFAULT_ASSIGNMENT)) this.#texts.add(name);
    for (const part of nestedParts(word.parts)) if (part.kind === "arithmetic") this.#scanArithmetic(part.text);
    const subscripts = this.#flavour === "dash" ? [] : text.matchAll(SUBSCRIPT);
    for (const [, expression] of [...text.matchAll(SLICE), ...subscripts]) this.#scanArithmetic(expression);
  }

  #scanArithmetic(expression: string): void {
    const withoutNumbers = expression.replaceAll('"', "").replace(LONE_NUMBER, "0").replace(INNER_ARITHMETIC, "");
    const rest = withoutNumbers.replace(LONE_VARIABLE, (_, plain?: string, braced?: string) => {
      this.operands.add(plain ?? braced!);
      return "0";
    });
    if (/[$`]/.test(rest)) this.#isOpen = true;
    if (PLAIN_ARITHMETIC.includes(this.#flavour)) return;
    for (const name of rest.match(/\b[A-Za-z_]\w*/g) ?? []) this.operands.add(name);
  }

  #scanCommand({ kind, words }: Command): void {
    const texts = words.map(({ text }) => text);
    if (kind === "open") {
      const hasList = texts[2] === "in";
      // The names in the head of `each` are given data, which the caller checks.
      if (texts[0] === "each" || (texts[0] === "for" && hasList && words.slice(3).every(isNumber))) return;
      // In zsh, `for f (a b) command` has its body in its head.
      if (texts.length > 2 && !hasList) this.#isOpen = true;
    }
    words.forEach((word) => this.#scanWord(word));
    if (kind === "test") this.#scanTest("[[", texts);
    const [first, ...rest] = kind === "simple" ? fromName(words) : [];
    if (first === undefined) return;
    const args = rest.map(({ text }) => text);
    const name = literalOf(first.parts);
    if (name === undefined ? !SURELY_A_FILE.test(first.text) : GLOB_OR_BRACES.test(first.text)) this.#isOpen = true;
    this.#scanTest(name, [first.text, ...args]);
    if (name !== undefined && this.#opens(name, args)) this.#isOpen = true;
  }

  /** A bare name may be that of a variable which the command sets, as in `read line`. */
  #scanWord(word: ShellToken): void {
    const [start, assigned] = ASSIGNMENT.exec(word.text) ?? [];
    const name = assigned ?? literalOf(word.parts)?.replace(/=.*/s, "");
    if (name === undefined) return;
    const definesCode = this.#flavour === "zsh" && assigned !== undefined && CODE_TABLES.has(assigned);
    if (OPEN_WORDS.test(name) || definesCode) this.#isOpen = true;
    if (start === undefined || !isNumberAfter(start, word)) this.#texts.add(name);
  }

  #scanTest(name: string | undefined, words: string[]): void {
    const isBracket = name === "[" || name === "test";
    const takesNumbers = isBracket && PLAIN_NUMBERS.includes(this.#flavour);
    const mayNameVariable = isBracket || ["[[", "printf", "print"].includes(name ?? "");
    words.forEach((word, index) => {
      const next = words[index + 1] ?? "";
      if (COMPARISONS.has(word) && !takesNumbers) this.#scanArithmetic(`${words[index - 1] ?? ""} ${next}`);
      if (word === "-v" && mayNameVariable && !isSpeltOut(next)) this.#isOpen = true;
    });
  }

  /** Whether the command with these arguments may compute a name or run other code. */
  #opens(name: string, args: string[]): boolean {
    if (OPEN_COMMANDS.has(name)) return true;
    if (name === "tpl_has" || name === "tpl_count" || SETTERS.has(name)) return !args.every(isSpeltOut);
    if (DECLARERS.has(name)) return args.length === 0 || !args.every(isPlainDeclaration);
    if (name === "set") return listsOrExports(args);
    if (name === "trap") return this.#trapOpens(args);
    const formatsNumbers = name === "printf" && (!isSpeltOut(args[0] ?? "") || NUMERIC_FORMAT.test(args[0] ?? ""));
    if (PLAIN_NUMBERS.includes(this.#flavour)) return false;
    if (formatsNumbers) this.#scanArithmetic(args.slice(1).join(" "));
    if (COUNTING_COMMANDS.has(name)) this.#scanArithmetic(args.join(" "));
    return name === "repeat";
  }

  #trapOpens(args: string[]): boolean {
    for (const arg of args) {
      if (/^'[^']*'$/.test(arg)) nestedCommands(new Parser().read(arg.slice(1, -1)).commands).forEach(this.scan, this);
      else if (!/^[\w:-]+$|^""$/.test(arg)) return true;
    }
    return false;
  }
}

/** The words of a command from its name on, without assignments and without words such as `command -p`. */
function fromName(words: ShellToken[]): ShellToken[] {
  const at = words.findIndex(({ text, parts }, index) => {
    const isFlagOfWrapper = index > 0 && /^-[p-]$/.test(text);
    return !ASSIGNMENT.test(text) && !WRAPPERS.has(literalOf(parts) ?? "") && !isFlagOfWrapper;
  });
  return at < 0 ? [] : words.slice(at);
}

function isNumber(word: ShellToken): boolean {
  return isNumberAfter("", word);
}

/** Whether what follows `start` in the word surely expands to a number, or to nothing. */
function isNumberAfter(start: string, { text, parts }: ShellToken): boolean {
  const bare = text.slice(start.length).replace(/^"(.*)"$/s, "$1");
  const isArithmetic = nestedParts(parts).some((part) => part.kind === "arithmetic" && part.text === bare);
  return isArithmetic || /^-?\d*$/.test(bare.replace(LONE_NUMBER, "0"));
}

/** Whether the word stands in the code as it will be used: `name` or `"name"`, but not `$name`, `na"me"` or `a{1,2}`. */
function isSpeltOut(word: string): boolean {
  return /^[\w-]*$|^'[^']*'$|^"[^"$`]*"$/.test(word);
}

function isPlainDeclaration(word: string): boolean {
  return /^[-+]/.test(word) ? PLAIN_DECLARATION.test(word) : ASSIGNMENT.test(word) || isSpeltOut(word);
}

/** `set` alone lists every variable, and after `set -a` each item of a loop is exported. */
function listsOrExports(args: string[]): boolean {
  const end = args.indexOf("--");
  const flags = end < 0 ? args : args.slice(0, end);
  return args.length === 0 || flags.some((flag) => !isSpeltOut(flag) || /^['"]?[-+]\w*[aA]/.test(flag));
}
