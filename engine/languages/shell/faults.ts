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
const AT_LINE = /^(?:: (?:line )?\d+|:\d+|\[\d+\]): /;
/** A command such as `let` may fail without harm. */
const OF_COMMAND = /: (?:let|\(\(|\[\[?|test|printf|expr): /;
/** These name no line, or a wrong one. */
const LOSES_LINES = ["ksh", "mksh", "yash", "zsh"];

/** Gives a test of one line of standard error, after it has been made to name the template's files. */
export function faultTest(template: Template, flavour: string): (line: string) => string | undefined {
  const files = [...new Set(template.active.map(({ source }) => source.name))];
  const values = template.syntax === "esh" ? [] : template.active.filter((node) => node.kind === "value");
  const risky = values.filter((node) => analyse(node).mayFail || node.code.includes("$(("));
  const required = (template.strict ? template.active : risky).flatMap(({ code }) =>
    Array.from(code.matchAll(/\$\{(\w+):?\?/g), ([, name]) => `: ${name}: `)
  );

  /** The message from the template's name on. Some other output may have left its line unfinished. */
  function ownPart(line: string): string | undefined {
    if (files.some((file) => line.replace(/^[EW]: /, "").startsWith(file))) return line;
    const starts = files.map((file) => line.lastIndexOf(file));
    const found = starts.findIndex((at, index) => at >= 0 && AT_LINE.test(line.slice(at + files[index].length)));
    if (found >= 0) return line.slice(starts[found]);
    return flavour === "yash" && /^\S+: (?:parameter|arithmetic|\w+: )/.test(line) ? line : undefined;
  }
  /** bash and zsh name a sourced file in place of the template. */
  function isOfLibrary(line: string): boolean {
    return flavour === "zsh"
      ? /^[^:]+:\d+: (?!warning|error)/.test(line)
      : flavour === "bash" && /^[^:]+: line \d+: /.test(line);
  }
  function isOnRiskyLine(line: string): boolean {
    const [, file, number] = /^(.*?):(?: line)? ?(\d+):/.exec(line) ?? [];
    return risky.some(({ source, line, code }) =>
      source.name === file && +number >= line && +number < line + code.split("\n").length
    );
  }

  return (whole) => {
    const line = ownPart(whole) ?? (template.strict && isOfLibrary(whole) ? whole : undefined);
    if (line === undefined) return undefined;
    if (template.strict && UNSET.test(line)) return "a variable is not set (--strict)";
    const isBad = BAD_EXPANSION.test(line) && !OF_COMMAND.test(line);
    if (!isBad && !required.some((name) => line.includes(name))) return undefined;
    if (template.strict) return "a word cannot be expanded (--strict)";
    const isOfValue = LOSES_LINES.includes(flavour) ? risky.length > 0 : isOnRiskyLine(line);
    return isOfValue ? "a value cannot be evaluated" : undefined;
  };
}
