/**
 * A subshell that cannot expand a word just ends, and a pipeline or an outer `$( )` drops its status. No shell can be
 * made to pass that on, so the shell's own message is taken as the evidence.
 *
 * @module
 */

import type { Template } from "../../load/template.ts";
import { analyse } from "./values.ts";

const UNSET = /: (?:\S+: (?:unbound variable|parameter (?:null or )?not set(?: or null)?)|parameter `\S+' is not set)$/;
const BAD_EXPANSION = new RegExp(
  [
    String
      .raw`\(error token is |arithmetic(?: expression| syntax error|:)|\d: Illegal number|divi\w+ by zero|zero divisor`,
    "bad (?:math expr|substitution|number|floating|array subscript)|exponent less than|more tokens expected",
    String
      .raw`unrecognized modifier|invalid indirect|substring expression|^W: \S+\]: .*: (?:unexpected '|missing [)\]:])`,
  ].join("|"),
  "i",
);
/** A command such as `let` may fail without harm. */
const OF_COMMAND = /: (?:let|\(\(|\[\[?|test|printf|expr): /;
/** These name no line, or a wrong one. */
const LOSES_LINES = ["ksh", "mksh", "yash", "zsh"];

/** Gives a test of one line of standard error, after it has been made to name the template's files. */
export function faultTest(template: Template, flavour: string): (line: string) => string | undefined {
  const files = [...new Set(template.active.map(({ source }) => source.name))];
  const risky = template.syntax === "esh"
    ? []
    : template.active.filter((node) => node.kind === "value" && analyse(node).mayFail);
  const required = risky.flatMap(({ code }) =>
    Array.from(code.matchAll(/\$\{(\w+):?\?/g), ([, name]) => `: ${name}: `)
  );

  /** bash and zsh name a sourced file in place of the template, and yash names neither. */
  function isShells(line: string): boolean {
    if (files.some((file) => line.replace(/^[EW]: /, "").startsWith(file))) return true;
    return flavour === "yash"
      ? /^\S+: (?:parameter|arithmetic|\w+: )/.test(line)
      : flavour === "zsh"
      ? /^[^:]+:\d+: /.test(line)
      : flavour === "bash" && /^[^:]+: line \d+: /.test(line);
  }
  function isOnRiskyLine(line: string): boolean {
    const [, file, number] = /^(.*?):(?: line)? ?(\d+):/.exec(line) ?? [];
    return risky.some(({ source, line, code }) =>
      source.name === file && +number >= line && +number < line + code.split("\n").length
    );
  }

  return (line) => {
    if (!isShells(line) || OF_COMMAND.test(line)) return undefined;
    if (template.strict && UNSET.test(line)) return "a variable is not set (--strict)";
    if (!BAD_EXPANSION.test(line) && !required.some((name) => line.includes(name))) return undefined;
    if (template.strict) return "a word cannot be expanded (--strict)";
    const isOfValue = LOSES_LINES.includes(flavour) ? risky.length > 0 : isOnRiskyLine(line);
    return isOfValue ? "a value cannot be evaluated" : undefined;
  };
}
