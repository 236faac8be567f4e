/** The kind of a Ruby tag. */

import type { TagKind } from "../../load/alignment.ts";
import { skeletonOf } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";
import { isExpression, outsideBrackets } from "../codegen/statements.ts";

const BRANCH = /^\s*(?:else|elsif|when|in|rescue|ensure)\b/;
/** A line break ends a statement, unless an operator stands before it or a method after it. */
const JOINED_LINES = /(?<=[-+*/%=&,.\\]|\|\|)[ \t]*\n|\n(?=\s*&?\.)/g;
/** Not `range.end`, `:end`, `@end` or `end:`. Each of these words ends the statement before it. */
const BOUNDARY = /[;\n]|(?<![\w.:@$])(?:then|do|else|end)(?![\w?!:])/g;
/** It is followed by a condition or a list of values, and not by a statement. */
const OPENS_CONTROL = /^(?:if|unless|while|until|for|case)\b/;
const OPENS_LOOP = /^(?:while|until|for)\b/;
/** As in `def greet(name)` or `size = if big`. Not `def twice(n) = 2 * n`, which has no `end`. */
const OPENS_INERT = /^(?:def(?!.*\s=\s)|class|module)\b|=\s*(?:if|unless|while|until|case|begin)\b/;
const DECLARES = /^(?:def|alias|undef|next|break|redo|retry|return|raise|require|require_relative)\b/;

export function rubyTagKind(code: string): TagKind {
  const hidden = skeletonOf(tokenize(code));
  if (BRANCH.test(hidden)) return "branch";
  const outside = outsideBrackets(hidden)?.replace(JOINED_LINES, " ");
  if (outside === undefined) return "edge";

  /** For each construct that has opened in the tag: whether its statements count as the tag's own. */
  const open: boolean[] = [];
  let prints = false;
  let at = 0;
  for (const { 0: boundary, index } of `${outside};`.matchAll(BOUNDARY)) {
    let statement = outside.slice(at, index).trim();
    at = index + boundary.length;
    if (/^begin\b/.test(statement)) {
      open.push(true);
      statement = statement.slice("begin".length);
    }
    if (OPENS_CONTROL.test(statement)) open.push(true);
    else if (OPENS_INERT.test(statement)) open.push(false);
    else if (open.every(Boolean) && !BRANCH.test(statement)) prints ||= isExpression(statement, DECLARES);

    // The call that takes a block has been judged, as the statement before it.
    if (boundary === "do" && !OPENS_LOOP.test(statement)) open.push(false);
    if (boundary === "else" && open.length === 0) return "branch";
    if (boundary === "end" && open.pop() === undefined) return "edge";
  }
  if (open.length > 0) return "edge";
  return prints ? "text" : "silent";
}
