/** The code of a tag as tokens. Each language has one tokenizer, and nothing else looks for strings and comments. */

import { remembered } from "../system/cache.ts";

export interface Token {
  /** A string is any literal text, so a regular expression too. A heredoc is a body, with the line that ends it. */
  kind: "word" | "number" | "string" | "heredoc" | "comment" | "operator" | "newline";
  text: string;
  start: number;
  end: number;
  /** The code inside it, as in `"#{name}"`. Its offsets count from the start of the tag's code too. */
  inner?: Token[];
}

/** It takes any text, since a tag may hold only a part of a statement. Blanks are no tokens, and `|>` is one. */
export type Tokenizer = (code: string) => readonly Token[];

const MOST_CACHED = 2000;
const LONGEST_CACHED = 4096;

/** The pages of a build mostly have the same tags, and each tag is asked about several times. */
export function cached(tokenize: Tokenizer): Tokenizer {
  const known = new Map<string, readonly Token[]>();
  return (code) => {
    if (code.length > LONGEST_CACHED) return tokenize(code);
    if (known.size > MOST_CACHED) known.clear();
    return remembered(known, code, () => tokenize(code));
  };
}

/** Each token, followed by those inside it. */
export function allTokens(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token) => token.inner ? [token, ...allTokens(token.inner)] : token);
}

/** The tokens without comments, line breaks and the bodies of here-documents. */
export function significant(tokens: readonly Token[]): Token[] {
  return tokens.filter(({ kind }) => kind !== "comment" && kind !== "newline" && kind !== "heredoc");
}

/**
 * The code with `"` for each character of a string, and with blanks for comments and here-documents. So its offsets
 * still hold, and each bracket and keyword in it is a real one.
 */
export function skeletonOf(tokens: readonly Token[]): string {
  let skeleton = "";
  for (const { kind, text, start } of tokens) {
    if (kind === "comment" || kind === "heredoc") continue;
    // A word may hold punctuation too, as Perl's `$]` does.
    const shown = kind === "word" ? text.replace(/[()[\]{};\n]/g, "_") : text;
    skeleton = skeleton.padEnd(start) + (kind === "string" ? '"'.repeat(text.length) : shown);
  }
  return skeleton;
}

/** A change to a piece of code: `text` takes the place of a range, which may be empty. */
export type Edit = Pick<Token, "start" | "end" | "text">;

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

/** The ranges must not overlap. Insertions at one place keep their order. */
export function withEdits(code: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += code.slice(copied, start) + text;
    copied = end;
  }
  return result + code.slice(copied);
}
