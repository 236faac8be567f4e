/**
 * Prints tpl.tmLanguage.json. A TextMate rule takes no parameters, so the tags' rules are repeated for each language.
 *
 * Another language's grammar never sees a closer. It would take one for part of a comment, a variable or an open loop,
 * and an `end` pattern cannot interrupt it. So it gets either a capture or the lines of a `while` rule.
 */

const re = String.raw;

const SHELL = { scope: "shell", commands: "sh|ash|dash|bash|zsh|ksh|mksh|yash|busybox" };
const PYTHON = { scope: "python", commands: "python" };
const RUBY = { scope: "ruby", commands: "ruby" };
const PERL = { scope: "perl", commands: "perl" };
const TAG_LANGUAGES = [
  PYTHON,
  RUBY,
  PERL,
  { scope: "js", commands: "node|js|deno" },
  { scope: "ts", commands: "typescript|ts" },
];
const BLOCK_LANGUAGES = [
  SHELL,
  PYTHON,
  RUBY,
  PERL,
  { scope: "js", commands: "node|js" },
  { scope: "ts", commands: "deno|ts|typescript" },
  { scope: "awk", commands: "awk|gawk|mawk" },
  { scope: "commonlisp", commands: "lisp|sbcl" },
  { scope: "clojure", commands: "clojure|bb" },
  { scope: "lua", commands: "lua" },
];

const CLOSER = re`(?:(?<!\S)\\|(?<!-))\$>`;
const FILTER = re`(\|>)\s*([A-Za-z_]\w*)(?:\s+(\d+))?\s*`;
const LAST_FILTERS = `(?:${FILTER})+(?:${CLOSER}|$)`;
const EACH = re`(each)\s+(?:(\w+)\s+)?(\w+)\s+(in)\s+(\w+)(?:\s+(by)\s+([^\s;$]+))?(?:\s+(reversed))?\s*;\s*(do)\b`;

const OPENS = "punctuation.section.embedded.begin";
const CLOSES = "punctuation.section.embedded.end";
const KEYWORD = "keyword.control";
const VARIABLE = "variable.other";

type Rule = Record<string, unknown>;

/** Names the groups of a pattern, from the first. */
function groups(...names: string[]): Rule {
  return Object.fromEntries(names.map((name, index) => [index + 1, { name: `${name}.tpl` }]));
}

function embedded(scope: string, first: Rule[] = []): Rule {
  return { name: `meta.embedded.${scope}.tpl`, patterns: [...first, { include: `source.${scope}` }] };
}

function interpreter(commands: string): string {
  return re`["']?(?:\S*/)?(?:${commands})[\d.]*["']?(?!\S)`;
}

function tag(kind: string, opener: string, patterns: Rule[]): Rule {
  return {
    name: `meta.${kind}.tpl`,
    begin: `(${opener})`,
    beginCaptures: groups(OPENS),
    end: `(${CLOSER})`,
    endCaptures: groups(CLOSES),
    patterns,
  };
}

/** What a language's own grammar misses at the start of a code tag. */
const FIRST_WORD: Record<string, Rule[]> = {
  // It looks for a keyword only after a blank, and for a command only after a separator.
  shell: [
    { match: re`(?<=<\$)(if|elif|else|fi|for|while|until|done|case|esac)(?![^\s;])`, captures: groups(KEYWORD) },
    {
      begin: re`(?<=<\$)\s*(?=[\w./])`,
      end: "(?=[;&|)}#])|$",
      patterns: [{ include: "source.shell#typical_statements" }],
    },
  ],
  python: [{ match: re`(?<=<\$)\s*(end)(?=\s*(?:#|$))`, captures: groups(KEYWORD) }],
};

/** Code up to `stop`. The lines before the one that holds it are read together, so a string can span them. */
function code(scope: string, stop: string): Rule[] {
  const language = embedded(scope, FIRST_WORD[scope]);
  return [
    // A run of lines starts a line, follows the opener, or follows the head of an `each` loop.
    { begin: re`(?:^|\G|(?<=do))(?!.*${stop})`, while: `^(?!.*${stop})`, ...language },
    { match: `.+?(?=${stop})`, captures: { 0: language } },
  ];
}

