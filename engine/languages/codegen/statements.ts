/** What the kinds of tags in Python, Ruby, Perl and JavaScript have in common. All code here is a skeleton of tokens. */

import type { TagKind } from "../../load/alignment.ts";
import { depthChange } from "../scanner.ts";

/** `=`, `+=` or `<<=`, but not `==`, `<=`, `=>` or `=~`. */
const ASSIGNS = /(?:(?<![=!<>])|<<|>>)=(?![=>~])/;
/** `count++`, `--count` or `$name =~ s/a/b/` */
const CHANGES = /^(?:\+\+|--)|(?:\+\+|--)$|^\S+\s*=~\s*"+\w*$/;

/** The skeleton with a blank for each character between brackets. Gives nothing if the brackets do not pair up. */
export function outsideBrackets(skeleton: string): string | undefined {
  let depth = 0;
  let outside = "";
  for (const char of skeleton.split("")) {
    const change = depthChange(char);
    outside += Math.min(depth, depth + change) > 0 ? " " : char;
    if ((depth += change) < 0) return undefined;
  }
  return depth === 0 ? outside : undefined;
}

/**
 * Whether a simple statement is a call or another expression. `declares` matches the start of one that is a declaration
 * or a jump. What stands between the statement's brackets must be blank.
 */
export function isExpression(statement: string, declares: RegExp): boolean {
  const code = statement.trim();
  return code !== "" && !declares.test(code) && !ASSIGNS.test(code) && !CHANGES.test(code);
}

/** A language whose bodies stand in braces. Its patterns see only blanks between brackets. */
export interface BraceGrammar {
  /** The start of a tag that goes on with another branch: `} else {`. */
  branch: RegExp;
  /** What stands before a body, as `if (…)` does. It is sticky, as the next two are. */
  head: RegExp;
  /** A whole definition of a function or a class. */
  definition: RegExp;
  /** A simple statement, up to its end. */
  statement: RegExp;
  declares: RegExp;
}

export function kindInBraces(code: string, grammar: BraceGrammar): TagKind {
  const outside = outsideBrackets(code);
  if (grammar.branch.test(code)) return "branch";
  if (outside === undefined) return "edge";

  let kind: TagKind = "silent";
  let at = 0;
  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    const text = pattern.exec(outside!)?.[0];
    at += text?.length ?? 0;
    return text;
  }
  while (at < outside.length) {
    if (take(/[\s;]+/y) || take(grammar.definition)) continue;
    if (take(grammar.head)) {
      if (outside.slice(at).trim() === "") return "edge";
      continue;
    }
    const body = take(/\{\s*\}/y);
    const prints = body
      ? kindInBraces(code.slice(at - body.length + 1, at - 1), grammar) === "text"
      : isExpression(take(grammar.statement)!, grammar.declares);
    if (prints) kind = "text";
  }
  return kind;
}
