/** Code with its comments and literals hidden, so that what is left can be searched for brackets and keywords. */

import type { LanguageName } from "./tokens.ts";

/** A shell has a lexer of its own. */
export type ScriptLanguage = Exclude<LanguageName, "shell">;

const SINGLE_QUOTED = /'(?:\\[^]|[^'\\])*'/;
const DOUBLE_QUOTED = /"(?:\\[^]|[^"\\])*"/;
const BACKQUOTED = /`(?:\\[^]|[^`\\])*`/;
const TRIPLE_QUOTED = /"""(?:\\[^]|[^\\])*?"""|'{3}(?:\\[^]|[^\\])*?'{3}/;
/** Braces with at most one more pair inside. */
const BRACED = /\{(?:[^{}]|\{[^{}]*\})*\}/;
/** `"a #{b["c"]}"` */
const RUBY_STRING = new RegExp(String.raw`"(?:\\[^]|#${BRACED.source}|#(?!\{)|[^"\\#])*"`);
/** A template literal, which may hold another in `${ }`. */
const TEMPLATE_LITERAL = new RegExp(String.raw`\x60(?:\\[^]|\$${BRACED.source}|\$(?!\{)|[^\x60\\$])*\x60`);
/** Where an operand must come, `/` and `%` start a literal. Elsewhere they divide. */
const BEFORE_OPERAND = /(?<=(?:^|[-+*=~(,;:!&|?[{\n]|\b(?:if|unless|when|return|split|and|or|not))\s{0,80})/;
/** `/a[/]b/` */
const PATTERN = new RegExp(String.raw`(?=/)${BEFORE_OPERAND.source}/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+/`);
const BRACKETED = new RegExp(String.raw`${BRACED.source}|\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]|<[^>]*>`);
/** `%w[a b]` or `%q|a|` */
const PERCENT_LITERAL = new RegExp(
  String.raw`(?:(?<!\w)%[qQwWiIrsx]|(?=%)${BEFORE_OPERAND.source}%)(?:${BRACKETED.source}|(?<mark>[|!/])[^]*?\k<mark>)`,
);
/** Where `s` or `q` is an operator of Perl's, and not the name of a variable or a method. */
const NOT_A_NAME = /(?<![\w$@%&>])/;
/** `qw(a b)` or `m|a|` */
const PERL_QUOTE = new RegExp(
  String.raw`${NOT_A_NAME.source}(?:q[qwrx]?|m)(?:${BRACKETED.source}|(?<mark>[|!/#])(?:\\[^]|[^\\])*?\k<mark>)`,
);
/** `s/a/b/` or `tr{a}{b}` */
const PERL_SUBSTITUTION = new RegExp(
  String.raw`${NOT_A_NAME.source}(?:s|tr|y)` +
    String.raw`(?:(?:${BRACKETED.source}){2}|(?<bar>[|!/#])(?:(?:\\[^]|[^\\])*?\k<bar>){2})`,
);
/** From the end of a line that has `<<~END` to the line `END`. */
const HERE_DOCUMENT = /\n(?<=<<[-~]?["']?(?<end>[A-Za-z_]\w*)\b.*\n)(?:.*\n)*?[ \t]*\k<end>\b/;
/** Variables such as `$"`, `$#` and `$]`, which start no string or comment and close no bracket. */
const PUNCTUATION_VARIABLE = /\$["'`#[\]]/;

const HASH_COMMENT = /#.*/;
const SLASH_COMMENT = /\/\/.*|\/\*[^]*?\*\//;

function anyOf(comment: RegExp, ...literals: RegExp[]): RegExp {
  return new RegExp(`(${comment.source})|${literals.map(({ source }) => source).join("|")}`, "g");
}

const UNREAD: Record<ScriptLanguage, () => RegExp> = {
  python: () => anyOf(HASH_COMMENT, TRIPLE_QUOTED, SINGLE_QUOTED, DOUBLE_QUOTED),
  javascript: () => anyOf(SLASH_COMMENT, SINGLE_QUOTED, DOUBLE_QUOTED, TEMPLATE_LITERAL, PATTERN),
  ruby: () =>
    anyOf(
      HASH_COMMENT,
      ...[PUNCTUATION_VARIABLE, SINGLE_QUOTED, RUBY_STRING, BACKQUOTED, PATTERN, PERCENT_LITERAL, HERE_DOCUMENT],
    ),
  perl: () =>
    anyOf(
      HASH_COMMENT,
      ...[PUNCTUATION_VARIABLE, SINGLE_QUOTED, DOUBLE_QUOTED, BACKQUOTED, PATTERN, HERE_DOCUMENT],
      ...[PERL_QUOTE, PERL_SUBSTITUTION],
    ),
};
const made = new Map<ScriptLanguage, RegExp>();

/** Each character of a comment becomes a blank, and each of a string or a pattern becomes `"`. So offsets still hold. */
export function masked(code: string, language: ScriptLanguage): string {
  if (!made.has(language)) made.set(language, UNREAD[language]());
  return code.replace(made.get(language)!, (text, comment?: string) => (comment ? " " : '"').repeat(text.length));
}

/** The same, with a blank for each character between brackets too. Gives nothing if the brackets do not pair up. */
export function outsideBrackets(maskedCode: string): string | undefined {
  let depth = 0;
  let outside = "";
  for (const char of maskedCode.split("")) {
    if (")]}".includes(char) && --depth < 0) return undefined;
    outside += depth > 0 ? " " : char;
    if ("([{".includes(char)) depth++;
  }
  return depth === 0 ? outside : undefined;
}

/** What starts a string that can hold code: `f"`, `"` or a backquote. It is looked for at the string's first quote. */
const INTERPOLATING: Record<ScriptLanguage, RegExp> = {
  python: /(?<=\b[fF][rR]?|\b[rR][fF])["']/y,
  ruby: /"/y,
  perl: /"/y,
  javascript: /`/y,
};
/** The code in such a string: `{name}`, `#{name}`, `$name` or `${name}`. */
const INTERPOLATED: Record<ScriptLanguage, RegExp> = {
  python: /\{([^{}]*)\}/g,
  ruby: /#\{([^{}]*)\}/g,
  perl: /(?<!\\)([$@]\w+[{[]?)/g,
  javascript: /\$\{([^{}]*)\}/g,
};

/** The masked code, and after it the code from inside its strings, each piece in parentheses. */
export function withInterpolations(code: string, language: ScriptLanguage): string {
  const hidden = masked(code, language);
  let pieces = "";
  for (const { 0: literal, index } of hidden.matchAll(/"+/g)) {
    INTERPOLATING[language].lastIndex = index;
    if (!INTERPOLATING[language].test(code)) continue;
    for (const [, piece] of code.slice(index, index + literal.length).matchAll(INTERPOLATED[language])) {
      pieces += `;(${piece})`;
    }
  }
  return hidden + pieces;
}
