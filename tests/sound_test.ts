// Status 0 means that the output is right, whatever the code says and wherever it lies.

import { assertEquals, assertMatch } from "@std/assert";
import { HELPERS } from "./support/helpers.ts";
import { FIVE, LANGUAGES, runnerOf, SHELLS } from "./support/languages.ts";
import { inSandbox, scenario, test } from "./support/scenario.ts";

const tag = (code) => `<$ ${code} $>`;
const DATA = { "d.json": '{"eu": {"host": "h", "port": 80}, "DB": {"USER": "new"}}' };

for (const [shell, { file, define, load, call, repeat, writes, ends }] of Object.entries(HELPERS)) {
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

/** Each shell has its own words for a bad sum and for a variable that is not set. */
const BAD_VALUE = /zero|division by 0|nope|1 \+|operand expected|arithmetic/i;
const UNSET = /nope.*(?:not set|unbound)/;

/**
 * With the options `bad`, the template must fail with the message and leave the old output. With `good`, it must
 * write `out`. `command` renders t.sc to the file o.
 */
async function assertFails(sandbox, command, { template, bad, message, good, out }) {
  const { run, work } = sandbox;
  Deno.writeTextFileSync(`${work}/t.sc`, template);
  const failed = await run(`echo old >o; set -- ${bad}; ${command}; s=$?; cat o; exit $s`);
  assertEquals([failed.status !== 0, failed.out], [true, "old\n"], `${command}: ${template}`);
  assertMatch(failed.err, message, `${command}: ${template}\n${failed.err}`);
  const control = await run(`set -- ${good}; ${command} && cat o`);
  assertEquals({ ...control, err: control.err.replace("wait...", "") }, { status: 0, out, err: "" }, template);
}

for (const shell of SHELLS) {
  const tpl = `tpl -s '${shell}'`;
  const check = (name, spec) => scenario(`${shell}: ${name}`, { ...spec, needs: [shell] });
  check("every nested key is set, however the code comes by its name", {
    files: {
      ...DATA,
      "t.sc": "<$= $(( ${zone}_port + 1 )) `\\. ./lib; host` $> <$ sh child $>",
      lib: "host() { echo $eu_host; }",
      child: "printf $DB_USER",
    },
    run: `DB_USER=old ${tpl} --data d.json -D zone=eu t.sc`,
    out: "81 h new",
  });
  check("a plain block changes nothing outside it", {
    template: '#|\nfor d do cd "$d"; v=$d; done; : $(($step))\n|#\n<$= $v $n $(ls t.sc) $>',
    run: `${tpl} -D v=v -D n=1 -D step=n+=1 t.sc /`,
    out: "v 1 t.sc",
  });
  test(
    `${shell}: a value that cannot be evaluated fails the run, and is never an earlier one`,
    [shell],
    () =>
      inSandbox({}, async (sandbox) => {
        const options = { bad: "-D z=0 -D sum='1 +'", good: "-D z=1 -D sum=1 -D nope=n", message: BAD_VALUE };
        for (
          const [template, out] of [
            ["<$= $secret |> html $> owes <$= $((10 / z)) |> html $>\n", "s owes 10\n"],
            ["<$ for n in 1 2; do $><$= $secret $> <$= ${nope?} $>\n<$ done $>", "s n\ns n\n"],
            ["<$ { $><$= $((1 % z)) $>\n<$ } | cat $>", "0\n"],
            ["<$ f() { $><$= $((sum + 1)) $><$ }; x=$(f) $>rest", "rest"],
          ]
        ) {
          for (const strict of ["", "--strict"]) {
            await assertFails(sandbox, `${tpl} ${strict} -D secret=s "$@" -o o t.sc`, { ...options, template, out });
          }
        }
      }),
  );
  test(
    `${shell}: with --strict, an unset variable fails the run wherever it is met`,
    [shell],
    () =>
      inSandbox({}, async (sandbox) => {
        const direct = `${tpl} --strict "$@" -o o t.sc`;
        const emitted = `${tpl} --strict "$@" --emit t.sc >program && TMPDIR=. ${shell} program >new && mv new o`;
        for (
          const [template, out, message = UNSET] of [
            ['<$= $(printf %s "$nope" | base64) $>', "bg=="],
            ['<$= $(basename "$(echo "$nope")") $>', "n"],
            ['<$ echo "$nope" | cat $>', "n\n"],
            ['<$ echo "$(echo "$nope")" $>', "n\n"],
            ['<$ if [ "$(echo "$nope")" ]; then echo set; fi $>', "set\n"],
            ['#|\necho "$nope" | cat\n|#\n', "n\n"],
            ['<$= $([ -n "${nope-}" ]; echo x) $>', "x", /t\.sc:1: stopped with status 1 \(--strict\)/],
            ['<$ trap "echo bye" EXIT $><$= $nope $>', "nbye\n"],
          ]
        ) {
          for (const command of [direct, emitted]) {
            await assertFails(sandbox, command, { template, bad: "", message, good: "-D nope=n", out });
          }
        }
      }),
  );
  check("--strict names the tag, unless the template ends itself", {
    files: { a: '\n<$ [ -n "$HOME" ] || exit 1; false $>', b: "<$ . ./lib $>", lib: "exit 4" },
    run: `${tpl} --strict a; ${tpl} --strict b`,
    out: "\n",
    err: "tpl: a:2: stopped with status 1 (--strict)\n",
    status: 4,
  });
}

scenario("bash: a name reference and BASH_ENV reach the data, and values are read from left to right", {
  files: {
    ...DATA,
    lib: "port() { printf $eu_port; }",
    "t.sc":
      '<$ get() { local -n v=$1; printf "$v"; }; get "${z}_host"; port; n=0 $> <$= $n $><$= $((n += 1)) $><$= $n $>',
  },
  run: "BASH_ENV=./lib tpl -s bash --data d.json -D z=eu t.sc",
  out: "h80 011",
});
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
scenario("ruby: gems load from RUBYOPT and from a helper, and a Latin-1 comment changes no data", {
  files: {
    a: "<$= 7.prime? $>",
    b: '<$ require_relative "h" $><$= 8.prime? $> <$= Gem::Version.new("1.10") > Gem::Version.new("1.9") $>',
    "h.rb": 'require "prime"',
    c: "<$ # caf\udce9 $> <$= n.upcase $><$= n.size $>",
  },
  run: "RUBYOPT=-rprime tpl -s ruby a; tpl -s ruby b; tpl -s ruby -D n=é c",
  out: "truefalse true É1",
  needs: ["ruby"],
});
scenario("a node block is a module or a script by its grammar, not by its comments", {
  template: "#|:node\n// await import export\nn = 1; console.log(n)\n|#\n" +
    "#|:node\n// require module.exports\nconsole.log(await (2))\n|#\n",
  out: "1\n2\n",
  needs: ["node"],
});
scenario("pages of a folder are processes of their own, with the environment that one page alone has", {
  files: {
    lib: "note() { echo $1 >>notes.$$; cat notes.$$; }",
    "s/a.sc": "<$ \\. ./lib; note a $>",
    "s/b.sc": "<$ \\. ./lib; note b $>",
    "s/c.sc": "<$ x='1 2,3'; for w in $x; do $>[<$= $w $>]<$ done; env | grep -v '^TPL_D\\|^_=' | sort $>",
  },
  run: "set -- -D IFS=, -D UID=7 -D a.b=c; tpl $@ -j1 --out-dir o s; tpl $@ -o c s/c.sc; cat o/a o/b; diff c o/c",
  out: "a\nb\n",
});

for (const shell of [...FIVE, "bash", "deno"]) {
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
for (const shell of ["dash", "bash"]) {
  test(
    `${shell}: a fault in a subshell is seen after an unfinished line, under any name and in any words`,
    [shell],
    () =>
      inSandbox({}, async (sandbox) => {
        const options = { bad: "-D z=0", good: "-D z=1 -D nope=n -D test=t" };
        const [unset, unexpanded, unevaluated] = [
          /^tpl: t\.sc: a variable is not set \(--strict\)|^tpl: t\.sc:2: stopped with status \d+ \(--strict\)/m,
          /^tpl: t\.sc: a word cannot be expanded \(--strict\)/m,
          /^tpl: t\.sc(?:: a|:1: this) value cannot be evaluated/m,
        ];
        for (
          const [template, out, message] of [
            ['#!tpl --strict\n<$ printf wait... >&2 $><$= $(echo "$nope" | cat) $>', "n", unset],
            ["<$ printf wait... >&2; echo $z | while read n; do $><$= $((1 / n)) $><$ done $>", "1", unevaluated],
            ['#!tpl --strict\n<$ export y="$(echo ${nope:?is needed})" $><$= $y $>', "n", unexpanded],
            ['#!tpl --strict\n<$ export y="$(echo $test)" $><$= $y $>', "t", unset],
            ["<$= $(echo $((1 / z))) $>", "1", unevaluated],
          ]
        ) {
          await assertFails(sandbox, `tpl -s ${shell} "$@" -o o t.sc`, { ...options, template, out, message });
        }
      }),
  );
}
scenario("another program's message is not taken for the shell's", {
  template: "<$ echo 'a.c:3: warning: division by zero' >&2; n=4 $><$= $((n / n)) $>",
  run: "tpl -s zsh t.sc 2>&-; tpl -s zsh --strict t.sc 2>&-",
  out: "11",
  needs: ["zsh"],
});
scenario("an emitted program runs as a module of node's too", {
  template:
    '<$ const { writeSync } = await import("node:fs"); for (let i = 0; i < 1500; i++) { $>.\n<$ } $>a<$ writeSync(1, "b") $>',
  run: "tpl -s node --emit -o p.mjs t.sc; ./p.mjs | uniq",
  out: ".\nab\n",
  needs: ["node"],
});
