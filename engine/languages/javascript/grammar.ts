/** The names that JavaScript has its own use for, and the kind of each tag. */

import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/warnings.ts";
import type { TagKind } from "../../load/alignment.ts";
import { skeletonOf } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";
import { type BraceGrammar, kindInBraces } from "../codegen/statements.ts";

export const JAVASCRIPT_NAMES: OwnNames = {
  title: "JavaScript",
  kept: wordSet(
    "false null this true undefined",
    "arguments await break case catch class const continue debugger default delete do else enum eval export extends",
    "finally for function if implements import in instanceof interface let new package private protected public",
    "return static super switch throw try typeof var void while with yield",
  ),
  builtIns: wordSet("console crypto escape exports fetch global module navigator performance process require"),
  mapMethods: new Set(),
  member: (owner, key) => `${owner}.${key}`,
};

/** `if (…)` or `for await (…)` */
const TEST = /(?:if|for|for\s+await|while|switch|with|catch)\s*\(\s*\)/;
/** `else`, or `case 1:` */
const CLAUSE = /(?:else|do|try|catch|finally)(?![\w$])|(?:case\b[^:;]*|default\s*):/;
/** A line break ends a statement, unless an operator stands before it or after it. */
const JOINED_LINES = /[-+*/%=&|?:,.<>]\s*\n|\n\s*[*/%=&|?:,.<>]/;

const GRAMMAR: BraceGrammar = {
  branch: /^[\s}]*(?:break\b[\s;]*)?(?:else|catch|finally|case|default)(?![\w$])/,
  head: new RegExp(`${TEST.source}|${CLAUSE.source}`, "y"),
  definition: /(?:(?:async\s+)?function|class)(?![\w$])[^{]*\{\s*\}/y,
  statement: new RegExp(String.raw`(?:\+\+|--|${JOINED_LINES.source}|[^;\n])+`, "y"),
  declares: /^(?:const|let|var|break|continue|return|throw|delete|debugger)(?![\w$])/,
};

export function javascriptTagKind(code: string): TagKind {
  // The test of a `do` loop has no body after it.
  const whole = skeletonOf(tokenize(code)).replace(/^\s*do\b[^]*\)/, "$&;");
  return kindInBraces(whole, GRAMMAR);
}
