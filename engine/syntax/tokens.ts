/** The code of a tag as tokens. Each language has one tokenizer, and nothing else looks for strings and comments. */

/** The languages that tags can be in. */
export type LanguageName = "shell" | "python" | "ruby" | "perl" | "javascript";

export interface Token {
  /** A string is any literal text, so a regular expression too. A heredoc is a body, with the line that ends it. */
  kind: "word" | "number" | "string" | "heredoc" | "comment" | "operator" | "newline";
  text: string;
  start: number;
  end: number;
  /** The code inside it, as in `"#{name}"`. Its offsets count from the start of the tag's code too. */
  inner?: Token[];
  /** The code ends inside it. */
  unclosed?: true;
}

/** It takes any text, since a tag may hold only a part of a statement. Blanks are no tokens, and `|>` is one. */
export type Tokenizer = (code: string) => readonly Token[];

/** Each token, followed by those inside it. */
export function allTokens(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token) => token.inner ? [token, ...allTokens(token.inner)] : token);
}

/** The tokens without comments, line breaks and the bodies of here-documents. */
export function significant(tokens: readonly Token[]): Token[] {
  return tokens.filter(({ kind }) => kind !== "comment" && kind !== "newline" && kind !== "heredoc");
}

export function withoutComments(code: string, tokenize: Tokenizer): string {
  const comments = allTokens(tokenize(code)).filter(({ kind }) => kind === "comment");
  return comments.reduceRight((kept, { start, end }) => kept.slice(0, start) + kept.slice(end), code);
}
