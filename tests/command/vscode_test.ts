// Runs the grammar in VS Code's own tokenizer, with real grammars for the embedded languages: a stub swallows nothing.

import { assertEquals } from "@std/assert";
import oniguruma from "npm:vscode-oniguruma@2.0.1";
import textmate from "npm:vscode-textmate@9.4.0";
import "npm:tm-grammars@1.32.22";
import { grammar as generated } from "../../editors/vscode/grammar.ts";

const read = (specifier) => Deno.readFileSync(new URL(import.meta.resolve(specifier)));
const readJson = (specifier) => JSON.parse(new TextDecoder().decode(read(specifier)));

const [contribution] = readJson("../../editors/vscode/package.json").contributes.grammars;
const shipped = readJson(`../../editors/vscode/${contribution.path}`);
const FILES = { shell: "shellscript", js: "javascript", ts: "typescript", commonlisp: "common-lisp" };
const LANGUAGES = ["shell", "python", "ruby", "perl", "js", "ts", "awk", "commonlisp", "clojure", "lua"];

await oniguruma.loadWASM(read("npm:vscode-oniguruma@2.0.1/release/onig.wasm"));

function load(languages) {
  const sources = languages.map((name) => readJson(`npm:tm-grammars@1.32.22/grammars/${FILES[name] ?? name}.json`));
  const all = [structuredClone(shipped), ...sources];
  const loadGrammar = (scope) => all.find(({ scopeName }) => scopeName === scope);
  return new textmate.Registry({ onigLib: oniguruma, loadGrammar }).loadGrammar(contribution.scopeName);
}

const full = await load(LANGUAGES);

/** Each token that is not blank, with its scopes below the file's own. */
function tokenize(template, grammar = full) {
  let state = textmate.INITIAL;
  return template.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => [line.slice(startIndex, endIndex).trim(), scopes.slice(1)]);
  }).filter(([text]) => text);
}

/** Compares the innermost scope of each token that `expected` names, wherever it occurs. Text has the scope "". */
function assertScopes(template, expected, grammar) {
  const tokens = tokenize(template, grammar);
  const scopesOf = (word) => new Set(tokens.filter(([text]) => text === word).map(([, scopes]) => scopes.at(-1) ?? ""));
  const seen = Object.keys(expected).map((word) => [word, scopesOf(word)]);
  assertEquals(seen, Object.entries(expected).map(([word, scope]) => [word, new Set([scope])]), template);
}

function languageOf(template, word) {
  const [, scopes] = tokenize(template).find(([text]) => text === word);
  return scopes.find((scope) => scope.startsWith("meta.embedded."));
}

const OPENS = "punctuation.section.embedded.begin.tpl";
const CLOSES = "punctuation.section.embedded.end.tpl";
const KEYWORD = "keyword.control.tpl";
const VARIABLE = "variable.other.tpl";
const ESCAPE = "constant.character.escape.tpl";
const FILTER = "support.function.filter.tpl";
const PATH = "string.unquoted.path.tpl";

Deno.test("the VS Code grammar is the one that grammar.ts prints", () => assertEquals(shipped, generated));

Deno.test("the VS Code manifest maps each embedded language", () => {
  assertEquals(Object.keys(contribution.embeddedLanguages), LANGUAGES.map((name) => `meta.embedded.${name}.tpl`));
});

Deno.test("VS Code highlights each kind of tag", () => {
  assertEquals(tokenize("a <$ done \\$> b <$- d $>"), [
    ["a", []],
    ["<$", ["meta.code.tpl", OPENS]],
    ["done", ["meta.code.tpl", "meta.embedded.shell.tpl", "keyword.control.done.shell"]],
    ["\\$>", ["meta.code.tpl", CLOSES]],
    ["b", []],
    ["<$-", [ESCAPE]],
    ["d $>", []],
  ]);
  assertScopes("<$= $name $> a <$== 'b' $>", {
    "<$=": OPENS,
    name: "variable.other.normal.shell",
    a: "",
    "<$==": OPENS,
    b: "string.quoted.single.shell",
    "$>": CLOSES,
  });
});

