/** Finds code that dash can run in less of a process than it is due, with no way to tell. When in doubt, the answer is no. */

import { mentions, type Template } from "../../load/template.ts";
import { partEnd } from "./lexer.ts";

/** The shell's process id and flags, or code from elsewhere that may use them. */
const SEES_PROCESS = /\$\{?[$-]|\b(?:PPID|eval|alias)\b|(?<![^\s;&|(`])\.\s/;
/** An expansion that may assign, wherever it stands. */
const MAY_ASSIGN = /\$\{[^}]*=|\$\(\([^]*=/;
const OPERATOR = /&&|\|\|?|[<>]&|[;\n<>]/y;
/** Words after which a command starts. */
const LEADERS = new Set("! if then elif else while until do".split(" "));
/** The built-in commands that can change the shell or show it, and the grammar that is not followed here. */
const SPECIAL = new Set(
  (". alias bg case cd chdir command eval exec exit export fc fg getopts hash jobs kill local read readonly return " +
    "set shift times trap type ulimit umask unalias unset wait").split(" "),
);

/** Whether a page can run in a subshell of another shell, in place of a new one. */
export function suitsSubshell(template: Template): boolean {
  return !mentions(template, SEES_PROCESS);
}

/** Without code tags or flags, no function, alias, trap or option can give a command another meaning. */
export function hasPristineShell({ active, shell, strict, syntax }: Template): boolean {
  return !strict && syntax !== "esh" && shell.length === 1 && active.every((node) => node.kind !== "code");
}

/**
 * If all that a block can change in a pristine shell is some variables: their names. With those made local, it needs
 * no subshell.
 */
export function assignedBy(code: string): string[] | undefined {
  if (MAY_ASSIGN.test(code) || code.includes("<<")) return undefined;
  const names = new Set<string>();
  let expects: "command" | "name" | "argument" = "command";
  for (let at = 0; at < code.length;) {
    OPERATOR.lastIndex = at;
    const operator = OPERATOR.exec(code)?.[0];
    if (operator || " \t".includes(code[at])) {
      // After a redirection that comes first, the command is yet to come.
      if (operator && /^[<>]/.test(operator) && expects !== "argument") return undefined;
      if (operator && !/^[<>]/.test(operator)) expects = "command";
      at += operator?.length ?? 1;
      continue;
    }
    const start = at;
    while (at < code.length && !" \t\n;&|<>()".includes(code[at])) at = partEnd(code, at, false);
    if (at === start || at > code.length || code[start] === "#") return undefined;
    const word = code.slice(start, at);
    const name = (expects === "name" ? /^([A-Za-z_]\w*)$/ : /^([A-Za-z_]\w*)=/).exec(word)?.[1];
    if (expects === "argument") continue;
    if (name) names.add(name);
    if (expects === "name") expects = "argument";
    else if (word === "for") expects = "name";
    else if (name || LEADERS.has(word)) continue;
    else if (/^(?:[A-Za-z_./][\w./-]*|[[:])$/.test(word) && !SPECIAL.has(word)) expects = "argument";
    else return undefined;
  }
  return [...names];
}
