// Among many pages that share large data, a shell page gives the same bytes and status as it does alone.

import { assert, assertEquals } from "@std/assert";
import { SHELLS } from "../support/languages.ts";
import { seeded } from "../support/random.ts";
import { inSandbox, scenario, test } from "../support/scenario.ts";

const ROWS = Array.from(
  { length: 120 },
  (_, n) => ({ id: 1000 + n, tags: ["a", "b"], text: "it's long\n".repeat(20) }),
);
const SITE = Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`part${n}`, { a: n, b: "x" }]));
const ARITHMETIC = ["bash", "zsh", "ksh", "mksh", "busybox sh"];

/**
 * Each way writes the variable whose name is in `$n`, in the shells that offer it. `$i` is the row's number, and the
 * data's `ref` holds the same name. No page spells that name.
 */
const WAYS = [
  [SHELLS, 'eval "echo \\$$n"'],
  [SHELLS, 'e"va"l "echo \\$$n"'],
  [SHELLS, '\\eval "echo \\$$n"'],
  [SHELLS, 'ev\\\nal "echo \\$$n"'],
  [SHELLS, 'a=ev; b=al; $a$b "echo \\$$n"'],
  [SHELLS, 'run() { "$@"; }; a=ev; run ${a}al "echo \\$$n"'],
  [SHELLS, 'echo "$(eval "echo \\$$n")"'],
  [SHELLS, 'echo `eval "echo \\\\\\$$n"`'],
  [SHELLS, 'cat <<E\n$(eval "echo \\$$n")\nE\n'],
  [SHELLS, 'case a in a) eval "echo \\$$n";; esac'],
  [SHELLS, ". ./lib"],
  [SHELLS, "if true; then \\. ./lib; fi"],
  [SHELLS, '(trap "echo \\$$n" EXIT; :)'],
  [SHELLS, "echo $(($n))"],
  [SHELLS, "echo $((rows_${i}_id))"],
  [SHELLS, "echo $(($(echo $n)))"],
  [SHELLS, "echo $(($ref))"],
  [SHELLS, "set -- $n; echo $(($1))"],
  [SHELLS, "echo $n | { read -r m; echo $(($m)); }"],
  [SHELLS, 'export "$n"; printenv "$n"'],
  [SHELLS, 'set | sed -n "s/^$n=[^0-9]*\\([0-9]*\\).*/\\1/p"'],
  [SHELLS, 'tpl_has "$n" && echo $((1000 + i))'],
  [SHELLS, "echo $((998 + i + $(tpl_count rows_${i}_tags)))"],
  [ARITHMETIC, "echo $((n))"],
  [ARITHMETIC, "echo $((ref))"],
  [ARITHMETIC, "let v=n; echo $v"],
  [["bash", "zsh", "ksh", "mksh"], "((v = n)); echo $v"],
  [["bash", "zsh", "ksh", "mksh"], "typeset -i v; v=$n; echo $v"],
  [["bash", "zsh", "ksh", "mksh"], "[[ $n -gt 0 ]] && echo $((1000 + i))"],
  [["bash", "zsh", "ksh", "mksh"], "source ./lib"],
  [["bash", "zsh", "ksh", "mksh"], "typeset -p $n | sed 's/.*=//' | tr -dc '0-9\\n'"],
  [["bash", "zsh", "ksh"], "[[ -v $n ]] && echo $((1000 + i))"],
  [["bash", "ksh", "mksh"], "typeset -n v=$n; echo $v"],
  [["bash", "ksh", "mksh"], "a[n]=1; echo ${!a[@]}"],
  [["bash", "ksh", "mksh"], 's=$(printf "%2000s" ""); s=${s:0:n}; echo ${#s}'],
  [["ksh", "mksh"], "nameref v=$n; echo $v"],
  [["ksh", "mksh"], '[ "$n" -gt 0 ] && echo $((1000 + i))'],
  [["ksh", "zsh"], 'printf "%d\\n" "$n"'],
  [["bash"], "echo ${!n}"],
  [["bash"], "echo $[n]"],
  [["bash"], 'p="\\$$n"; echo "${p@P}"'],
  [["bash"], "f() { local -n v=$1; echo $v; }; f $n"],
  [["bash"], 'compgen -v | grep -qx "$n" && echo $((1000 + i))'],
  [["bash"], 'mapfile -c 1 -C "echo \\$$n; :" <<<x'],
  [["zsh"], "echo ${(P)n}"],
  [["zsh"], 'p="\\$$n"; echo ${(e)p}'],
  [["zsh"], 'functions[f]="echo \\$$n"; "f"'],
  [["zsh"], 'aliases[g]="echo \\$$n"; echo $(g)'],
  [["zsh"], "integer v=$n; echo $v"],
];

