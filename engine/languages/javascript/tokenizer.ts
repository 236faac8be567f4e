/**
 * JavaScript and TypeScript as tokens. A member is one word with its dot, as in `.default` or `?.import`, so that it is
 * never taken for a keyword.
 *
 * @module
 */

import type { Token, Tokenizer } from "../../syntax/tokens.ts";
import { wordSet } from "../../system/text.ts";
import { depthChange, lastIndexIn, type Scanner, tokenizerOf } from "../scanner.ts";

const COMMENT = /\/\/[^\n]*|\/\*[^]*?\*\/|^#![^\n]*/y;
const WORD = /(?:\??\.\s*)?#?[\p{ID_Start}_$][\p{ID_Continue}$]*/uy;
const REGEX = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\/\w*/y;
const BEFORE_OPERAND = wordSet("await case default delete do else in instanceof new of return throw typeof void yield");
const BEFORE_TEST = wordSet("if for await while with");

export const tokenize: Tokenizer = tokenizerOf((scanner, before) => {
  if (scanner.take(COMMENT)) return "comment";
  if (scanner.take(WORD)) return "word";
  const quote = scanner.take(/["'`]/y)?.[0];
  if (quote) return scanner.quoted(quote, quote === "`" ? readSubstitution : undefined);
  return scanner.sees(REGEX) && !endsOperand(before, lastIndexIn(before)) && scanner.take(REGEX) ? "string" : undefined;
});

function readSubstitution(scanner: Scanner): boolean {
  if (!scanner.take(/\$\{/y)) return false;
  scanner.embedded("}");
  return true;
}

/** After an operand a slash divides, and elsewhere it starts a regular expression. A `}` is taken to end a block. */
function endsOperand(tokens: readonly Token[], index: number): boolean {
  if (index < 0) return false;
  const { kind, text } = tokens[index];
  if (kind !== "operator") return !BEFORE_OPERAND.has(text);
  // TypeScript's `count!` stands on the line of its operand.
  if (text === "!") return tokens[index - 1]?.kind !== "newline" && endsOperand(tokens, lastIndexIn(tokens, index));
  if (text !== ")") return text === "]" || text === "++" || text === "--";
  return !BEFORE_TEST.has(tokens[lastIndexIn(tokens, openerOf(tokens, index))]?.text);
}

/** The index of the bracket that the one at `index` closes. */
export function openerOf(tokens: readonly Token[], index: number): number {
  for (let depth = -1; depth < 0 && index > 0;) depth += depthChange(tokens[--index].text);
  return index;
}

/** Whether an import statement starts at `index`, and not `import()`, `import.meta` or a key of that name. */
export function startsImport(tokens: readonly Token[], index: number): boolean {
  const next = tokens[index + 1];
  if (tokens[index].text !== "import" || next === undefined) return false;
  return next.kind === "operator" ? next.text === "{" || next.text === "*" : !next.text.startsWith(".");
}
