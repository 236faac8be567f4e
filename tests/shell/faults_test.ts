// A failure inside a pipeline of shell tags fails the run, and nothing but the shell's own word counts as one.

import { assertEquals, assertMatch } from "@std/assert";
import { SHELLS } from "../support/languages.ts";
import { has, inSandbox, scenario, test } from "../support/scenario.ts";

const rows = (body, start = "") => `<$ ${start} each h in hosts; do ${body}\n<$ done | sort \\$>\n`;
const STRICT = "#!tpl --strict\n";
const UNSET = /^tpl: \S+: a variable is not set/m;
const UNEXPANDED = /^tpl: \S+: a (?:word cannot be expanded|value cannot be evaluated)/m;
const STOPPED = /^tpl: \S+:\d: stopped with status 1 \(--strict\)/m;

/** Each writes a and b once port is set, n is 1 and a.key exists. Otherwise it must fail with that message. */
const LOSING = [
  [rows('$><$= $h $><$ : "$port" $>', "set -u;"), UNSET],
  [rows(': "${port:?is needed}" $><$= $h $>'), UNEXPANDED],
  [rows(': "${port:?}" $><$= $h $>'), UNSET],
  [rows(": $((1 / n)) $><$= $h $>"), UNEXPANDED],
  [rows("f $><$= $h $>", 'set -u; f() { : "$port"; };'), UNSET],
  [rows('$><$= $h $><$ : "$port" $>', "set -u; v=$(date) || v=none;"), UNSET],
  [rows(". ./needs $><$= $h $>", "set -u;"), UNSET],
  [rows(": $(($sum)) $><$= $h $>", '[ $n = 1 ] || sum="1?2"; : ${sum=1};'), UNEXPANDED],
  [rows(": $(($sum)) $><$= $h $>", "[ $n = 1 ] || sum=1x; : ${sum=1};"), UNEXPANDED],
  ['#|\nset -u; for h in b a; do : "$port"; echo $h; done | sort\n|#\n', UNSET],
  [STRICT + rows('$><$= $(cat "$h.key") $>'), STOPPED],
  [STRICT + rows('$><$= ${none-`cat "$h.key"`} $>'), STOPPED],
  [`${STRICT}<$ f() { $><$= $(cat "$1.key") $>\n<$ }; { f a; f b; } | cat $>`, STOPPED],
];

const lacksPipefail = (shell) => shell === "dash" && has("dash without pipefail");

/** These are about a shell without pipefail. Any other ends with the status of the loop. */
const LOSING_IN_DASH = [
  [STRICT + rows('cat "$h.key" $>'), STOPPED],
  [STRICT + rows('cat "$h.key" || exit 1 $>'), STOPPED],
  [`${STRICT}<$ if true; then for h in a b; do cat $h.key; echo; done; fi | cat $>`, STOPPED],
];

/** Each writes ok, and ends with status 0. */
const SOUND = [
  `${STRICT}<$ # was \${port:?}\necho "$0: port: using 80" >&2 $>ok`,
  `${STRICT}<$ echo "$TPL_FILE: bad number: 1x" >&2; echo "$0: division by zero" >&2 $>ok`,
  `${STRICT}<$ for at in ': 2' ': line 2' :2; do echo "$TPL_FILE$at: x: parameter not set" >&2; done; . ./lib $>ok`,
  `${STRICT}<$ . ./lib; for s in warning deploy.sh "$0: line 3"; do echo "$s: port: bad number 1x" >&2; done $>ok`,
  `${STRICT}<$ . ./lib; echo "warning: division by zero" >&2 $>ok`,
  `${STRICT}<$ bash -uc 'echo $nope' ./child || : $>ok`,
  `${STRICT}<$ set +e $><$= $(false) $>ok`,
  `${STRICT}<$= $(false || echo ok) $>`,
  `${STRICT}<$ true | cat $><$= $(echo "$?" | tr 0 o)k $>`,
  '<$ if (: "${port:?}"); then :; else printf ok; fi $>',
  '<$ v=$(set -u; echo "$port") || v=ok $><$= $v $>',
  "<$ (set -u; : $port) || printf ok $>",
  "<$ f() { set -u; echo $port; } \\$>\n<$ v=$(f) || v=ok $><$= $v $>",
  "<$ (set -u; . ./needs) || printf ok $>",
];

