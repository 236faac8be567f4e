/** Finds code that needs less of a process than it would get: a block with no subshell, a page with only that. */

import type { Template } from "../../load/template.ts";

const EXPANSION = String.raw`\$(?:\w+|\{\w+\}|\(\((?:[\w $*/%]|[-+](?![-+]))*\)\))`;
const COMMAND = /\s*([\w./-]+)(?![^\s;|&])/y;
const ARGUMENT_PART = new RegExp(
  String.raw`[\w \t%*+,./:=?@[\]-]+|'[^']*'|"(?:[^"\\$\x60]|${EXPANSION})*"|${EXPANSION}`,
  "y",
);
const SEPARATOR = /&&|\|\|?|[;\n]/y;

/** The reserved words and built-in commands of dash and busybox, less those that only print or test. */
const SPECIAL = new Set(
  (". alias bg break case cd chdir command continue do done elif else esac eval exec exit export fc fg fi for " +
    "function getopts hash history if in jobs kill let local read readonly return set shift source then times trap " +
    "type ulimit umask unalias unset until wait while").split(" "),
);
/** The shell's process id and flags, or code from elsewhere that may use them. */
const SEES_PROCESS = /\$\{?[$-]|\b(?:PPID|eval|alias)\b|(?<![^\s;&|(`])\.\s/;
const LONGEST = 4096;

/** Without code tags or flags, no function, alias, trap or option can give a simple command another meaning. */
export function hasPristineShell({ active, shell, strict, syntax }: Template): boolean {
  return !strict && syntax !== "esh" && !shell.some((word) => /^[-+]/.test(word)) &&
    active.every((node) => node.kind !== "code");
}

/** Whether nothing in the template could tell a subshell from a new shell. */
export function suitsSubshell({ active }: Template): boolean {
  return !active.some(({ code }) => SEES_PROCESS.test(code));
}

/** True of `date +%A` or `ls | sort`. Anything that is not plainly a list of simple commands may change the shell. */
export function isStateless(code: string): boolean {
  let at = 0;
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(code);
    if (match) at = pattern.lastIndex;
    return match;
  }
  const end = code.trimEnd().length;
  while (at < end && end <= LONGEST) {
    const name = take(COMMAND)?.[1];
    if (name === undefined || SPECIAL.has(name)) return false;
    while (take(ARGUMENT_PART));
    if (at < end && !take(SEPARATOR)) return false;
  }
  return at >= end;
}