const UNFINISHED = {
  sh: ["echo # note", "for a in b; do", "f() {", "case $a in", "if [ a", "echo $", "a=$(b", "cat <<E", "a\\", ""],
  python3: ["a = 1 # note", "for a in b:", "def f(", "a = '''", "f'{a"],
  ruby: ["a # note", "a.each do |b|", "a.each { |b|", "a = <<E", "%w[", "a = /"],
  perl: ["1; # note", "for (@a) {", "sub f {", "print $", "s/a", "print <<E;"],
  node: ["a // note", "for (const a of b) {", "a.map((b) => {", "/* note", "`${", "a <"],
};

for (const [shell, pieces] of Object.entries(UNFINISHED)) {
  Deno.test(`in VS Code, ${shell} code swallows neither the closer nor the text after it`, () => {
    for (const code of [...pieces, '"open', "'open"]) {
      for (const [opener, kind] of [["<$", "meta.code.tpl"], ["<$=", "meta.value.tpl"]]) {
        for (const body of [` ${code} `, code, ` ${code}\n`, `\n${code}\n${code} `]) {
          const template = `#!tpl -s ${shell}\n${opener}${body}$> after\nbelow`;
          assertEquals(tokenize(template).slice(-3), [["$>", [kind, CLOSES]], ["after", []], ["below", []]], template);
        }
      }
    }
  });
}

Deno.test("VS Code reads the first word of a tag", () => {
  assertScopes("<$ cat a # b $><$ n=1; ls $><$ if true; then $><$fi$><$ for c in d; do $><$ f() { $>", {
    cat: "entity.name.command.shell",
    a: "string.unquoted.argument.shell",
    b: "comment.line.number-sign.shell",
    n: "variable.other.assignment.shell",
    ls: "entity.name.command.shell",
    if: "keyword.control.if.shell",
    then: "keyword.control.then.shell",
    fi: KEYWORD,
    for: "keyword.control.for.shell",
    do: "keyword.control.do.shell",
    f: "entity.name.function.shell",
  });
  assertScopes("#!tpl -s python3\n<$ end $>", { end: KEYWORD });
});

Deno.test("in VS Code, a string spans an escaped closer and the lines of a tag", () => {
  const string = "string.quoted.double.shell";
  assertScopes('<$ echo "a -$> b\nc\nd"\n$> e', { a: string, "-$>": ESCAPE, b: string, c: string, d: string, e: "" });
  assertScopes("a -$> b", { "a -$> b": "" });
});

Deno.test("in VS Code, the first line picks the tags' language", () => {
  const lines = {
    "#!/usr/bin/env -S tpl -s python3": "python",
    "#!/usr/local/bin/tpl --trim --shell=/usr/bin/python3.12 --strict": "python",
    "#!tpl --shell ruby": "ruby",
    "#!tpl -sperl": "perl",
    "#!tpl -s node": "js",
    "#!tpl -s 'deno run'": "js",
    "#!tpl -s bash": "shell",
    "#!tpl -s perlish": "shell",
    "#!other -s ruby": "shell",
    "\n#!tpl -s ruby": "shell",
  };
  for (const [line, name] of Object.entries(lines)) {
    assertEquals(languageOf(`${line}\ntext\n<$= 42 $>`, "42"), `meta.embedded.${name}.tpl`, line);
  }
  assertScopes("#!tpl -s ruby\n#!a", { "#!tpl -s ruby": "comment.line.shebang.tpl", "#!a": "" });
  assertScopes("#!/bin/sh\na", { "#!/bin/sh": "comment.line.shebang.tpl", a: "" });
  assertEquals(languageOf("#!tpl -s ruby\n#|\nls\n|#", "ls"), "meta.embedded.shell.tpl");
});

Deno.test("VS Code highlights the head of an each loop", () => {
  assertScopes("<$ each key item in list by rank reversed; do cat $> a <$\n\n  each row in rows; do\nls\n$> b", {
    ...Object.fromEntries(["each", "in", "by", "reversed", "do"].map((word) => [word, KEYWORD])),
    ...Object.fromEntries(["key", "item", "list", "rank", "row", "rows"].map((word) => [word, VARIABLE])),
    cat: "entity.name.command.shell",
    ls: "entity.name.command.shell",
    a: "",
    b: "",
  });
  assertScopes("<$ ls; each a in b; do $><$ ls\neach a in b; do $>", { each: "entity.name.command.shell" });
  assertEquals(languageOf("#!tpl -s ruby\n<$ each a in b; do $>", "do"), "meta.embedded.ruby.tpl");
});

