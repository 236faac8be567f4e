// A value that a shell cannot evaluate fails the run, wherever the code lies.

import { assertEquals, assertMatch } from "@std/assert";
import { SHELLS } from "../support/languages.ts";
import { inSandbox, scenario, test } from "../support/scenario.ts";

const DATA = { "d.json": '{"eu": {"host": "h", "port": 80}, "DB": {"USER": "new"}}' };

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
