/**
 * Perl as tokens. A word includes its sigil or arrow, so `$s` and `->y` start no quotation. Perl finds the end of a
 * string before it looks at the code inside, so no token has inner ones.
 *
 * @module
 */

import type { Token, Tokenizer } from "../../syntax/tokens.ts";
import { wordSet } from "../../system/text.ts";
import { CLOSERS, lastIndexIn, type Scanner, tokenizerOf } from "../scanner.ts";

const COMMENT = /#[^\n]*|^__(?:END|DATA)__\b[^]*/my;
const POD = /^=[A-Za-z][^]*?(?:^=cut\b.*|(?![^]))/my;
const NAME = String.raw`(?:::)?[\w\x80-\uffff]+(?:::\w*)*`;
/** `$name`, `$#list`, `@$list`, the sigil of `@{…}`, or one of Perl's own: `$"`, `$#`, `$^W`. */
const VARIABLE = new RegExp(String.raw`(?:\$#|[$@])\$*(?:${NAME}(?:'\w+)?|(?=\{))|\$(?:\^\w|#\*|[^\s}])`, "y");
/** Where an operator could stand, these sigils are operators. */
const OTHER_VARIABLE = new RegExp(String.raw`[%&*]\$*${NAME}|\*["'/#\x60]|-[A-Za-z]\b(?!\s*=>)`, "y");
const WORD = new RegExp(String.raw`->\s*(?:${NAME}|[%&*]\*)|${NAME}`, "y");
/** Not the key in `{s}` or `y => 1`, nor the name in `sub q`. */
const QUOTE_OPERATOR = /(?<!\bsub\s+)(?:q[qwrx]?|m|(s|tr|y))(?![\w\x80-\uffff]|::|\s*(?:=>|\}))/y;
/** After a blank, `#` starts a comment and delimits nothing. */
const DELIMITER = /(?:\s+(?:#.*\s+)*)?([^])/y;
const HERE_DOCUMENT = /<<(~?)(?:[ \t]*(["'`])(.*?)\2|\\?([A-Za-z_]\w*))/y;
/** A prototype, as in `sub max($$)`, or a whole format. */
const DECLARED_TEXT = /(?=\()(?<=\bsub\s*[\w:]*\s*)\([\s$@%&*;\\[\]+_]*\)|format\b[ \w:]*=[ \t]*$[^]*?^\.$/my;
/** `<$file>` or `<*.txt>` */
const GLOB = /<[^\s<>=][^\n<>;]*>/y;
/** After a function's name or a block, the blanks make a pattern of `/a/`, and a division of `a / b` and `a/b`. */
const ARGUMENT = /(?<=\s)(?:\/(?![\s=/])(?=.*\/)|%\S)/y;
const BEFORE_OPERAND = wordSet(
  "and cmp eq ge grep gt if join le lt map ne not or print push return say split unless until when while x xor",
);

export const tokenize: Tokenizer = tokenizerOf((scanner, before) => {
  const last: Token | undefined = before[lastIndexIn(before)];
  const isOperand = wantsOperand(last, scanner);
  if (scanner.take(COMMENT) || ((isOperand || last?.text === "}") && scanner.take(POD))) return "comment";
  if (scanner.take(VARIABLE) || (isOperand && scanner.take(OTHER_VARIABLE))) return "word";
  if (scanner.take(DECLARED_TEXT) || scanner.hereDocument(HERE_DOCUMENT)) return "string";
  const operator = scanner.take(QUOTE_OPERATOR);
  if (operator || (isOperand && scanner.sees(/\//y))) {
    return readQuotation(scanner, operator?.[0] ?? "m", !!operator?.[1]);
  }
  const quote = scanner.take(/["'`]/y)?.[0];
  if (quote) return scanner.quoted(quote);
  if (isOperand && scanner.take(GLOB)) return "string";
  return scanner.take(WORD) ? "word" : undefined;
});

function readQuotation(scanner: Scanner, operator: string, hasReplacement: boolean): "string" {
  const open = scanner.take(DELIMITER)?.[1] ?? "";
  scanner.quoted(open);
  if (hasReplacement) scanner.quoted(open in CLOSERS ? scanner.take(DELIMITER)?.[1] ?? "" : open);
  if (!/^q[qwx]?$/.test(operator)) scanner.take(/[a-z]*/y);
  return "string";
}

function wantsOperand(last: Token | undefined, scanner: Scanner): boolean {
  if (!last || BEFORE_OPERAND.has(last.text)) return true;
  if (last.text === "}" || (last.kind === "word" && /^\w/.test(last.text))) return scanner.sees(ARGUMENT);
  return last.kind === "operator" && ![")", "]", "++", "--"].includes(last.text);
}