const SOUND_IN_DASH = [
  `${STRICT}<$ for w in ok no; do [ $w = ok ] && printf $w; done | cat $>`,
  `${STRICT}<$ for w in ok no; do printf $w; exit 1; done | cat || : $>`,
  `${STRICT}<$ if { printf ok; exit 1; } | cat; then :; fi $>`,
  `${STRICT}<$ while :; do yes ok; done | head -c 2 $>`,
];

for (const shell of SHELLS) {
  const tpl = `tpl -s '${shell}' --data d.json`;
  const filesOf = (templates) => ({
    ...Object.fromEntries(templates.map((template, n) => [`s/${n}.sc`, template])),
    "d.json": '{"hosts": ["b", "a"]}',
    "b.key": "b",
    lib: "",
    needs: ': "$port"\n',
  });

  test(`${shell}: a pipeline does not lose rows with status 0`, [shell], () => {
    const losing = lacksPipefail(shell) ? [...LOSING, ...LOSING_IN_DASH] : LOSING;
    return inSandbox(filesOf(losing.map(([template]) => template)), async ({ run, work }) => {
      for (const [n, [template, message]] of losing.entries()) {
        const failed = await run(`${tpl} -D n=0 s/${n}.sc`);
        assertEquals(failed.status, 1, template + failed.err);
        assertMatch(failed.err, message, template + failed.err);
        if (message !== STOPPED) continue;
        const emitted = await run(`${tpl} --emit s/${n}.sc >p; ${shell} p`);
        assertEquals(emitted.status, 1, `emitted: ${template}`);
        assertMatch(emitted.err, STOPPED);
      }
      const control = await run(`printf a >a.key; ${tpl} -D n=1 -D port=80 --out-dir o s`);
      assertEquals(control, { status: 0, out: "", err: "" });
      for (const n of losing.keys()) assertEquals(Deno.readTextFileSync(`${work}/o/${n}`), "a\nb\n");
    });
  });

  test(
    `${shell}: a comment, the template's own message and a failure that it tests do not fail the run`,
    [shell],
    () => {
      const sound = lacksPipefail(shell) ? [...SOUND, ...SOUND_IN_DASH] : SOUND;
      return inSandbox(filesOf(sound), async ({ run, work }) => {
        const { status, err } = await run(`${tpl} --out-dir o s`);
        assertEquals(status, 0, err);
        for (const n of sound.keys()) assertEquals(Deno.readTextFileSync(`${work}/o/${n}`), "ok", sound[n]);
      });
    },
  );
}

scenario("a # inside a word starts no comment, so the filter after it applies", {
  template: [
    "${line%% #*} |> quote",
    "${none:-${line##* #}} |> quote # a comment |> url",
    '"$(echo "c #d")" |> quote',
    "'e\\' '#f' |> quote",
    "'g\n #h' |> quote",
    "`echo i #j` |> quote",
    "k # it's |> quote",
  ].map((value) => `<$= ${value} $>\n`).join(""),
  run: "tpl -D 'line=a #b' t.sc",
  out: '"a"\n"b"\n"c #d"\n"e\\\\ #f"\n"g\\n #h"\n"i"\nk\n',
});

for (const shell of SHELLS.filter((name) => name !== "zsh")) {
  scenario(`${shell}: an emitted program does not take its own message for the shell's`, {
    template: `${STRICT}<$ echo "$0: port: parameter not set" >&2; echo "$0: the arithmetic mean" >&2 $>ok`,
    run: `tpl -s '${shell}' --emit t.sc >p; ${shell} p`,
    out: "ok",
    err: "p: port: parameter not set\np: the arithmetic mean\n",
    needs: [shell],
  });
}
