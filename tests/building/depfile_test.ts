// --depfile and TPL_DEPS, under real Make and Ninja.

import { scenario } from "../support/scenario.ts";

const INPUTS = ["t.sc", "my $part #1", "conf/a:b (1).c", "d.env", "rows/a.json", "read é", "nested.sc", "deep"];
const FILES = {
  ...Object.fromEntries(INPUTS.map((name) => [name, ""])),
  "t.sc": '<$+ my $part #1 $><$+ conf/*.c $><$ echo "read é" >>"$TPL_DEPS"; "$TPL" nested.sc; printf . >>log $>',
  "nested.sc": "<$+ deep $>",
  "rows/a.json": "{}",
};
const COMMAND = "tpl --data d.env --data rows --depfile o.d -o 'o ut' t.sc";
const CHANGES = [...INPUTS.map((name) => `touch '${name}'`), "touch conf/new.c", "echo {} >rows/b.json"];

for (
  const [tool, file, text] of [
    ["make", "Makefile", `o\\ ut:\n\t${COMMAND} && touch '$@'\n-include o.d\n`],
    ["ninja", "build.ninja", `rule tpl\n  command = ${COMMAND}\n  depfile = o.d\n  restat = 1\nbuild o$ ut: tpl\n`],
  ]
) {
  scenario(`${tool} makes the output again after each kind of change, and only then`, {
    files: { ...FILES, [file]: text },
    run: `go() { sleep 0.03; : >log; ${tool} >said 2>&1 || cat said; printf '[%s]' "$(cat log)"; sleep 0.03; }
      go; go; ${CHANGES.map((change) => `${change}; go; go`).join("; ")}
      echo new >t.sc; rm -r my* conf deep; go; cat 'o ut'`,
    out: `${"[.][]".repeat(CHANGES.length + 1)}[]new\n`,
    needs: [tool],
  });
}
scenario("a name that Make cannot read has the output made every time", {
  files: {
    "t.sc": "<$+ a%b;c $>",
    "a%b;c": "",
    Makefile: "o:\n\t@tpl --depfile o.d -o o t.sc; printf .\n-include o.d\n",
  },
  run: "make -s; make -s",
  out: "..",
  err: /^tpl: a%b;c: Make cannot read this name/,
  needs: ["make"],
});
scenario("a depfile is written only after a success, and never over an input or the output", {
  files: { "t.sc": "<$ exit $1 $>" },
  run: "tpl --depfile d -o o t.sc 3; for d in t.sc ./o; do tpl --depfile $d -o o t.sc 0; printf $?; done; ls; cat t.sc",
  out: "11t.sc\n<$ exit $1 $>",
  err: /status 3.*\n.*will not write over t\.sc.*\n.*both the output and the depfile\n$/,
});
scenario("--watch follows TPL_DEPS", {
  files: { "t.sc": '<$ cat f; echo f >>"$TPL_DEPS" $>', f: "1" },
  run: "tpl --watch -o o t.sc & await 'grep -qs 1 o'; printf 2 >f; await 'grep -q 2 o'; kill $!; wait $!",
  status: 143,
});
scenario("an output is made again if an input was saved while it was rendered", {
  template: "<$= $v $><$ [ -e saved ] || { sleep 0.05; echo v=2 >d.env; touch saved; } $>",
  files: { "d.env": "v=1", Makefile: "o: t.sc\n\ttpl --data d.env --depfile o.d -o o t.sc\n-include o.d\n" },
  run: "make -s; cat o; make -s; cat o; make -q; echo $?",
  out: "120\n",
  needs: ["make"],
});
