/** What the grammar of a shell value says about it, and the commands that evaluate it. */

import type { Value } from "../../../syntax/nodes.ts";
import type { Template } from "../../../load/template.ts";
import { FILTERS } from "../../../syntax/filters.ts";
import { errorAt } from "../../../syntax/source.ts";
import { insertion, withEdits } from "../../../syntax/tokens.ts";
import { quoteWord } from "../../../syntax/words.ts";
import { countBreaks } from "../../../system/text.ts";
import { whereIs } from "../../common.ts";
import type { ProgramContext } from "../../language.ts";
import { bodyStart, nestedParts, type Part, type Script, type ShellToken, substitutionsIn } from "../scan/script.ts";
import { scriptOf } from "../scan/template.ts";

/** `$@`, `"${@}"` or `"${name[@]}"`. */
const LIST = /^("?)(\$@|\$\{(?:@|\w+\[@\])\})\1$/;
/** `$name`, `$1` or `${name}`. */
const VARIABLE = /^\$(?:[A-Za-z_]\w*|\d|\{\w+\})$/;
/** Text, or an expansion that has a value whatever is unset. */
const CERTAIN = /^(?:[^$`"]|\$$|\$\{\w+:?[-+][\w ./*-]*\}$)/;
/** An expansion that fails only if its variable is unset under `set -u`. */
const TRIMMED = /^\$\{(?:#\w+|\w+(?:##?|%%?)[\w ./*-]*)\}$/;
/** Each reading of these may differ from the last. */
const CHANGING = /\b(?:S?RANDOM|LINENO|PIPESTATUS|_)\b/;
/** The start of `$(date)`, or a backquote. */
const COMMAND = /^(?:\$\((?!\()|`)/;
/** `$?`, `$#` or `$'…'`. */
const SPECIAL = /^\$(?:.$|')/;
/** `0`, `12`, `n` or `$n`. */
const OPERAND = String.raw`\s*(?:0|[1-9]\d{0,8}|\$?[A-Za-z_]\w*)\s*`;
/** Arithmetic that cannot fail so long as its variables hold plain numbers. */
const SUM = new RegExp(String.raw`^\$\(\(${OPERAND}(?:[-+*]${OPERAND}|[/%]\s*[1-9]\d{0,8}\s*)*\)\)$`);

export interface Analysis {
  words: ShellToken[];
  /** It prints nothing and changes nothing, and can fail only as the next two members say. */
  isQuiet: boolean;
  /** It fails under `set -u` if a variable is unset. */
  readsVariables: boolean;
  /** The variables of its arithmetic. */
  numbers: string[];
  /** It may fail even without `set -u`. */
  mayFail: boolean;
  /** It is this one expansion, which can stand among a command's words. */
  expansion: string | undefined;
}

/** The records of `--each` share their nodes. */
const analyses = new WeakMap<Value, Analysis>();

/** `sh` is bash on many systems. */
export function mayBeBash(flavour: string): boolean {
  return !["dash", "busybox", "zsh", "ksh", "mksh", "yash"].includes(flavour);
}

export function analyse(node: Value, template: Template): Analysis {
  const known = analyses.get(node);
  if (known) return known;
  const words = wordsOf(node, scriptOf(node, template));
  const outer = words.flatMap((word) => word.parts);
  const parts = outer.flatMap((part) => part.kind === "double" ? part.parts : part).map(({ text }) => text);
  const open = parts.filter((part) => !CERTAIN.test(part));
  const sums = open.filter((part) => SUM.test(part));
  const isOnePart = words.length === 1 && parts.length === 1;
  const isExpansion = isOnePart && (VARIABLE.test(parts[0]) || SUM.test(parts[0]));
  const analysis = {
    words,
    isQuiet: open.every((part) => (onlyReads(part) || SUM.test(part)) && !CHANGING.test(part)),
    readsVariables: open.length > 0,
    numbers: sums.flatMap((part) => part.match(/[A-Za-z_]\w*/g) ?? []),
    mayFail: open.some(mayFail),
    expansion: isExpansion ? parts[0] : undefined,
  };
  analyses.set(node, analysis);
  return analysis;
}

/** Throws unless the value is only words. It may end in a semicolon. */
function wordsOf(node: Value, { tokens }: Script): ShellToken[] {
  const words = tokens.filter(({ kind }) => kind !== "comment" && kind !== "newline");
  if (words.at(-1)?.text === ";") words.pop();
  for (const [index, { kind, text, parts, unclosed, end }] of words.entries()) {
    // `<(…)`, `((…))` and the `(a|b)` of a pattern are parts of a word only in a command.
    const operator = kind === "word" ? parts.find((part) => /^[(<>]/.test(part.text))?.text : text.replace(/^\d+/, "");
    if (operator !== undefined) {
      const piped = operator === "|" ? words[index + 1]?.text : "";
      const hint = FILTERS.includes(piped) ? `write the filter as |> ${piped}` : "quote it, or put a command in $( )";
      throw errorAt(node, `a value is shell words, and '${operator[0]}' is not part of a word`, { hint });
    }
    const hasOpenBrace = nestedParts(parts).some((part) => part.text === "$" && node.code[part.end] === "{");
    if (unclosed || hasOpenBrace || node.code.slice(end) === "\\") {
      throw errorAt(node, "a quote or a bracket in this value never closes");
    }
  }
  return words;
}

function onlyReads(part: string): boolean {
  return VARIABLE.test(part) || TRIMMED.test(part);
}

function mayFail(part: string): boolean {
  return !onlyReads(part) && !COMMAND.test(part) && !LIST.test(part) && !SPECIAL.test(part);
}

/**
 * Writes commands that put a value into the variable `target`. In an assignment, nothing is split or globbed. With
 * `guarded`, a failure to expand the value stops the run in every shell.
 */
export function writeAssignment(
  context: ProgramContext,
  node: Value,
  words: ShellToken[],
  target: string,
  guarded: boolean,
): void {
  const { out, prefix, flavour } = context;
  const where = quoteWord(whereIs(node));

  function writeStep(command: string, line: number): void {
    // After a bad expansion, bash drops the whole command that it is in, and goes on.
    if (guarded && mayBeBash(flavour)) {
      out.code(`eval ${quoteWord(`${command}; ${prefix}done=1`)}`, node, line);
      out.statement(`${prefix}evaluated ${where}`, node);
    } else {
      out.code(command, node, line);
    }
  }

  if (words.length === 0) out.statement(`${target}=`, node);
  words.forEach((word, index) => {
    let line = node.line + countBreaks(node.code, word.start);
    // In an assignment, most shells would join these by IFS.
    const list = LIST.exec(word.text)?.[2];
    if (list) out.code(`${prefix}join "${list}"`, node, line);
    let before = index === 0 ? "" : `"$${target} "`;
    for (const { code, runs } of list ? [{ code: `$${prefix}r`, runs: false }] : stepsOf(word, context)) {
      const assignment = `${target}=${before}${code}`;
      writeStep(runs ? `${prefix}pause; ${assignment}; ${prefix}substituted "$?" ${where}` : assignment, line);
      line += countBreaks(code);
      before = `"$${target}"`;
    }
  });
}

/** Under `--strict`, each step ends with the part that `runs` commands, as an assignment has the status of its last. */
function stepsOf(word: ShellToken, { prefix, template, flavour }: ProgramContext): { code: string; runs: boolean }[] {
  const steps = [{ code: "", runs: false }];
  function add(part: Part, quote: string): void {
    const bodies = template.strict ? substitutionsIn([part]) : [];
    const edits = bodies.map((body) => insertion(bodyStart(body) - part.start, `${prefix}resume && :; `));
    // zsh would look for a command after a bare `=` that comes first, or after an empty variable.
    const isBare = flavour === "zsh" && part.kind === "text" && !quote;
    const step = steps.at(-1)!;
    step.code += quote + (isBare ? part.text.replaceAll("=", "\\=") : withEdits(part.text, edits)) + quote;
    step.runs = bodies.length > 0;
    if (template.strict && nestedParts([part]).some(({ commands }) => commands)) steps.push({ code: "", runs: false });
  }
  for (const part of word.parts) {
    const isSplit = template.strict && part.kind === "double" && part.parts.length > 0;
    if (isSplit) part.parts.forEach((inner) => add(inner, '"'));
    else add(part, "");
  }
  return steps.filter(({ code }) => code !== "");
}
