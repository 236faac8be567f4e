/** Ruby as tokens. A word includes its sigil, dot or colon, so `@end`, `.end` and `end:` are not the keyword. */

import type { Token, Tokenizer } from "../../syntax/tokens.ts";
import { wordSet } from "../../system/text.ts";
import { type Scanner, tokenizerOf } from "../scanner.ts";

const COMMENT = /#[^\n]*|^=begin\b[^]*?^=end\b.*|^__END__$[^]*/my;
const NAME = String.raw`[A-Za-z_\x80-\uffff][\w\x80-\uffff]*(?:[?!](?!=[^=~>]))?`;
const VARIABLE = String.raw`(?:@@?|\$-?)[\w\x80-\uffff]+|\$\S`;
const OPERATOR_NAME = String.raw`\[\]=?|<=>|===?|[=!]~|!=|\*\*|<<|>>|[<>]=?|[-+!~]@?|[*/%&|^\x60]`;
const WORD = new RegExp(
  String.raw`${VARIABLE}|(?:&?\.\s*|::)${NAME}|(?:&?\.|(?<=\bdef\s+))(?:${OPERATOR_NAME})|${NAME}(?::(?!:))?`,
  "y",
);
const SYMBOL = new RegExp(String.raw`:(?:${NAME}|${VARIABLE})|(?<![\w"'?)\]}]):(?:${OPERATOR_NAME})`, "y");
/** `?a`, `?#` or `?\n` */
const CHARACTER = /\?(?:(?:\\[CM]-|\\c)*\\(?:u\{\w*\}|\w+|[^])|\w(?!\w)|[^\s\w])/uy;
const HERE_DOCUMENT = /<<([-~]?)(?:(["'`])(.*?)\2|(\w+))/y;
/** What opens a regular expression or a percent literal: `/`, `%w[` or `%(`. */
const LITERAL_START = /\/|%([qQwWiIrsx]?)([^\s\w])/y;
/** In `puts /a/` or `puts %w[a]`, the blanks make an argument of what is an operator in `a / b` and `a/b`. */
const ARGUMENT = /(?<=\s)(?:\/(?![\s=])(?=.*\/)|%(?!=)|\?)/y;
const BEFORE_OPERAND = wordSet("and begin case do else elsif if in not or return then unless until when while");

export const tokenize: Tokenizer = tokenizerOf((scanner, before) => {
  if (scanner.take(COMMENT)) return "comment";
  if (scanner.take(WORD)) return "word";
  if (scanner.take(SYMBOL)) return "string";
  const quote = scanner.take(/["'`]/y)?.[0];
  if (quote) return scanner.quoted(quote, quote === "'" ? undefined : readInterpolation);
  if (scanner.hereDocument(HERE_DOCUMENT)) return "string";

  const last = before.at(-1);
  const mayBeCommand = last?.kind === "word" && !/^[@$]/.test(last.text);
  if (endsOperand(last) && !(mayBeCommand && scanner.sees(ARGUMENT))) return undefined;
  if (scanner.take(CHARACTER)) return "string";
  const [start, type = "r", open = "/"] = scanner.take(LITERAL_START) ?? [];
  if (!start) return undefined;
  scanner.quoted(open, /[qwis]/.test(type) ? undefined : readInterpolation);
  if (type === "r") scanner.take(/[a-z]*/y);
  return "string";
});

function readInterpolation(scanner: Scanner): boolean {
  if (!scanner.take(/#\{/y)) return false;
  scanner.embedded("}");
  scanner.take(/\}/y);
  return true;
}

/** After an operand, `/` divides and `if` is a modifier. */
export function endsOperand(token: Token | undefined): boolean {
  if (!token || token.kind === "newline") return false;
  if (token.kind === "operator") return /[)\]}]$/.test(token.text);
  return token.kind !== "word" || !(BEFORE_OPERAND.has(token.text) || /\w[?!]?:$/.test(token.text));
}
