// A new user's first mistakes get the template's line and the fix, and never tpl's own code.

import { LANGUAGES, ONE_OF_EACH, SHELLS, testedIn } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

const NO_OWN_CODE = /^(?![^]*(?:_tpl|TplRuntime|\$stdout\.write))/;
const tag = (code) => `<$ ${code} $>`;

for (const [shell, says] of testedIn(LANGUAGES)) {
  const check = (name, template, err, options = "") =>
    scenario(`${shell}: ${name}`, {
      template,
      run: `tpl -s '${shell}' -D name=nosuchword ${options} t.sc >/dev/null; test ! -e ran`,
      err: [NO_OWN_CODE, ...err],
      needs: [shell],
    });
  const [when, , done] = says.condition.map(tag);
  const closer = says.loop[1];
  for (const options of ["", "-n"]) {
    check(`a missing ${closer} names its opener ${options}`, `a\n${tag(says.loop[0])}\n${when}b${done}\n<$= 1 $>\n`, [
      /^tpl: t\.sc:2\b.* never closes/m,
      new RegExp(`close it with <\\$ \\${closer === "}" ? "}" : `b${closer}`} \\$>`),
    ], options);
  }
  check("a code tag for a value", `\nHello <$ ${says.variable("name")} $>\n`, [
    /^tpl: t\.sc:2: /m,
    /use <\$= \$?name \$>/,
  ]);
  check("a stray opener", "\nwhile read l; do :; done <$file\ntouch ran\nport <$= 1 $>\n", [/t\.sc:2\b/, /write <\$-/]);
  if (SHELLS.includes(shell) || shell === "deno") continue;
  scenario(`${shell}: its tags without -s`, {
    template: `a\n${tag(says.loop[0])}x${tag(closer)}\n`,
    run: "tpl t.sc >/dev/null; :",
    err: [NO_OWN_CODE, /t\.sc:2\b/, new RegExp(`give -s ${shell.replace("typescript", "node")}`)],
  });
}