/** None of these can compute a name. */
const HARMLESS = [
  "set -e",
  "set -eu",
  "# source eval . export",
  "export LC_ALL=C",
  'said="the source, and eval too"',
  "k=1; k=$((k + 1))",
  "tpl_has rows_3_tags",
  "f() { :; }; f",
];

const dataFor = (i) => JSON.stringify({ rows: ROWS, site: SITE, i, ref: `rows_${i}_id` });

for (const shell of SHELLS) {
  const tpl = `tpl -s '${shell}' --data d.json`;

  test(`${shell}: a page that computes a name gets the same in a folder as alone`, [shell], () => {
    const random = seeded(21 + SHELLS.indexOf(shell));
    const row = 10 + random.below(100);
    const pages = WAYS.filter(([shells]) => shells.includes(shell)).map(([, way]) => {
      const code = `n=rows_\${i}_id\n${way}\n`;
      const ending = random.pick(["", "", "<$ exit 3 $>"]);
      const body = random.pick([`<$ ${code} $>`, `<$ w() {\n${code}} $><$ w $>`, `\n#|\n${code}|#\n`]);
      const out = `${body[0] === "\n" ? "\n" : ""}${1000 + row}\n`;
      return { template: `<$ ${random.pick(HARMLESS.slice(2))}\n$>${body}${ending}`, out, status: ending ? 3 : 0 };
    });
    const files = Object.fromEntries(pages.map(({ template }, n) => [`s/${n}.sc`, template]));
    return inSandbox({ ...files, "d.json": dataFor(row), lib: 'eval "echo \\$$n"' }, async ({ run }) => {
      const folder = await run(`${tpl} --out-dir o s`);
      assertEquals(folder.status, 1);
      for (const [n, { template, out, status }] of pages.entries()) {
        assertEquals(await run(`${tpl} s/${n}.sc`), { status, out, err: "" }, template);
        if (status === 0) assertEquals((await run(`cat o/${n}`)).out, out, template + folder.err);
        else assert(folder.err.includes(`s/${n}.sc: the template ended with status 3`), template + folder.err);
      }
    });
  });

  test(`${shell}: a page that computes no name goes without the rest of a list, and writes the same`, [shell], () => {
    const body =
      "<$= $rows_7_id $site_part9_a $(tpl_count rows) $><$ each r in rows by id reversed; do $> <$= $r_id $>" +
      '<$ break; done $> <$= rows_2_tags |> tojson $>\n<$ grep -c long "${TPL_DATA%/*}/main.sh" || : $>';
    const files = Object.fromEntries(HARMLESS.map((code, n) => [`s/${n}.sc`, `<$ ${code}\n$>${body}`]));
    return inSandbox({ ...files, "d.json": dataFor(0) }, async ({ run }) => {
      const { out, ...rest } = await run(`${tpl} s/0.sc && ${tpl} --out-dir o s && cat o/*`);
      assertEquals(rest, { status: 0, err: "" });
      const lines = out.trimEnd().split("\n");
      const [alone, ...inFolder] = lines.filter((_, n) => n % 2 === 1).map(Number);
      assertEquals(new Set(lines.filter((_, n) => n % 2 === 0)), new Set(['1007 9 120 1119 ["a","b"]']));
      assertEquals(inFolder.length, HARMLESS.length);
      for (const count of inFolder) assert(count * 10 < alone, `${count} lines of ${alone}`);
    });
  });
}

scenario("code that pages share keeps their line numbers, their loops and a key that -D hides", {
  files: {
    "d.json": dataFor(0),
    lib: "",
    "s/a.sc":
      "<$ . ./lib; each site_part1 in rows_0_tags; do $><$= $site_part1$site_part1_a $><$ done $><$= $site_part1_a $>\n",
    "s/b.sc": "<$ . ./lib $>\n<$ nosuchcommand $><$= $(tpl_count rows) $rows_1_id $>\n",
  },
  run:
    "tpl -s dash --data d.json --out-dir o s; cat o/*; tpl -q -s dash --data d.json -D rows_1_id=x --out-dir o s; cat o/b",
  out: "ab1\n\n120 1001\n\n120 x\n",
  err: "s/b.sc: 2: nosuchcommand: not found\n".repeat(2),
});