Deno.test("VS Code highlights filters at the end of a value only", () => {
  for (const shell of Object.keys(UNFINISHED)) {
    assertScopes(`#!tpl -s ${shell}\n<$= a |> quote |> indent 4 \\$><$== b|>url$><$= c\n  |> toyaml\n$> d`, {
      "|>": "keyword.operator.filter.tpl",
      quote: FILTER,
      indent: FILTER,
      4: "constant.numeric.tpl",
      url: FILTER,
      toyaml: FILTER,
      d: "",
    });
  }
  assertScopes('<$= "a |> sh" |> html $>', { "a |> sh": "string.quoted.double.shell", html: FILTER });
  assertScopes("<$ a |> file $>", { file: "meta.embedded.shell.tpl" });
});

Deno.test("VS Code highlights includes", () => {
  assertScopes("<$+= a.txt $> b <$+ c/*.conf \\$> <$+ d/{${kind}}.sc $> <$+ e{ $> f}", {
    "<$+=": OPENS,
    "a.txt": PATH,
    b: "",
    "<$+": OPENS,
    "*": "constant.other.wildcard.tpl",
    ".conf": PATH,
    kind: "variable.other.normal.shell",
    ".sc": PATH,
    "e{": PATH,
    "f}": "",
  });
  assertScopes("#!tpl -s python3\n<$+ a/{page['kind']}.sc $>", { kind: "string.quoted.single.python", ".sc": PATH });
});

Deno.test("VS Code embeds a block's language, up to the closer", () => {
  const commands = {
    "bash -e": "shell",
    python3: "python",
    "/usr/bin/ruby": "ruby",
    perl: "perl",
    js: "js",
    "deno run": "ts",
    "awk -v n=6 -f {}": "awk",
    lisp: "commonlisp",
    bb: "clojure",
    "lua5.4": "lua",
  };
  const blocks = [["#|", "|#", "shell"], ["#!", "!#", "shell"], ["#!", "#!", "shell"]];
  for (const [command, name] of Object.entries(commands)) {
    blocks.push([`#|:${command}`, "|#", name], [`#!:${command}`, "!#", name]);
  }
  for (const [opener, closer, name] of blocks) {
    const template = `${opener}\n\n42\n("open\n${closer} \nafter`;
    assertEquals(languageOf(template, "42"), `meta.embedded.${name}.tpl`, template);
    assertEquals(tokenize(template).slice(-2), [[closer, ["meta.block.tpl", CLOSES]], ["after", []]], template);
  }
  assertScopes("#|:python3\n'''\n<$ a\n!#\n|# b\n'''\n|#\n#|\n|#\nc", {
    python3: "entity.name.function.tpl",
    "<$ a": "string.quoted.docstring.multi.python",
    "!#": "string.quoted.docstring.multi.python",
    "|# b": "string.quoted.docstring.multi.python",
    c: "",
  });
});

Deno.test("in VS Code, a text block is plain, and so is one whose grammar is missing", async () => {
  const shellOnly = await load(["shell"]);
  for (const command of ["text", "unknown", "awk"]) {
    const expected = { "<$ a": "meta.block.tpl", "#?": "meta.block.tpl", "|#": CLOSES, b: "" };
    assertScopes(`#|:${command}\n<$ a\n#?\n|#\nb`, expected, shellOnly);
  }
});

Deno.test("VS Code highlights comments and escaped markers", () => {
  assertScopes("#? a ?#\nb\n#? c\n<$ d ?#\n?#\ne\n #|\n#| f", {
    "#? a ?#": "comment.line.tpl",
    b: "",
    "<$ d ?#": "comment.block.tpl",
    e: "",
    "#|": "",
    "#| f": "",
  });
  for (const marker of ["#|", "|#", "#!", "!#", "#? a", "?#", "#|:perl", "\\#|"]) {
    assertEquals(tokenize(`\n\\${marker}\nb`), [["\\", [ESCAPE]], [marker, []], ["b", []]]);
  }
  assertEquals(tokenize("\\#!/bin/sh\n\\#!/bin/sh"), [["\\", [ESCAPE]], ["#!/bin/sh", []], ["\\#!/bin/sh", []]]);
});
