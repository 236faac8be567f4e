/** Finds plain blocks that cannot change the shell, and so need no subshell: `date +%A`, `ls | sort`, `echo $x`. */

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
const LONGEST = 4096;

/** Without code tags or flags, no function, alias, trap or option can give a simple command another meaning. */
export function hasPristineShell({ active, shell, strict, syntax }: Template): boolean {
  return !strict && syntax !== "esh" && !shell.some((word) => /^[-+]/.test(word)) &&
    active.every((node) => node.kind !== "code");
}

/** Anything that is not plainly a list of simple commands is taken to have state. */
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
