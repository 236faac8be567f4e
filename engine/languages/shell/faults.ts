/**
 * A subshell that cannot expand a word just ends, and a pipeline or an outer `$( )` drops its status. No shell can be
 * made to pass that on, so the shell's own message is taken as the evidence. Such a message starts with the temporary
 * path of the program and a line of it, which is why it is read before that path is replaced by the template's name.
 *
 * @module
 */

import type { Template } from "../../load/template.ts";
import type { Block, Code, Value } from "../../syntax/nodes.ts";
import { countBreaks } from "../../system/text.ts";
import type { Plan } from "../language.ts";
import { commandsOf, functionsOf, isTested, type ShellCommand, substitutionsOf } from "./commands.ts";
import { outlineOf } from "./outline.ts";
import { analyse } from "./values.ts";

const UNSET = [
  // port: unbound variable
  /^\S+: unbound variable$/,
  // port: parameter not set or null
  /^\S+: parameter (?:not set|null)(?: or null| or not set)?$/,
  // parameter `port' is not set
  /^parameter `\S+' is not set/,
];

const BAD_EXPANSION = [
  // 1/z: division by 0 (error token is "z")
  /\(error token is ".*"\)$/,
  // arithmetic expression: expecting primary: "1 +"
  /^arithmetic(?: expression:| syntax error|:)|: arithmetic syntax error$/,
  // Illegal number: abc
  /^Illegal number: /,
  // 1/z: divide by zero
  /(?:^|: )(?:divi\w+ by zero|zero divisor)$/,
  // bad math expression: operand expected at end of string
  /^(?:bad math expression|bad floating point constant|exponent less than|unrecognized modifier)/,
  // ${a b}: bad substitution
  /(?:^|: )(?:[Bb]ad substitution|bad array subscript|invalid indirect expansion|more tokens expected)$/,
  // 1x: bad number '1x'
  /: (?:bad number(?: '.*')?|substring expression.*)$/,
  // 1 +: unexpected 'end of expression'
  /: (?:unexpected '.*'|missing [)\]:])$/,
];

/** A command such as `let` may fail without harm. */
const OF_COMMAND = /^(?:let|\(\(|\[\[?|test|printf|expr|exit|return|shift|local|typeset|declare): /;

/** What follows the program's path: `: 3: `, `: line 3: `, `:3: `, `[3]: ` or `: eval: line 3: `. */
const AT_LINE = /^(?:: (?:eval: )?(?:line )?\d+|:\d+|\[\d+\]): /;
/** What may follow that: `eval: `, ksh's `greet: line 3: ` and `greet[3]: `, or the path again. */
const CALLERS = /^(?:eval: |\S+: line \d+: |\S+\[\d+\]: |\/.*\/main\.sh: )*/;
/** mksh marks its messages, and gives no line inside `eval`. */
const MKSH_MARK = /[EW]: /;
/** yash gives its own name, or that of `eval` or `.`, and no position. */
const YASH_START = /^(?:\S*sh|eval|\.): /;
/** zsh names the function that it is in, and a line of it after the first: `greet:2: `. */
const ZSH_FUNCTION = /^([\w-]+|\(eval\))(?::\d+)?: /;
/** bash and zsh name a sourced file: `./lib.sh: line 3: `, `./lib.sh:3: `. */
const IN_LIBRARY: Record<string, RegExp> = { bash: /^([^:]+): line \d+: /, zsh: /^([^:]+)(?::\d+)?: / };
/** The start of a rewritten message: `t.sc: 3:`, `t.sc: line 3:` or `t.sc:3:`. */
const POSITION = /^(.*?):(?: line)? ?(\d+):/;
/** These name no line, or a wrong one. */
const LOSES_LINES = ["ksh", "mksh", "yash", "zsh"];
/** `${port:?is needed}`, with as much of the message as is plain text. */
const REQUIRED = /\$\{(\w+):?\?["']?([^}$`\\"']*)/g;

type Active = Code | Value | Block;

/** A message of the template's shell about a word that it could not expand. */
interface Complaint {
  /** The message without its position. */
  text: string;
  isUnset: boolean;
}

export class FaultFinder {
  /** Why the run has failed, even if its status is 0. */
  fault: string | undefined;
  #plan: Plan;
  #template: Template;
  #paths: string[];
  /** How the messages of `${name:?message}` start. */
  #required: string[] = [];
  /** The code that looks at the status of a subshell, and so may have meant it to fail. */
  #probes = new Set<Active>();
  /** The complaints whose rewritten line, which has their position in the template, is still to come. */
  #complaints: Complaint[] = [];

  /** `folder` holds the program. */
  constructor(plan: Plan, folder: string) {
    this.#plan = plan;
    this.#template = plan.template;
    const blocks = plan.calls.values().filter(({ command }) => !command || plan.template.strict);
    this.#paths = ["main.sh", ...blocks.map(({ file }) => file)].map((file) => `${folder}/${file}`);
    for (const node of plan.template.active) {
      if (node.kind !== "block" || !node.command) this.#survey(node, node.code);
    }
  }

  /** Takes a line of standard error as it was written. */
  readRaw(line: string): void {
    const text = this.#ownMessage(line) ?? this.#libraryMessage(line);
    if (text === undefined || this.fault) return;
    const isUnset = UNSET.some((pattern) => pattern.test(text));
    const isBad = BAD_EXPANSION.some((pattern) => pattern.test(text)) && !OF_COMMAND.test(text);
    const isRequired = this.#required.some((start) => text.startsWith(start)) && !text.endsWith("not found");
    if (!isUnset && !isBad && !isRequired) return;
    const complaint = { text, isUnset };
    if (this.#template.strict) this.fault = `${reasonFor(complaint)} (--strict)`;
    else this.#complaints.push(complaint);
  }

  /** Takes the same line once it names the template's files. */
  readRewritten(line: string): void {
    const index = this.#complaints.findIndex(({ text }) => line.endsWith(text));
    if (index < 0) return;
    const [complaint] = this.#complaints.splice(index, 1);
    const suspects = this.#nodesAt(line);
    const isOfValue = suspects.some((node) => this.#isRiskyValue(node));
    const isOfCode = this.#template.syntax === "tpl" && !suspects.some((node) => this.#probes.has(node));
    if (isOfValue && !complaint.isUnset) this.fault ??= "a value cannot be evaluated";
    else if (isOfCode || (isOfValue && this.#required.length > 0)) this.fault ??= reasonFor(complaint);
  }

  #survey(node: Active, code: string): void {
    const commands = commandsOf(code);
    commands.forEach((command, index) => {
      if (isProbe(command, commands[index + 1])) this.#probes.add(node);
      for (const word of [...command.words, ...command.targets, ...command.documents]) {
        const bodies = substitutionsOf(word);
        for (const { text } of bodies) this.#survey(node, text);
        const outside = bodies.reduce((text, body) => text.replace(body.text, ""), word.text);
        for (const [, name, message] of outside.matchAll(REQUIRED)) this.#required.push(`${name}: ${message}`);
      }
    });
  }

  /** The message without its position, if it comes from the template's shell. */
  #ownMessage(line: string): string | undefined {
    const { flavour } = this.#plan;
    // Other output may have left its line unfinished, so the path need not come first.
    const path = this.#paths.find((path) => line.includes(path));
    if (path !== undefined) {
      const [before, ...rest] = line.split(path);
      const after = rest.join(path);
      const position = AT_LINE.exec(after)?.[0] ?? (flavour === "mksh" && MKSH_MARK.test(before) ? ": " : undefined);
      return position && after.slice(position.length).replace(CALLERS, "");
    }
    if (flavour === "yash") return this.#namesTemplate(line) ? undefined : textAfter(YASH_START, line);
    const name = flavour === "zsh" ? ZSH_FUNCTION.exec(line)?.[1] : undefined;
    return name !== undefined && this.#isOwnFunction(name) ? textAfter(ZSH_FUNCTION, line) : undefined;
  }

  /** A sourced file cannot be told from a script that the template runs, so this counts only under `--strict`. */
  #libraryMessage(line: string): string | undefined {
    const { template, flavour } = this.#plan;
    const start = Object.hasOwn(IN_LIBRARY, flavour) ? IN_LIBRARY[flavour] : undefined;
    const mayHaveLibrary = template.strict && outlineOf(template, flavour).reach.computesNames;
    const isOfProgram = this.#namesTemplate(line) || this.#paths.some((path) => line.startsWith(path));
    return start && mayHaveLibrary && !isOfProgram ? textAfter(start, line) : undefined;
  }

  /** The shell does not know the template's name, so a line that starts with it is the template's own. */
  #namesTemplate(line: string): boolean {
    const { path, source } = this.#template;
    return [path, source.name].some((name) => line.startsWith(`${name}:`));
  }

  #isOwnFunction(name: string): boolean {
    return name === "(eval)" ||
      this.#template.active.some(({ code }) => functionsOf(code).some((defined) => defined.text === name));
  }

  /** The code that a rewritten message may be about. */
  #nodesAt(line: string): Active[] {
    const { active } = this.#template;
    const [, file, number] = POSITION.exec(line) ?? [];
    if (number === undefined || LOSES_LINES.includes(this.#plan.flavour)) return active;
    return active.filter((node) => {
      const lastLine = node.line + countBreaks(node.code) + Number(node.kind === "block");
      return file.endsWith(node.source.name) && Number(number) >= node.line && Number(number) <= lastLine;
    });
  }

  #isRiskyValue(node: Active): boolean {
    if (node.kind !== "value" || this.#template.syntax === "esh") return false;
    return analyse(node).mayFail || node.code.includes("$((");
  }
}

function reasonFor({ isUnset }: Complaint): string {
  return isUnset ? "a variable is not set" : "a word cannot be expanded";
}

function textAfter(start: RegExp, line: string): string | undefined {
  return start.test(line) ? line.replace(start, "") : undefined;
}

/** Whether the command tests a subshell, as in `if ( … )`, `( … ) || …` or `v=$( … ) || …`. */
function isProbe(command: ShellCommand, next: ShellCommand | undefined): boolean {
  const { words, operator } = command;
  if (operator === "(") return words.length === 0 && isTested(command);
  if (operator === ")") return next !== undefined && next.words.length === 0 && isTested(next);
  const onlyAssigns = words.length > 0 && words.every(({ text }) => /^\w+=/.test(text));
  return onlyAssigns && isTested(command) && words.some((word) => substitutionsOf(word).length > 0);
}
