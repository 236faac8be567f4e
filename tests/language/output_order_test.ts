// Text, and what code or its children print, come out whole and in order.

import { HELPERS } from "../support/helpers.ts";
import { testedIn } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

const tag = (code) => `<$ ${code} $>`;

for (const [shell, { file, define, load, call, repeat, writes, ends }] of testedIn(HELPERS)) {
  const [loop, end] = repeat(1500).map(tag);
  const files = { [file]: [...writes, ...ends].map((code, n) => define(`f${n}`, code)).join("") };
  const count = writes.length + ends.length;
  for (let n = 0; n < count; n++) {
    files[`short${n}`] = `${tag(load)}a${tag(call(`f${n}`))}b\n`;
    files[`long${n}`] = `${tag(load)}${loop}.\n${end}a${tag(call(`f${n}`))}b\n`;
  }
  const expected = [...writes.map(() => "aPb\n0\n"), ...ends.map(() => "a3\n")];
  scenario(`${shell}: a helper file cannot reorder or lose text, in a short output or a long one`, {
    files,
    run: `for n in $(seq 0 ${count - 1}); do for t in short long; do tpl -s ${shell} $t$n; echo $?; done | uniq; done`,
    out: expected.map((one) => `${one}.\n${one}`).join(""),
    needs: [shell],
  });
}

for (
  const [shell, template] of [
    [
      "python3",
      '<$ import subprocess; p = subprocess.Popen("read l; printf B", shell=True, stdin=-1) $>A' +
      '<$ p.communicate(b"\\n") $>C',
    ],
    ["ruby", '<$ IO.popen("read l; printf B", "w") do |io| $>A<$ io.puts $><$ end $>C'],
    ["perl", '<$ open my $p, "|-", "read l; printf B"; $>A<$ print $p "\\n"; close $p $>C'],
    [
      "node",
      '<$ const p = require("child_process").spawn("sh", ["-c", "read l; printf B"], { stdio: ["pipe", 1] }) $>A' +
      '<$ p.stdin.end("\\n"); await new Promise((done) => p.on("close", done)) $>C',
    ],
  ]
) {
  const [loop, end] = HELPERS[shell].repeat(1500).map(tag);
  scenario(`${shell}: text comes before what a child beside it prints later`, {
    template: `${loop}.\n${end}${template}`,
    run: `tpl -s ${shell} t.sc | uniq`,
    out: ".\nABC\n",
    needs: [shell],
  });
}

for (
  const [shell, template] of [
    ["python3", "<$ try: $>a<$= 1 // 0 $>b<$ except ZeroDivisionError: $>c<$ end $>"],
    ["ruby", "<$ begin $>a<$= 1 / 0 $>b<$ rescue $>c<$ end $>"],
    ["perl", "<$ my $z = 0; eval { $>a<$= 1 / $z $>b<$ }; $>c"],
    ["node", "<$ try { $>a<$= null.x $>b<$ } catch { $>c<$ } $>"],
  ]
) {
  const [loop, end] = HELPERS[shell].repeat(1500).map(tag);
  scenario(`${shell}: the text before a value that throws is written`, {
    template: `${loop}${template}\n${end}`,
    run: `tpl -s ${shell} t.sc | uniq`,
    out: "ac\n",
    needs: [shell],
  });
}

for (const shell of ["bash", "zsh"]) {
  scenario(`${shell}: a slow filter from a library is waited for, and a background job is not`, {
    files: {
      lib: "upper() { exec > >(sleep 1; tr a-z A-Z); }",
      a: "<$ . ./lib; upper $>body",
      b: "<$ # exec > >(sort)\nsleep 200 2>/dev/null & echo $! >job $>body",
    },
    run: `tpl -s ${shell} -o o a; cat o; tpl -s ${shell} -o o b; cat o; gone $(cat job) || kill $(cat job)`,
    out: "BODYbody",
    needs: [shell, "/proc"],
  });
}
scenario("python: without audit hooks, as before 3.8, the order still holds", {
  files: {
    "sitecustomize.py": "import sys; del sys.addaudithook",
    "t.sc": 'a<$ import os; os.system("printf b") $>c<$ print("d", end="") $><$ open(1, "w").write("e") $>',
  },
  run: "PYTHONPATH=. tpl -s python3 t.sc",
  out: "abcde",
  needs: ["python3"],
});