/** Blank lines may come before the head, so this rule waits for the tag's first word. */
const LOOP_HEAD = {
  begin: re`\G(?<=<\$)(?=\s*(?:$|${EACH}))`,
  end: re`${EACH}|(?=\S)`,
  endCaptures: groups(KEYWORD, VARIABLE, VARIABLE, KEYWORD, VARIABLE, KEYWORD, VARIABLE, KEYWORD, KEYWORD),
};

function tags(scope: string): Rule[] {
  const filter = {
    match: `${FILTER}(?=${LAST_FILTERS}|${CLOSER}|$)`,
    captures: groups("keyword.operator.filter", "support.function.filter", "constant.numeric"),
  };
  const path = {
    name: "string.unquoted.path.tpl",
    patterns: [
      { match: "[*?]", name: "constant.other.wildcard.tpl" },
      {
        match: re`(\{)((?:[^{}]|\{[^{}]*\})*)(\})`,
        captures: { 1: { name: `${OPENS}.tpl` }, 2: embedded(scope), 3: { name: `${CLOSES}.tpl` } },
      },
    ],
  };
  return [
    tag("include", re`<\$\+=?`, [{ match: re`\S.*?(?=\s*(?:${CLOSER}|$))`, captures: { 0: path } }]),
    tag("value", re`<\$==?`, [filter, ...code(scope, `(?:${LAST_FILTERS}|${CLOSER})`)]),
    tag("code", re`<\$(?!-)`, [...(scope === "shell" ? [LOOP_HEAD] : []), ...code(scope, CLOSER)]),
  ];
}

function block(opener: string, closer: string, scope?: string): Rule {
  const inside = re`^(?!(?:${closer})\s*$)`;
  return {
    name: "meta.block.tpl",
    begin: re`^${opener}\s*$`,
    beginCaptures: groups(OPENS, "entity.name.function"),
    end: re`^(${closer})\s*$`,
    endCaptures: groups(CLOSES),
    patterns: scope ? [{ begin: inside, while: inside, ...embedded(scope) }] : [],
  };
}

function namedBlocks(opener: string, closer: string): Rule[] {
  return [
    ...BLOCK_LANGUAGES.map(({ scope, commands }) =>
      block(re`(${opener}:)\s*(${interpreter(commands)}.*?)`, closer, scope)
    ),
    // `text`, and any command whose language is unknown or not installed.
    block(re`(${opener}:)\s*(.*?)`, closer),
  ];
}

const FIRST_LINE = "comment.line.shebang.tpl";

export const grammar = {
  name: "tpl",
  scopeName: "text.tpl",
  patterns: [
    ...TAG_LANGUAGES.map(({ scope, commands }) => ({
      begin: re`\A#!(?!:)(?:.*[\s/])?tpl(?:@\S*)?\s(?:.*\s)?(?:-s=?\s*|--shell[=\s]\s*)${interpreter(commands)}.*`,
      beginCaptures: { 0: { name: FIRST_LINE } },
      // The language holds to the end of the file.
      end: "(?!)",
      patterns: [{ include: "#text" }, ...tags(scope)],
    })),
    { match: re`\A#!(?!:|\s*$).*`, name: FIRST_LINE },
    { include: "#text" },
    ...tags("shell"),
  ],
  repository: {
    text: {
      patterns: [
        {
          match: re`<\$-|\A\\(?=\\*#!)|^\\(?=\\*(?:#\?|#[|!]:|(?:#[|!]|[|!?]#)\s*$))`,
          name: "constant.character.escape.tpl",
        },
        { match: re`^#\?.*\?#\s*$`, name: "comment.line.tpl" },
        { begin: re`^#\?`, end: re`^\?#\s*$`, name: "comment.block.tpl" },
        block(re`(#\|)`, re`\|#`, "shell"),
        // In pp.awk's form, a second #! ends the block.
        block("(#!)", "!#|#!", "shell"),
        ...namedBlocks(re`#\|`, re`\|#`),
        ...namedBlocks("#!", "!#"),
      ],
    },
  },
  // An injection leaves the string or comment around the escape in one piece.
  injections: {
    "L:meta.code.tpl, L:meta.value.tpl, L:string.unquoted.path.tpl": {
      patterns: [{ match: re`-\$>`, name: "constant.character.escape.tpl" }],
    },
  },
};

if (import.meta.main) console.log(JSON.stringify(grammar, null, 2));
