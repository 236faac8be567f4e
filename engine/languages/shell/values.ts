/** What the grammar of a shell value says about it, and the commands that evaluate it. */

import type { Value } from "../../syntax/nodes.ts";
import { quoteWord } from "../../syntax/words.ts";
import { countBreaks } from "../../system/text.ts";
import { whereIs } from "../common.ts";
import type { ProgramContext } from "../language.ts";
import { partsInside, type Word, wordsOf } from "./lexer.ts";

const LIST = /^("?)(\$@|\$\{(?:@|\w+\[@\])\})\1$/;
const VARIABLE = /^\$(?:[A-Za-z_]\w*|\d|\{\w+\})$/;
/** Text, or an expansion that has a value whatever is unset. */
const CERTAIN = /^(?:[^$`"]|\$$|\$\{\w+:?[-+][\w ./*-]*\}$)/;
/** An expansion that fails only if its variable is unset under `set -u`. */
const TRIMMED = /^\$\{(?:#\w+|\w+(?:##?|%%?)[\w ./*-]*)\}$/;
/** Each reading of these may differ from the last. */
const CHANGING = /\b(?:S?RANDOM|LINENO|PIPESTATUS|_)\b/;
const COMMAND = /^(?:\$\((?!\()|`)/;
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

/** `sh` is bash on many systems. */
export function mayBeBash(flavour: string): boolean {
  return !["dash", "busybox", "zsh", "ksh", "mksh", "yash"].includes(flavour);
}

export function analyse(node: Value): Analysis {
  const words = wordsOf(node);
  const parts = words.flatMap((word) => word.parts).flatMap((part) => part[0] === '"' ? partsInside(part) : part);
  const open = parts.filter((part) => !CERTAIN.test(part));
  const sums = open.filter((part) => SUM.test(part));
  const isRead = (part: string): boolean => VARIABLE.test(part) || TRIMMED.test(part);
  return {
    words,
    isQuiet: open.every((part) => (isRead(part) || SUM.test(part)) && !CHANGING.test(part)),
    readsVariables: open.length > 0,
    numbers: sums.flatMap((part) => part.match(/[A-Za-z_]\w*/g) ?? []),
    mayFail: open.some((part) => !isRead(part) && !COMMAND.test(part) && !LIST.test(part) && !/^\$(?:.$|')/.test(part)),
    expansion: words.length === 1 && parts.length === 1 && (VARIABLE.test(parts[0]) || SUM.test(parts[0]))
      ? parts[0]
      : undefined,
  };
}

/** Writes commands that put a value into the variable `target`. In an assignment, nothing is split or globbed. */
export function writeAssignment(
  context: ProgramContext,
  node: Value,
  words: Word[],
  target: string,
  guarded: boolean,
): void {
  const { out, prefix, template, flavour } = context;
  // These shells turn `set -e` off inside `$( )`. bash can be told not to, but only since version 4.4.
  const resumes = flavour === "busybox" || mayBeBash(flavour);
  if (words.length === 0) out.statement(`${target}=`, node);
  words.forEach((word, index) => {
    let line = node.line + countBreaks(node.code, word.at);
    // In an assignment, most shells would join these by IFS.
    const list = LIST.exec(word.parts.join(""))?.[2];
    if (list) out.code(`${prefix}join "${list}"`, node, line);
    let before = index === 0 ? "" : `"$${target} "`;
    // zsh would look for a command after a bare `=` that comes first, or after an empty variable.
    const parts = word.parts.map((part) =>
      flavour === "zsh" && /^[\w./:,+=%-]/.test(part) ? part.replaceAll("=", "\\=") : part
    );
    const steps = template.strict ? inSteps(parts, resumes ? prefix : "") : [parts.join("")];
    for (const step of list ? [`$${prefix}r`] : steps) {
      const command = `${target}=${before}${step}`;
      // After a bad expansion, bash drops the whole command that it is in, and goes on.
      if (guarded && mayBeBash(flavour)) {
        out.code(`eval ${quoteWord(`${command}; ${prefix}done=1`)}`, node, line);
        out.statement(`${prefix}evaluated ${quoteWord(whereIs(node))}`, node);
      } else out.code(command, node, line);
      line += countBreaks(step);
      before = `"$${target}"`;
    }
  });
}

/**
 * A word in steps that each hold one command substitution at most, since an assignment has the status of its last.
 * With `prefix`, each substitution turns `set -e` on again.
 */
function inSteps(parts: string[], prefix: string): string[] {
  const steps = [""];
  for (const part of parts) {
    const quote = part[0] === '"' && part.length > 2 ? '"' : "";
    for (const inner of quote ? partsInside(part) : [part]) {
      const resumed = prefix ? inner.replace(/^(?:\$\((?!\(|\s*<)|`)/, `$&${prefix}resume && :; `) : inner;
      steps[steps.length - 1] += quote + resumed + quote;
      if (/\$\(|`/.test(inner)) steps.push("");
    }
  }
  return steps.filter((step) => step !== "");
}
