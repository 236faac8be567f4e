// Other marks for tags, text that is never read as a template, and includes by pattern.

import { LANGUAGES, runEmitted, testedIn } from "../support/languages.ts";
import { BYTES } from "../support/random.ts";
import { scenario } from "../support/scenario.ts";

scenario("--tags replaces the marks in every form, in includes too", {
  files: {
    "t.html.sc": "#!tpl --tags '{{ }}'\n<$fh> {{= $1 }}{{== $1 }} {{- {{ printf '-}}' \\}}\n{{+ p }}{{+= p }}",
    p: "{{= $1 |> url }}",
    u: "«= $1 » %%",
    v: "%%= $1 %% %% printf b %%",
  },
  run: "tpl t.html.sc '<'; tpl --tags '« »' u a; tpl --tags '%% %%' v a",
  out: "<$fh> &lt;< {{ }}%3C{{= $1 |> url }}a %%a b",
});
scenario("a text block and a verbatim include are written as they are, and start no process", {
  files: {
    "t.sc": "#|:text\n<$ x\n#?\n\\#|\r\n|#\n  <$+= f $>\n<$+= b $>.",
    f: "#!/bin/sh\n\n#|\n",
    b: BYTES.join(""),
  },
  run: "tpl --allow-run= t.sc",
  out: `<$ x\n#?\n\\#|\r\n  #!/bin/sh\n\n  #|\n${BYTES.join("")}.`,
});
scenario("a pattern includes every match in order, but not the including file", {
  files: {
    "t.sc": "<$+ *.sc $>\n  <$+ d/**/*.c $>\n<$+ none/*.c $>\n<$+ [x] $>\n",
    "a.sc": "a<$= 1 $>\n",
    "d/b.c": "b\n",
    "d/a/z.c": "z\n",
    "d/.hidden.c": "no",
    "[x]": "own name\n",
    x: "no",
  },
  out: "a1\n  z\n  b\nown name\n",
});

for (const [shell, says] of testedIn(LANGUAGES)) {
  const parts = { "parts/a.sc": `A<$= ${says.variable("v")} $>\n`, "parts/b.sc": "B\n", "secret.sc": "S" };
  scenario(`${shell}: a value chooses an include, and can reach no other file`, {
    files: {
      ...parts,
      "t.html.sc": `<$ ${says.loop[0]} \\$>\n  <$+ parts/{${says.variable("x")}}.sc $>\n<$ ${says.loop[1]} $>`,
      "u.sc": `\n<$+ parts/{${says.argument}}.sc $>`,
    },
    run: `set -- -s '${shell}' -D 'v=<'; tpl "$@" t.html.sc; ${runEmitted(shell, '"$@" t.html.sc')}
      for value in ../secret '*' ''; do tpl "$@" -o o u.sc "$value"; printf $?; done`,
    out: "  A&lt;\n  B\n  A&lt;\n  B\n111",
    err: /^tpl: u\.sc:2: '\.\.\/secret' chooses no file of parts\/\*\.sc: the choices are a, b\n/,
    needs: [shell],
  });
}
scenario("--watch sees a new file that matches a pattern", {
  files: { "t.sc": "<$+ *.conf $>", "a.conf": "a" },
  run: "tpl --watch -o o t.sc & await 'grep -qs a o'; printf b >b.conf; await 'grep -q ab o'; kill $!; wait $!",
  status: 143,
});
scenario("a pattern with many stars ends", {
  files: {
    "t.sc": `<$+ g/${"*a".repeat(20)}*b $><$+ d/${"**/a/".repeat(12)}**/x $>`,
    [`g/${"a".repeat(200)}`]: "no",
    [`g/${"a".repeat(20)}b`]: "stars ",
    [`d/${"a/".repeat(40)}x`]: "folders\n",
  },
  run: `tpl t.sc; tpl --exclude '${"*a".repeat(20)}*b' --out-dir o g; ls o | wc -l | tr -d ' '`,
  out: "stars folders\n1\n",
});
