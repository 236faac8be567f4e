/** Python code as logical lines, with the indentation that a tag gave them taken off. */

import { skeletonOf, type Token } from "../../syntax/tokens.ts";
import { outsideBrackets } from "../codegen/statements.ts";
import { depthChange } from "../scanner.ts";
import { tokenize } from "./tokenizer.ts";

export interface LogicalLine {
  /** Relative to the tag's least indented line. */
  indent: string;
  /** All its physical lines. Only the first has lost its indentation. */
  text: string;
  /** The text without a comment at its end. */
  bare: string;
  /** How many lines of the tag stand before it. */
  offset: number;
}

/** Blank lines and comments on lines of their own are left out. */
export function logicalLines(code: string): LogicalLine[] {
  const lines: LogicalLine[] = [];
  let [start, depth, offset] = [0, 0, 0];
  let last: Token | undefined;
  function end(at: number): void {
    const whole = code.slice(start, at);
    const text = whole.trim();
    const bare = code.slice(start, last?.end ?? start).trim();
    if (bare !== "") lines.push({ indent: /^[ \t]*/.exec(whole)![0], text, bare, offset });
    offset += whole.split("\n").length;
    start = at + 1;
  }
  for (const token of tokenize(code)) {
    depth += depthChange(token.text);
    if (token.kind === "newline" && depth <= 0) end(token.start);
    else if (token.kind !== "comment") last = token;
  }
  end(code.length);
  return dedent(lines);
}

/** A line that starts right after the tag's opener has no indentation to compare, so the rest is judged alone. */
function dedent(lines: LogicalLine[]): LogicalLine[] {
  const first = lines[0]?.offset === 0 ? lines[0] : undefined;
  const rest = first ? lines.slice(1) : lines;
  const least = rest.reduce((width, line) => Math.min(width, line.indent.length), Infinity);
  const isBody = first?.bare.endsWith(":") && rest[0]?.indent.length === least;
  for (const line of rest) line.indent = (isBody ? "    " : "") + line.indent.slice(least);
  if (first) first.indent = "";
  return lines;
}

/** The start of a compound statement, or of one of its later parts. */
export interface Clause {
  keyword: string;
  /** The line up to its colon, and with it. */
  header: string;
  /** It goes on with a statement that an earlier clause has started. */
  continues: boolean;
}

const HEADER = /^(?:async\s+)?(if|elif|else|for|while|try|except|finally|with|def|class|match|case)\b.*?:(?!=)/s;
const CONTINUING = ["elif", "else", "except", "finally", "case"];

export function clauseOf({ bare }: LogicalLine): Clause | undefined {
  const [header, keyword] = HEADER.exec(outsideBrackets(skeletonOf(tokenize(bare))) ?? "") ?? [];
  if (header === undefined) return undefined;
  // These two are names as well, as in `case = items[1:]` or `match: str = ""`.
  const isName = (keyword === "match" || keyword === "case") && header.length < bare.length;
  return isName
    ? undefined
    : { keyword, header: bare.slice(0, header.length), continues: CONTINUING.includes(keyword) };
}
