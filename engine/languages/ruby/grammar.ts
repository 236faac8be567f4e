/** The names that Ruby has its own use for, and the kind of each tag. */

import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/warnings.ts";
import type { TagKind } from "../../load/alignment.ts";
import { skeletonOf } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";
import { isExpression, outsideBrackets } from "../codegen/statements.ts";

export const RUBY_KEYWORDS: ReadonlySet<string> = wordSet(
  "BEGIN END __ENCODING__ __FILE__ __LINE__ __END__ alias and begin break case class def do else elsif end ensure",
  "false for if in module next nil not or redo rescue retry return self super then true undef unless until when",
  "while yield _1 _2 _3 _4 _5 _6 _7 _8 _9",
);

/** The program itself asks which constants exist. This list serves only the warning. */
const CONSTANTS = wordSet(
  "ARGF ARGV ENV STDERR STDIN STDOUT RUBY_ENGINE RUBY_PLATFORM RUBY_RELEASE_DATE RUBY_REVISION RUBY_VERSION",
  "Array Binding Class Complex Data Dir Encoding Exception Fiber File Float GC Gem Hash IO Integer Kernel Marshal Math",
  "Method Module Monitor Numeric Object Proc Process Queue Random Range Rational Regexp Set Signal String Struct",
  "Symbol Thread Time Warning",
);

export const RUBY_NAMES: OwnNames = {
  title: "Ruby",
  hasBareCalls: true,
  kept: new Set([...RUBY_KEYWORDS, ...CONSTANTS]),
  builtIns: wordSet("binding caller clone display exit freeze hash inspect itself methods object_id p print puts"),
  mapMethods: wordSet("class default display hash"),
  member: (owner, key) => `${owner}["${key}"]`,
};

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
