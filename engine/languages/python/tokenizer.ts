/** Python as tokens. An attribute is one word with its dot. */

import type { Tokenizer } from "../../syntax/tokens.ts";
import { type Scanner, tokenizerOf } from "../scanner.ts";

const STRING_START = /([rbuft]|r[bft]|[bft]r)?("""|'''|"|')/iy;
const WORD = /(?:\.[ \t]*)?[A-Za-z_\x80-\uffff][\w\x80-\uffff]*/y;

export const tokenize: Tokenizer = tokenizerOf((scanner) => {
  if (scanner.take(/#[^\n]*/y)) return "comment";
  const [, prefix = "", quote] = scanner.take(STRING_START) ?? [];
  if (quote) return scanner.quoted(quote, /[ft]/i.test(prefix) ? readBraces : undefined);
  return scanner.take(WORD) ? "word" : undefined;
});

/** In an f-string, `{{` is a brace, and a backslash does not keep one from opening a field. */
function readBraces(scanner: Scanner): boolean {
  return scanner.take(/\{\{|\\N\{[\w -]*\}|\\(?=\{)/y) !== null || readField(scanner);
}

/** `{total:#{width}x}`: code, and then a format that is text apart from the fields in it. */
function readField(scanner: Scanner): boolean {
  if (!scanner.take(/\{/y)) return false;
  scanner.embedded(":}");
  do scanner.take(/[^{}]*/y); while (readField(scanner));
  scanner.take(/\}/y);
  return true;
}
