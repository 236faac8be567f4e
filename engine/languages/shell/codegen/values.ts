/** What the grammar of a shell value says about it, and the commands that evaluate it. */

import type { Value } from "../../../syntax/nodes.ts";
import { partsInside } from "../../../syntax/shell_parts.ts";
import { quoteWord } from "../../../syntax/words.ts";
import { countBreaks } from "../../../system/text.ts";
import { whereIs } from "../../common.ts";
import type { ProgramContext } from "../../language.ts";
import { commandSubstitutionsOf, type Excerpt, insertion, withEdits } from "../scan/commands.ts";
import { type Word, wordsOf } from "../scan/lexer.ts";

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
  words: Word[];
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

export function analyse(node: Value): Analysis {
  const known = analyses.get(node);
  if (known) return known;
  const words = wordsOf(node);
  const parts = words.flatMap((word) => word.parts).flatMap((part) => part[0] === '"' ? partsInside(part) : part);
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

function onlyReads(part: string): boolean {
  return VARIABLE.test(part) || TRIMMED.test(part);
}

function mayFail(part: string): boolean {
  return !onlyReads(part) && !COMMAND.test(part) && !LIST.test(part) && !SPECIAL.test(part);
}

/** Whether the code may hold a `$( )` or backquotes. */
export function hasSubstitution(code: string): boolean {
  return code.includes("$(") || code.includes("`");
}

/**
 * Writes commands that put a value into the variable `target`. In an assignment, nothing is split or globbed. With
 * `guarded`, a failure to expand the value stops the run in every shell.
 */
export function writeAssignment(
  context: ProgramContext,
  node: Value,
  words: Word[],
  target: string,
  guarded: boolean,
): void {
  const { out, prefix, template, flavour } = context;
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
    let line = node.line + countBreaks(node.code, word.at);
    // In an assignment, most shells would join these by IFS.
    const list = LIST.exec(word.parts.join(""))?.[2];
    if (list) out.code(`${prefix}join "${list}"`, node, line);
    const parts = list ? [`$${prefix}r`] : word.parts.map((part) => flavour === "zsh" ? withoutBareEquals(part) : part);
    let before = index === 0 ? "" : `"$${target} "`;
    for (const step of template.strict ? inSteps(parts) : [parts.join("")]) {
      const bodies = template.strict ? commandBodiesOf(step) : [];
      if (bodies.length === 0) {
        writeStep(`${target}=${before}${step}`, line);
      } else {
        const resumed = withEdits(step, bodies.map(({ start }) => insertion(start, `${prefix}resume && :; `)));
        const check = `${prefix}substituted "$?" ${where}`;
        writeStep(`${prefix}pause; ${target}=${before}${resumed}; ${check}`, line);
      }
      line += countBreaks(step);
      before = `"$${target}"`;
    }
  });
}

/** zsh would look for a command after a bare `=` that comes first, or after an empty variable. */
function withoutBareEquals(part: string): string {
  return /^[\w./:,+=%-]/.test(part) ? part.replaceAll("=", "\\=") : part;
}

function commandBodiesOf(word: string): Excerpt[] {
  return commandSubstitutionsOf({ text: word, start: 0, end: word.length });
}

/** A word in steps that each hold one command substitution at most, since an assignment has the status of its last. */
function inSteps(parts: string[]): string[] {
  const steps = [""];
  for (const part of parts) {
    const quote = part[0] === '"' && part.length > 2 ? '"' : "";
    for (const inner of quote ? partsInside(part) : [part]) {
      steps[steps.length - 1] += quote + inner + quote;
      if (hasSubstitution(inner)) steps.push("");
    }
  }
  return steps.filter((step) => step !== "");
}
