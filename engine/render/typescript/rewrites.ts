/** The calls that a template's code gets, once its types are gone, so that a `Run` knows what that code does. */

import { importCallEdits } from "../../languages/javascript/imports.ts";
import { openerOf, tokenize } from "../../languages/javascript/tokenizer.ts";
import { depthChange } from "../../languages/scanner.ts";
import { allTokens, type Edit, insertion, significant, type Token, withEdits } from "../../syntax/tokens.ts";
import { countBreaks, wordSet } from "../../system/text.ts";
import { HIDDEN_GLOBALS } from "./unit.ts";

/** Code without these words needs no change. */
export const REWRITTEN: readonly string[] = ["import", "typeof", "throw", "async"];
/** After one of these, `(…) {` starts a block and not a function. */
const STATEMENTS = wordSet("if for await while switch catch");

export function rewritten(code: string, prefix: string): string {
  const tokens = significant(allTokens(tokenize(code)));
  const lineAt = (offset: number): number => countBreaks(code, offset) + 1;
  const edits = importCallEdits(tokens, (at) => `${prefix}.import(${lineAt(at)}, `);
  for (const [index, { text, start, end }] of tokens.entries()) {
    const [next, after] = [tokens[index + 1], tokens[index + 2]?.text ?? ""];
    // A hidden global throws even under `typeof`, which is how code asks whether the data has a key.
    if (text === "typeof" && HIDDEN_GLOBALS.has(next?.text) && !/^(?:\??\.|[[(`])/.test(after)) {
      edits.push({ start, end: next.end, text: `${prefix}.typeOf(() => ${next.text})` });
    }
    // A thrown string has no stack.
    if (text === "throw" && next?.kind !== "operator") {
      edits.push(insertion(end, ` ${prefix}.thrownAt = ${lineAt(start)},`));
    }
  }
  return withEdits(code, [...edits, ...asyncEdits(tokens, prefix)]);
}

/** An async function that nothing awaits would write its text in the wrong place, or after the end. */
function asyncEdits(tokens: Token[], prefix: string): Edit[] {
  const bodies = new Set(tokens.flatMap(({ text }, index) => text === "async" ? bodyAfter(tokens, index) ?? [] : []));
  if (bodies.size === 0) return [];
  const edits: Edit[] = [];
  const open: ("async" | "function" | "block")[] = [];
  for (const [index, { text, start, end }] of tokens.entries()) {
    if (text === "{") open.push(bodies.has(index) ? "async" : opensFunction(tokens, index) ? "function" : "block");
    if (bodies.has(index)) edits.push(insertion(end, ` const ${prefix}start = ${prefix}.enter(); try {`));
    if (text === "}" && open.pop() === "async") edits.push(insertion(start, `} finally { ${prefix}.leave(); } `));
    if (text !== ".text" || tokens[index - 1].text !== prefix) continue;
    const around = open.findLast((kind) => kind !== "block");
    if (around === undefined) edits.push({ start, end, text: ".topText" });
    if (around === "async") edits.push({ start, end: tokens[index + 1].end, text: `.asyncText(${prefix}start, ` });
  }
  return edits;
}

function opensFunction(tokens: Token[], brace: number): boolean {
  const before = tokens[brace - 1]?.text;
  return before === "=>" || (before === ")" && !STATEMENTS.has(tokens[openerOf(tokens, brace - 1) - 1]?.text));
}

/** The opening brace of the function that `async` starts, if it has one and is no generator, which may never finish. */
function bodyAfter(tokens: Token[], index: number): number | undefined {
  let at = index + 1;
  if (tokens[at]?.text === "function") at++;
  if (tokens[at]?.kind === "word") at++;
  if (tokens[at]?.text === "(") at = closerOf(tokens, at) + 1;
  else if (tokens[at]?.text !== "=>") return undefined;
  if (tokens[at]?.text === "=>") at++;
  return tokens[at]?.text === "{" ? at : undefined;
}

function closerOf(tokens: Token[], index: number): number {
  for (let depth = 1; depth > 0 && index < tokens.length - 1;) depth += depthChange(tokens[++index].text);
  return index;
}
