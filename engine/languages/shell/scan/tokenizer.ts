/**
 * Shell code as words, operators, comments and here-documents. It reads POSIX sh and what bash, zsh and ksh add to
 * that, and it takes any text: a mistake is for the shell to report.
 *
 * @module
 */

import { type Command, type Part, type Script, type ShellToken, unquoted } from "./script.ts";

/** Blanks and continued lines. A backslash at the very end continues nothing. */
const GAP = /(?:[ \t\r]|\\\n|\\$)+/y;
const COMMENT = /#[^\n]*/y;
/** As in `2>&`, `>>` or `<<-`. `<(` starts a word. */
const REDIRECTION = /\d*(?:<<<|<<-?|[<>]&|>[>|]|<>|[<>](?!\())|&>>?/y;
/** `|>` is a pipe and a redirection to the shell, and the mark of a filter to tpl. */
const OPERATOR = /;;&?|;[&|]?|&&?|\|(?:[|&]|>(?![>&|(]))?|[()]/y;
const HERE_OPERATOR = /^\d*<<-?$/;

/** Characters that mean nothing to the shell in any context. */
const TEXT = /[^\s;&|<>()'"`\\$}[\]]+|[^]/y;
const ESCAPE = /\\[^]/y;
const QUOTED_ESCAPE = /\\[$`"\\\n]/y;
const SINGLE_QUOTED = /'[^']*'|\$'(?:[^'\\]|\\[^])*'/y;
const BACKQUOTED = /`(?:[^`\\]|\\[^])*`/y;
const PARAMETER = /\$(?:[A-Za-z_]\w*|[\d@*#?$!-])/y;
/** The name in `${name}`, `${#name}` or `${!name}`, and the operator after it if a pattern follows that. */
const BRACED = /\$\{(?:[#!](?=\w))?(\w+|[@*#?$!-])?(?:\[[^\]]*\])?([#%/^,])?/y;
/** bash's old form of arithmetic. */
const BRACKETED_SUM = /\$\[[^\]"'`\n]*\]/y;
/** The brackets of `name[i << 1]=`. */
const SUBSCRIPT = /(?<=\w)\[[^\]"'`;&|\n]*\]\+?=/y;
/** The parenthesis of `@(a|b)`. A `!` that stands alone negates a subshell. */
const PATTERN_GROUP = /(?<=[@?*+]|[^\s;&|(]!)\((?!\))/y;

/** What a part stands in. A `regex` is the word after `=~`, and a `pattern` that of `${name#…}`. */
export type Context = "word" | "regex" | "quotes" | "document" | "braces" | "pattern" | "parentheses" | "brackets";

/** A sticky pattern, or plain text. */
type Pattern = RegExp | string;

/** What ends each context. */
const ENDS: Record<Context, Pattern> = {
  word: /[ \t\r\n;&|)]|[<>](?!\()|\(|\\$/y,
  regex: /[ \t\r\n;&)]/y,
  quotes: '"',
  document: /$/y,
  braces: "}",
  pattern: "}",
  parentheses: ")",
  brackets: "]",
};

/** Only the grammar can tell where a `$( )` ends, since a `)` may also end a pattern. So the parser reads it. */
export type SubstitutionReader = (
  tokenizer: Tokenizer,
  closer: ")" | "`",
  within: Context[],
) => { tokens: ShellToken[]; commands: Command[]; isClosed: boolean };

export class Tokenizer {
  /** Its code is the inside of backquotes or a here-document, so no later tag goes on with it. */
  readonly isNested: boolean;
  /** An earlier tag has opened backquotes, and the next one closes them. */
  awaitsBackquote = false;
  unclosed: Script["unclosed"];
  #code: string;
  #at: number;
  #readSubstitution: SubstitutionReader;
  #previous = "";
  /** The tokens of the substitutions in the current word. */
  #inner: ShellToken[] = [];
  /** The here-documents that start after the current line. */
  #awaited: { delimiter: ShellToken; stripsTabs: boolean }[] = [];
  /** The code has ended inside a quote or a substitution. */
  #isCutShort = false;
  /** Where a bracket has turned out not to close. To try again would take exponential time. */
  #unpaired = new Set<number>();

  constructor(code: string, readSubstitution: SubstitutionReader, from = 0) {
    this.#code = code;
    this.#readSubstitution = readSubstitution;
    this.#at = from;
    this.isNested = from > 0;
  }

  /** `isInTest` is for the tokens between `[[` and `]]`. */
  next(isInTest: boolean): ShellToken | undefined {
    const startsLine = this.#previous === "\n";
    if (!startsLine || this.#awaited.length === 0) this.#skip(GAP);
    const isAtEnd = this.#at >= this.#code.length;
    if ((startsLine || isAtEnd) && this.#awaited.length > 0) return this.#readDocument();
    if (isAtEnd) return undefined;

    const previous = this.#previous;
    const token = isInTest && previous === "=~" ? this.#readWord(["regex"]) : this.#readToken();
    if (token.kind === "word" && HERE_OPERATOR.test(previous)) {
      this.#awaited.push({ delimiter: token, stripsTabs: previous.endsWith("-") });
    }
    this.#previous = token.text;
    return token;
  }

  /** What is left of a word after a substitution that an earlier tag has opened `within` it. */
  restOfWord(within: Context[]): ShellToken {
    const start = this.#at;
    const parts: Part[] = [];
    for (let depth = within.length; depth > 1; depth--) parts.push(this.#enclosed("double", 0, within.slice(0, depth)));
    parts.push(...this.#readParts(["word"]));
    return this.#token("word", start, parts);
  }

  #readToken(): ShellToken {
    const start = this.#at;
    if (this.#skip("\n")) return this.#token("newline", start);
    if (this.#skip(COMMENT)) return this.#token("comment", start);
    const arithmetic = this.#sees("((") && this.#readArithmetic(2, ["word"]);
    if (arithmetic) return this.#token("word", start, [arithmetic]);
    const isOperator = this.#skip(REDIRECTION) || this.#skip(OPERATOR) || (this.awaitsBackquote && this.#skip("`"));
    return isOperator ? this.#token("operator", start) : this.#readWord(["word"]);
  }

  #readWord(within: Context[]): ShellToken {
    const start = this.#at;
    // The first part is taken whatever it is, so that no word is empty.
    return this.#token("word", start, [this.#readPart(within), ...this.#readParts(within)]);
  }

  #readParts(within: Context[]): Part[] {
    const context = within.at(-1)!;
    const parts: Part[] = [];
    while (this.#at < this.#code.length && !(this.awaitsBackquote && this.#sees("`"))) {
      const group = context === "word" && this.#sees(PATTERN_GROUP) && this.#readBrackets("group", 1, within);
      if (!group && this.#sees(ENDS[context])) break;
      parts.push(group || this.#readPart(within));
    }
    return parts;
  }

  #readPart(within: Context[]): Part {
    const start = this.#at;
    const context = within.at(-1);
    const around = within.findLast((context) => context !== "braces");
    const isQuoted = around === "quotes" || around === "document";
    if (this.#skip(context === "quotes" ? QUOTED_ESCAPE : ESCAPE)) return this.#part("escape", start);
    if (!isQuoted && this.#sees(/\$?'/y)) return this.#readSingleQuoted();
    if (context !== "document" && this.#sees('"')) return this.#enclosed("double", 1, [...within, "quotes"]);
    if (this.#sees("`")) return this.#readBackquotes(within);
    if (context === "word" && this.#sees(/[<>]\(/y)) return this.#readCommands(2, ")", within);
    if (context === "word" && this.#sees(SUBSCRIPT)) return this.#enclosed("group", 1, [...within, "brackets"]);
    const isGroup = (context === "regex" || context === "parentheses") && this.#sees("(");
    const part = isGroup ? this.#readBrackets("group", 1, within) : this.#readExpansion(within);
    if (!part) this.#skip(TEXT);
    return part ?? this.#part("text", start);
  }

  #readExpansion(within: Context[]): Part | undefined {
    const start = this.#at;
    if (this.#code[start] !== "$") return undefined;
    if (this.#skip(PARAMETER)) {
      return { ...this.#part("parameter", start), name: this.#code.slice(start + 1, this.#at) };
    }
    if (this.#skip(BRACKETED_SUM)) return this.#part("arithmetic", start);
    const arithmetic = this.#sees("$((") && this.#readArithmetic(3, within);
    if (arithmetic) return arithmetic;
    if (this.#sees("$(")) return this.#readCommands(2, ")", within);
    BRACED.lastIndex = start;
    const [opener, name, takesPattern] = BRACED.exec(this.#code) ?? [];
    const braced = opener && this.#readBrackets("parameter", 2, within, takesPattern ? "pattern" : "braces");
    return braced ? { ...braced, name } : undefined;
  }

  #readSingleQuoted(): Part {
    const start = this.#at;
    if (this.#skip(SINGLE_QUOTED)) return this.#part("single", start);
    // To dash, `$'a\'` is a dollar sign and a string.
    if (this.#skip("$")) return this.#part("text", start);
    this.#at = this.#code.length;
    this.#cutShort({ quote: "'" });
    return { ...this.#part("single", start), unclosed: true };
  }

  /** `((a) | b)` is no arithmetic, but two subshells. */
  #readArithmetic(openerLength: number, within: Context[]): Part | undefined {
    const start = this.#at;
    const inner = this.#readBrackets("arithmetic", openerLength, [...within, "parentheses"]);
    if (!inner || inner.unclosed) return inner;
    return this.#skip(")") ? this.#part("arithmetic", start, inner.parts) : this.#backUp(start);
  }

  /** Gives nothing if the bracket has no partner. */
  #readBrackets(
    kind: Part["kind"],
    length: number,
    within: Context[],
    inner: Context = "parentheses",
  ): Part | undefined {
    const start = this.#at;
    if (this.#unpaired.has(start)) return undefined;
    const part = this.#enclosed(kind, length, [...within, inner]);
    return part.unclosed && !this.#isCutShort ? this.#backUp(start) : part;
  }

  #backUp(start: number): undefined {
    this.#unpaired.add(start);
    this.#at = start;
  }

  #enclosed(kind: Part["kind"], openerLength: number, within: Context[]): Part {
    const start = this.#at;
    const context = within.at(-1)!;
    this.#at += openerLength;
    const parts = this.#readParts(within);
    if (this.#skip(ENDS[context])) return this.#part(kind, start, parts);
    if (context === "quotes") this.#cutShort({ quote: '"' });
    return { ...this.#part(kind, start, parts), unclosed: true };
  }

  /** The shell takes the backslashes off before it reads the commands. Where there are some, later offsets are off. */
  #readBackquotes(within: Context[]): Part {
    const start = this.#at;
    if (!this.#skip(BACKQUOTED)) return this.#readCommands(1, "`", within);
    const body = this.#code.slice(start + 1, this.#at - 1);
    const code = body.replace(within.includes("quotes") ? /\\([$`\\"])/g : /\\([$`\\])/g, "$1");
    const inside = new Tokenizer(this.#code.slice(0, start + 1) + code, this.#readSubstitution, start + 1);
    const { tokens, commands } = this.#readSubstitution(inside, "`", within);
    this.#inner = this.#inner.concat(tokens);
    return { ...this.#part("substitution", start), commands };
  }

  /** A line break inside a substitution does not start the here-documents that are awaited outside it. */
  #readCommands(openerLength: number, closer: ")" | "`", within: Context[]): Part {
    const start = this.#at;
    const [awaited, inner] = [this.#awaited.splice(0), this.#inner.splice(0)];
    this.#at += openerLength;
    this.#previous = "";
    const { tokens, commands, isClosed } = this.#readSubstitution(this, closer, within);
    this.#awaited.unshift(...awaited);
    this.#inner = inner.concat(tokens);
    if (!isClosed) this.#cutShort(undefined);
    return { ...this.#part("substitution", start), commands, ...isClosed ? {} : { unclosed: true } };
  }

  #readDocument(): ShellToken {
    const { delimiter, stripsTabs } = this.#awaited.shift()!;
    const word = unquoted(delimiter.parts);
    const isQuoted = /['"\\]/.test(delimiter.text);
    const start = this.#at;
    const lastLine = lastLineOf(this.#code, start, word, stripsTabs, isQuoted);
    const [bodyEnd, end] = lastLine ?? [this.#code.length, this.#code.length];
    const body = new Tokenizer(this.#code.slice(0, bodyEnd), this.#readSubstitution, start);
    const parts = isQuoted ? [] : body.#readParts(["document"]);
    this.#inner = body.#inner;
    this.#at = end;
    if (!lastLine) this.unclosed ??= { delimiter: word };
    delimiter.document = this.#token("heredoc", start, parts);
    if (this.#awaited.length > 0) this.#skip(/\r?\n/y);
    return delimiter.document;
  }

  /** Only the innermost of what is open counts: a quote around an open substitution is closed by a later tag. */
  #cutShort(unclosed: Script["unclosed"]): void {
    if (!this.#isCutShort) this.unclosed ??= unclosed;
    this.#isCutShort = true;
  }

  #sees(pattern: Pattern): boolean {
    if (typeof pattern === "string") return this.#code.startsWith(pattern, this.#at);
    pattern.lastIndex = this.#at;
    return pattern.test(this.#code);
  }

  #skip(pattern: Pattern): boolean {
    const isThere = this.#sees(pattern);
    if (isThere) this.#at = typeof pattern === "string" ? this.#at + pattern.length : pattern.lastIndex;
    return isThere;
  }

  #part(kind: Part["kind"], start: number, parts: Part[] = []): Part {
    return { kind, text: this.#code.slice(start, this.#at), start, end: this.#at, parts };
  }

  #token(kind: ShellToken["kind"], start: number, parts: Part[] = []): ShellToken {
    const token: ShellToken = { kind, text: this.#code.slice(start, this.#at), start, end: this.#at, parts };
    if (this.#inner.length > 0) token.inner = this.#inner.splice(0);
    if (this.#isCutShort) token.unclosed = true;
    return token;
  }
}

/** The range of the line that ends a here-document. The blanks before a tag's closer are not part of that line. */
function lastLineOf(
  code: string,
  from: number,
  delimiter: string,
  stripsTabs: boolean,
  isQuoted: boolean,
): [start: number, end: number] | undefined {
  const notContinued = isQuoted ? "" : String.raw`(?<!(?<!\\)(?:\\\\)*\\\n)`;
  const line = String.raw`(?<=\n)${notContinued}${stripsTabs ? "\t*" : ""}${RegExp.escape(delimiter)}`;
  // Failing that, bash and ksh let the `)` of a substitution follow the delimiter.
  for (const ending of [String.raw`(?=\r?\n|[ \t]*$)`, String.raw`(?=\))`]) {
    const pattern = new RegExp(line + ending, "g");
    pattern.lastIndex = from;
    const match = pattern.exec(code);
    if (match) return [match.index, pattern.lastIndex];
  }
  return undefined;
}

export function isRedirection({ kind, text }: ShellToken): boolean {
  return kind === "operator" && /[<>]/.test(text);
}
