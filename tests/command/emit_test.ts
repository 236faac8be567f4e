// Programs from --emit, run without tpl.

import { LANGUAGES, runnerOf } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

const tag = (code) => `<$ ${code} $>`;

for (const shell of ["dash", "bash", "python3", "ruby", "perl", "node", "deno"]) {
  const leave = LANGUAGES[shell].exit.replace("7", "0");
  scenario(`${shell}: an emitted program keeps a failed block's status, and leaves no file`, {
    template: `#|\nexit 3\n|#\nrest${tag(leave)}`,
    run: `tpl -s ${shell} --emit -o p.js t.sc; ${runnerOf(shell)} p.js; echo $?; ./p.js`,
    out: "rest3\nrest",
    err: "tpl: t.sc:1: the block failed with status 3\n".repeat(2),
    status: 3,
    needs: [shell],
  });
}
scenario("an emitted shell program keeps the first line's flags, a failure in a pipe, and a block in a trap", {
  files: {
    a: "#!tpl -s 'bash -O nullglob'\n[<$ for f in *.no; do $><$= $f $><$ done $>]",
    b: "#!tpl -s 'sh -f'\n<$ echo * $>",
    c: "<$ { \\$>\n#|\nexit 3\n|#\n<$ } | cat $>",
    d: "<$ f() { \\$>\n#|\necho foot\n|#\n<$ }; trap f EXIT $>body ",
  },
  run: "for t in a b c d; do tpl --emit $t >p; bash p; echo $?; done",
  out: "[]0\n*\n0\n3\nbody foot\n0\n",
  err: "tpl: c:2: the block failed with status 3\n",
});
scenario("an emitted program runs as a module of node's too", {
  template:
    '<$ const { writeSync } = await import("node:fs"); for (let i = 0; i < 1500; i++) { $>.\n<$ } $>a<$ writeSync(1, "b") $>',
  run: "tpl -s node --emit -o p.mjs t.sc; ./p.mjs | uniq",
  out: ".\nab\n",
  needs: ["node"],
});
