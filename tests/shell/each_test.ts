// Loops over data in a shell.

import { assertEquals } from "@std/assert";
import { render } from "../../mod.ts";
import { SHELLS } from "../support/languages.ts";
import { dataOf, seeded } from "../support/random.ts";
import { inSandbox, scenario, test } from "../support/scenario.ts";

const DATA = {
  "d.json": JSON.stringify({
    rows: [{ n: 10, "a b": "x y", tags: ["*", "z"] }, { n: 9, only: 1, tags: [] }, { n: 10, s: "B" }, {
      n: 2.5,
      s: "a",
    }],
    pod_n: "top",
    pod_list: [{ list: [{}] }, { n: 1 }, {}],
    words: ["b", "x y", "a", "stop", "z"],
    map: { "$(touch k)": "'; touch v\n", "": 1 },
    tree: { kids: [{ v: 1, kids: [{ v: 2 }, { v: 3, kids: [{ v: 4 }] }] }, { v: 5 }] },
  }),
};

for (const shell of SHELLS) {
  const check = (name, template, out) =>
    scenario(`${shell}: each: ${name}`, {
      template,
      files: DATA,
      run: `echo 1 >in; echo 2 >>in; set -- -s '${shell}' --data d.json; tpl "$@" t.sc <in; tpl "$@" --emit t.sc >p
        ${shell} p <in; test ! -e k -a ! -e v`,
      out: out.repeat(2),
      needs: [shell],
    });
  check(
    "items are set as data is, and nothing is left from the one before",
    "<$ each i r in rows; do $><$= $i:${r_a_b-}:${r_only-}:${r_tags_1-} $><$ each t in r_tags; do $>[<$= $t $>]<$ done $>;<$ done $>" +
      "<$ each k v in map; do $>(<$= $k=$v $>)<$ done $>",
    "0:x y::z[*][z];1::1:;2:::;3:::;($(touch k)='; touch v\n)(=1)",
  );
  check(
    "it is a real loop, whatever IFS holds",
    '<$ IFS=1- $><$ each w in words; do [ "$w" != stop ] || break; [ "$w" != \'x y\' ] || continue; IFS= read -r l $>' +
      '<$= $w $l "$IFS" $>\n<$ done | sort $><$ IFS=, $><$ each w in words; do $><$= $w $><$ done $>',
    "a 2 1-\nb 1 1-\nbx yastopz",
  );
  check(
    "by is stable, and orders numbers by value and all else by bytes",
    "<$ each i r in rows by n; do $><$= $i $><$ done $> <$ each i r in rows by s reversed; do $><$= $i $><$ done $>",
    "3102 3210",
  );
  check(
    "other data with the name of a field is hidden, not lost",
    "<$ for _ in 1 2; do each pod in pod_list; do $><$= $pod_n $>,<$ done; done $><$= $pod_n $>",
    "top,1,top,top,1,top,top",
  );
  check(
    "it may stand in $( )",
    '<$ a=$(each w in words; do printf %s "$w"; done); b="[$(each k v in map; do echo $v; break; done)]" $><$= $a $b $>',
    "bx yastopz ['; touch v]",
  );
  check(
    "a function may call itself",
    "<$ walk() { each tree in tree_kids; do $>(<$= $tree_v $><$ walk $><$= $tree_v $>)<$ done; }; walk $>",
    "(1(22)(3(44)3)1)(55)",
  );

  test(
    `${shell}: each over random nested data sees what Python sees`,
    [shell, "python3"],
    () =>
      inSandbox({}, async ({ work }) => {
        const random = seeded(8);
        const vars = {
          all: Array.from({ length: 40 }, () => ({ v: dataOf(random, 3), list: [dataOf(random, 0), "x"] })),
        };
        const options = { vars, cwd: work, env: { LC_ALL: "C.UTF-8" } };
        const ours = "<$ walk() { case $1 in [[{]?*[]}]) each k x in x; do $><$= $k |> quote $>:<$= x |> tojson $>\n" +
          '<$ walk "$(json)"; done; esac; }; json() { $><$= x |> tojson $><$ } $>' +
          '<$ each i a in all; do $><$= $i $a_list_1 $>\n<$ each x in a; do walk "$(json)"; done; done $>';
        const python =
          "<$ def walk(x): $><$ for k, v in x.items() if type(x) is dict else enumerate(x if type(x) is list else []): $>" +
          "<$= k |> quote $>:<$= v |> tojson $>\n<$ walk(v) $><$ end $><$ end $>" +
          '<$ for i, a in enumerate(all): $><$= i $> <$= a["list"][1] $>\n<$ for x in a.values(): walk(x) $><$ end $>';
        assertEquals(await render(ours, { ...options, shell }), await render(python, { ...options, shell: "python3" }));
        assertEquals([...Deno.readDirSync(work)], []);
      }),
  );
}

scenario("each: with no such name there are no rounds, and with --strict that is an error", {
  template: "a<$ each x in nope; do $>x<$ done $>b",
  run: "tpl t.sc; tpl --strict t.sc",
  out: "aba",
  err: /^tpl: t\.sc:1: there is no list or map named nope/,
  status: 1,
});
scenario("each: mistakes are named", {
  files: {
    ...DATA,
    a: "<$ each x in $rows; do $><$ done $>",
    b: "<$ each x in rows by nope; do $><$ done $>",
    c: "<$ each x in words_0; do $><$ done $>",
  },
  run: "for t in a b c; do tpl --data d.json $t; printf $?; done",
  out: "111",
  err: [
    /a:1:1: [^]*NAME has no \$/,
    /b:1:1: no item of rows has the field nope/,
    /c:1: words_0 is not a list or a map/,
  ],
});
scenario("each: a command of that name, and other syntaxes, are left alone", {
  template: '<$ each() { echo "$@"; }; each one; echo "each a in b; do" $>',
  run: "tpl t.sc; tpl --syntax shellcat t.sc",
  out: "one\neach a in b; do\n".repeat(2),
});
scenario("each: a table with more keys than a shell is given at once", {
  files: {
    "t.sc":
      "<$ n=0; each r in p by Unit_Price reversed; do n=$((n + r_Unit_Price)); last=$r_id; done $><$= $n $last $>",
    "p.csv": `id,Unit Price\n${Array.from({ length: 20000 }, (_, n) => `r${n},${n}\n`).join("")}`,
  },
  run: "tpl --data p.csv t.sc",
  out: "199990000 r0",
});
