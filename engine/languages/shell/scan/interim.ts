/** As much of a shell's tokens as the parser needs: comments, and the bar before a filter. */

import { stretchesOf } from "../../../syntax/shell_parts.ts";
import type { Token } from "../../../syntax/tokens.ts";

export function tokenize(code: string): Token[] {
  const tokens: Token[] = [];
  for (const { kind, start, end } of stretchesOf(code)) {
    const text = code.slice(start, end);
    const last = tokens.at(-1);
    if (text === ">" && last?.text === "|" && last.end === start) Object.assign(last, { text: "|>", end });
    else if (text.trim() !== "") tokens.push({ kind: kind === "comment" ? kind : "word", text, start, end });
  }
  return tokens;
}
