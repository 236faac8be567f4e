/** The parts that shell words are made of: plain text, quoted strings and expansions. */

/** From `<<END` to the line `END`. `rest` is the code that follows on the first line. */
const HERE_DOCUMENT = String.raw`<<-?[ \t]*\\?(?<q>["']?)(?<end>[^\s"';&|<>()]+)\k<q>(?<rest>.*)\n[^]*?^\t*\k<end>$`;
/** Where a word may start. */
const WORD_START = String.raw`(?<![^\s;&|(])`;
const COMMENT = `${WORD_START}#.*`;
/** `case $x in` or `esac`. Between the two, a `)` may end a pattern. */
const CASE_WORD = String.raw`${WORD_START}(?:case\s+\S+\s+in|esac)\b`;
/** What the shell does not read as commands. */
const UNREAD = new RegExp(`${COMMENT}|${HERE_DOCUMENT}`, "my");
/** In a command substitution, a parenthesis does not count inside or between these. */
const IN_COMMAND = new RegExp(`${COMMENT}|${HERE_DOCUMENT}|${CASE_WORD}`, "my");

/** `\x`, a pair of backquotes, `$name`, `$1` or plain text. */
const SIMPLE_PART = /\\[^]|`(?:[^`\\]|\\[^])*`|\$(?:[A-Za-z_]\w*|[\d@*#?$!-])|[\w./:,+=%-]+/y;
/** `'…'` or `$'…'`. */
const SINGLE_QUOTED = /'[^']*'|\$'(?:[^'\\]|\\[^])*'/y;
/** Each of these starts a part in which the shell's operators mean nothing. */
const QUOTING = "\\'\"`$";

/** A stretch of code, as it is met at the top level of that code. */
export interface Stretch {
  /** A bare stretch is one character. A quoted one is a string, an expansion or an escaped character. */
  kind: "bare" | "quoted" | "comment" | "here-document";
  start: number;
  end: number;
  /** For a here-document, the code that follows `<<END` on its line. */
  rest?: string;
}

/** A quote or a bracket that never closes counts as a bare character. */
export function* stretchesOf(code: string): Generator<Stretch> {
  for (let start = 0; start < code.length;) {
    const stretch = stretchAt(code, start);
    yield stretch;
    start = stretch.end;
  }
}

function stretchAt(code: string, start: number): Stretch {
  const char = code[start];
  UNREAD.lastIndex = start;
  const unread = char === "#" || char === "<" ? UNREAD.exec(code) : null;
  if (unread) {
    const kind = char === "#" ? "comment" : "here-document";
    return { kind, start, end: UNREAD.lastIndex, rest: unread.groups?.rest };
  }
  const end = QUOTING.includes(char) ? partEnd(code, start, false) : Infinity;
  return end <= code.length ? { kind: "quoted", start, end } : { kind: "bare", start, end: start + 1 };
}

/** The parts inside a string in double quotes. */
export function partsInside(quoted: string): string[] {
  const parts: string[] = [];
  for (let at = 1; at < quoted.length - 1;) {
    const end = partEnd(quoted, at, true);
    parts.push(quoted.slice(at, end));
    at = end;
  }
  return parts;
}

/** Where the part that starts at `at` ends: past the end of the code if it never closes. */
export function partEnd(code: string, at: number, quoted: boolean): number {
  const end = matchEnd(SIMPLE_PART, code, at) ?? (quoted ? undefined : matchEnd(SINGLE_QUOTED, code, at));
  if (end !== undefined) return end;
  if (code.startsWith("$(", at)) return commandEnd(code, at + 2);
  if (code.startsWith("${", at)) return closerEnd(code, at + 2, "}", quoted);
  if (code[at] === '"') return closerEnd(code, at + 1, '"', true);
  const neverCloses = code[at] === "`" || code[at] === "\\" || (code[at] === "'" && !quoted);
  return neverCloses ? Infinity : at + 1;
}

function matchEnd(pattern: RegExp, code: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(code) ? pattern.lastIndex : undefined;
}

function closerEnd(code: string, at: number, closer: string, quoted: boolean): number {
  while (at < code.length && code[at] !== closer) at = partEnd(code, at, quoted);
  return at + 1;
}

function commandEnd(code: string, at: number): number {
  const closers = [")"];
  while (at < code.length) {
    const end = matchEnd(IN_COMMAND, code, at);
    const token = end === undefined ? code[at] : code.slice(at, at + 4);
    if (token === "(") closers.push(")");
    else if (token === "case") closers.push("esac");
    else if (token === closers.at(-1)) closers.pop();
    at = end ?? partEnd(code, at, false);
    if (closers.length === 0) return at;
  }
  return Infinity;
}
