/** What the tokenizers of all languages but the shell share: the loop, operators, quoted text and here-documents. */

import { cached, type Token, type Tokenizer } from "../syntax/tokens.ts";

/** Moves the scanner past one token, and gives its kind. If it gives nothing, an operator stands there. */
export type TokenReader = (scanner: Scanner, before: readonly Token[]) => Token["kind"] | undefined;

const BLANKS = /(?:[^\S\n]|\\\r?\n)+/y;
const NUMBER = /(?:\d(?:[eE][-+]\d|\w|\.(?![.A-Za-z_]))*|\.\d\w*)/y;
const OPERATOR =
  /\|>|<=>|[=!]==?|=[>~]|!~|->|::|\.\.\.?|\+\+|--|(?:\*\*|<<|>>>?|&&|\|\||\?\?|\/\/|[-+*/%&|^<>.:])=?|[^]/y;
export const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "<": ">" };

export function tokenizerOf(read: TokenReader): Tokenizer {
  return cached((code) => new Scanner(code, read).tokens());
}

export class Scanner {
  readonly code: string;
  at = 0;
  #read: TokenReader;
  /** The code that has been found inside the current token. */
  #inner: Token[] = [];
  /** A pattern for the body of each here-document that has opened on this line. */
  #bodies: RegExp[] = [];
  #isUnclosed = false;

  constructor(code: string, read: TokenReader) {
    this.code = code;
    this.#read = read;
  }

  /** Whether a sticky pattern matches here. */
  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.code);
  }

  /** Moves past a match of a sticky pattern, if there is one here. */
  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.code);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  /** Reads up to the end, or inside a string up to one of the characters `ends` outside brackets. */
  tokens(ends = ""): Token[] {
    const tokens: Token[] = [];
    for (let depth = 0;;) {
      const body = tokens.at(-1)?.kind === "newline" ? this.#bodies.shift() : undefined;
      if (!body) this.take(BLANKS);
      const start = this.at;
      if (start >= this.code.length || (!body && depth <= 0 && ends.includes(this.code[start]))) return tokens;
      this.#inner = [];
      let kind = body && this.take(body) ? "heredoc" : this.#next(tokens);
      // A quote that never closes stands for itself, and the interpreter is left to complain of it.
      if (this.#isUnclosed && ends === "") {
        [kind, this.at, this.#inner, this.#isUnclosed] = ["operator", start + 1, [], false];
      }
      const text = this.code.slice(start, this.at);
      tokens.push({ kind, text, start, end: this.at, ...this.#inner.length > 0 && { inner: this.#inner } });
      depth += depthChange(text);
    }
  }

  #next(before: Token[]): Token["kind"] {
    if (this.take(/\n/y)) return "newline";
    const kind = this.take(NUMBER) ? "number" : this.#read(this, before);
    if (!kind) this.take(OPERATOR);
    return kind ?? "operator";
  }

  /** Reads code that is part of the current token. */
  embedded(ends: string): void {
    const outer = this.#inner;
    this.#inner = outer.concat(this.tokens(ends));
  }

  /** Moves past the rest of a literal that `open` has started. `readCode` moves past code in it, if any starts here. */
  quoted(open: string, readCode?: (scanner: Scanner) => boolean): "string" {
    const close = CLOSERS[open] ?? open;
    for (let depth = 0; this.at < this.code.length;) {
      if (readCode?.(this)) continue;
      if (this.code.startsWith(close, this.at) && depth-- === 0) {
        this.at += close.length;
        return "string";
      }
      if (open !== close && this.code[this.at] === open) depth++;
      this.at += this.code[this.at] === "\\" ? 2 : 1;
    }
    this.#isUnclosed = true;
    return "string";
  }

  /**
   * Moves past the start of a here-document, if `opener` matches and a later line ends it. Otherwise `<<` is an
   * operator. The first group of the pattern allows that line an indentation, and the last that matches is its word.
   */
  hereDocument(opener: RegExp): boolean {
    const start = this.at;
    const [, isIndented, ...words] = this.take(opener) ?? [];
    const word = words.findLast((word) => word !== undefined)?.replace(/[^\w\x80-\uffff]/g, "\\$&");
    if (word === undefined) return false;
    const body = new RegExp(`[^]*?(?<=\\n)${isIndented ? "[ \\t]*" : ""}${word}(?=\\r?\\n|$)`, "y");
    if (this.sees(body)) this.#bodies.push(body);
    else this.at = start;
    return this.at > start;
  }
}

/** 1 for an opening bracket, -1 for a closing one, and otherwise 0. */
export function depthChange(text: string): number {
  return text.length > 1 ? 0 : Number("([{".includes(text)) - Number(")]}".includes(text));
}

/** The index of the last token before `end` that is no comment or line break, or -1. */
export function lastIndexIn(tokens: readonly Token[], end: number = tokens.length): number {
  while (--end >= 0 && ["comment", "newline", "heredoc"].includes(tokens[end].kind));
  return end;
}