scenario("a missing fi, esac or brace in a shell", {
  files: { a: "\n<$ if true; then $>x", b: "\n\n<$ case a in a) $>x", c: "<$ f() { $>x" },
  run: "for t in a b c; do tpl $t 2>&1 | tail -n 2; done",
  out: "tpl: a:2: this if never closes\n  close it with <$ fi $>\ntpl: b:3: this case never closes\n" +
    "  close it with <$ esac $>\ntpl: c:1: this { never closes\n  close it with <$ } $>\n",
});
scenario("an opener in a shell's quotes or comment is no mistake", {
  template: "<$ printf %s '<$= ' \"<$ \" # <$+ x\ncat <$1 $>",
  files: { f: "f" },
  run: "tpl t.sc f",
  out: "<$= <$ f",
});
scenario("[[ under dash", {
  template: "\n<$ if [[ a == a ]]; then $>y<$ fi $>",
  run: "tpl -s dash t.sc",
  out: "\n",
  err: /\ntpl: t\.sc:2: this shell has no \[\[\n.*-s bash\n$/,
  needs: ["dash"],
});
scenario("a misspelt interpreter or option gets the near name", {
  files: { a: "#|:pyhton3\n|#\n", b: "<$= 1 $>" },
  run: "tpl a; echo $?; tpl -s rubby b; echo $?; tpl --stirct b; echo $?",
  out: "126\n127\n2\n",
  err: [/did you mean python3\?[^]*did you mean ruby\?[^]*did you mean --strict\?/, /^(?![^]*allow-run)/],
});
for (const shell of ["perl", "node", "typescript"]) {
  scenario(`${shell}: a comment may stand before else`, {
    template: `<$ if (0) { $>a<$ } $>\n${tag(LANGUAGES[shell].comment)}\n<$ else { $>b<$ } $>`,
    run: `tpl -s ${shell} t.sc`,
    out: "b",
    needs: [shell],
  });
}
for (const shell of ["python3", "ruby", "node"]) {
  scenario(`${shell}: a value that is cut short shows no generated code`, {
    template: "Hi <$= 1 + $>\nmore",
    run: `! tpl -s ${shell} t.sc`,
    err: [/t\.sc\D{1,8}1\b/, /^(?![^]*(?:\), "|; nil))/],
    needs: [shell],
  });
}
scenario("a loop without its do", {
  template: "<$ for i in 1 2 $>x<$= $i $><$ done $>",
  run: "! tpl -s bash t.sc",
  err: [/tpl: t\.sc:1: this lacks its do\n/, /^(?![^]*case \$-)/],
});

// Ruby lists code so from 3.2 and 3.4 on. The template writes the same form itself, so that any Ruby will do.
const listing = (file) =>
  `#{__FILE__}: --> ${file}\\n\\nUnmatched keyword\\n\\n> #{__LINE__}  x = = 1\\n\\n` +
  `${file}:#{__LINE__}: syntax errors found (SyntaxError)\\n  1 | pw = #{pw * count}\\n  ~~~~~\\n` +
  `> #{__LINE__} | x = = 1\\n    |     ^~ unexpected '='\\n\\nlater\\n`;
scenario("ruby: a syntax error's listing shows no generated code and no data, however long", {
  template: `\n<$ count = ARGV[0].to_i; STDERR.write "${listing("#{__FILE__}")}" $>`,
  run: "for n in 1 100000; do tpl -s ruby -D pw=secret t.sc $n; done",
  out: "\n\n",
  err: "t.sc:2: syntax errors found (SyntaxError)\n  t.sc:2: unexpected '='\nlater\n".repeat(2),
  needs: ["ruby"],
});
scenario("ruby: the listing of the user's own file stays", {
  template: `<$ count = 1; STDERR.write "${listing("own.rb")}" $>`,
  run: "tpl -s ruby -D pw=mine t.sc",
  err: [/^t\.sc: --> own\.rb\n\nUnmatched keyword\n/, /\n {2}1 \| pw = mine\n/],
  needs: ["ruby"],
});

for (const shell of ONE_OF_EACH) {
  const v = LANGUAGES[shell].variable("v");
  scenario(`${shell}: with --tags, a tag that lacks its closer does not swallow the next`, {
    files: {
      value: `x={{= ${v} }\ny={{= ${v} }}\n`,
      code: `{{ ${v.replace(/^\$/, shell === "perl" ? "$$" : "")}=1 }\ny={{= ${v} }}\n`,
      include: `{{+ none/*.c }\ny={{= ${v} }}\n`,
      good: `{{= "{{= a" }} {{= ${v} }}\n`,
    },
    run: `for t in good value code include; do tpl -s ${shell} --tags '{{ }}' -D v=V $t || echo failed; done`,
    out: "{{= a V\nfailed\nfailed\nfailed\n",
    err: ["value", "code", "include"].map((file) =>
      new RegExp(`tpl: ${file}:1.* still open where another opens\n(?:    .*\n)*  close it with \\}\\}`)
    ),
    needs: [shell],
  });
}
scenario("with --tags, a shell tag may hold its marks where they are meant", {
  files: {
    a: "{{= {{ }} {{= $v {{ x -}} }}\n",
    b: "[[ if [[ -n $v -]]; then ]]yes[[ fi ]]\n",
    c: "{ f() { }in f{ -}; f }\n",
  },
  run: "export v=V; tpl --tags '{{ }}' a; tpl -s bash --tags '[[ ]]' b; tpl --tags '{ }' c",
  out: "{{ V {{ x }}\nyes\nin f\n",
});
scenario("half a closer is found though a # hides the next tag, and a comment alone may hold an opener", {
  files: { a: "{{= $v }\n# Title {{= $v }}\n", b: "{{= ${v} # as in {{= x }}\n" },
  run: "export v=V; tpl --tags '{{ }}' b; tpl --tags '{{ }}' a",
  out: "V\n",
  err: /^tpl: a:1:1: this tag is still open where another opens\n/,
  status: 1,
});
for (
  const [template, err] of [
    ["<$= $a | quote $>", /\n {2}write the filter as \|> quote\n$/],
    ["<$= a |> toyaml |> nindent 4 $>", /no filter nindent[^]*put the tag on a line of its own/],
    ["<$ if true; then $>\n<$ end $>", /t\.sc:2: a shell has no end\n {2}close an if with fi/],
  ]
) {
  scenario(`a habit from Helm gets its fix: ${template}`, { template, run: "! tpl t.sc", err });
}

scenario("another program's complaint is not blamed on a tag that runs a variable", {
  template: "<$ run=true $><$ $run $><$ echo 'bash: tool: command not found' >&2 $>",
  run: "tpl -s bash t.sc",
  err: "bash: tool: command not found\n",
  needs: ["bash"],
});
