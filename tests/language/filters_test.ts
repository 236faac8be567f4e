import { assertEquals } from "@std/assert";
import { render } from "../../mod.ts";
import { dataName, LANGUAGES, ONE_OF_EACH, runEmitted, SHELLS, testedIn } from "../support/languages.ts";
import { dataOf, seeded, stringOf } from "../support/random.ts";
import { inSandbox, scenario, test } from "../support/scenario.ts";

const READ_BACK = `import csv, io, json, sys, tomllib, yaml
strings, data, outputs = json.load(open("all.json"))
quoted, fields, jsons, yamls = (part.split("\\0") for part in outputs)
def same(how, found, wanted):
    if found != wanted: print(how, repr(found), repr(wanted))
for text, one, field in zip(strings, quoted, fields, strict=True):
    same("json", json.loads(one), text)
    same("yaml", yaml.safe_load("k: " + one)["k"], text)
    same("toml", tomllib.loads("k = " + one)["k"], text)
    same("csv", next(csv.reader(io.StringIO(field, newline=""))), [text])
for item, one, block in zip(data, jsons, yamls, strict=True):
    same("tojson", json.loads(one), item)
    same("toyaml", yaml.safe_load(block)["k"], item)
print(len(strings), len(data))`;

for (const [shell, says] of testedIn(LANGUAGES)) {
  const value = (name, filters) => `<$= ${says.variable(name)} |> ${filters} $>`;
  scenario(`${shell}: every filter, run and emitted`, {
    files: {
      "t.sc": `${value("v", "latex")} ${value("v", "csv")} ${value("v", "url |> sh")} ${value("v", "json|>html")}\n` +
        ` \t${value("c", "indent")}|${value("c", "indent 1")}|${value("n", "quote")}\n` +
        `  <$= ${dataName(shell, "d")} |> toyaml $>\n<$= ${
          dataName(shell, "d")
        } |> tojson $> <$= "a |> url" $>\n  <$+ p $>\n`,
      p: `- ${value("c", "indent 2")}\n`,
      "d.json": JSON.stringify({
        v: '5% "\\é~',
        c: "a\n\nb\n",
        n: 3,
        d: { a: [1, { b: "é", c: [] }], e: { no: null } },
      }),
    },
    run: `set -- -s '${shell}' --data d.json t.sc; tpl "$@"; ${runEmitted(shell, '"$@"')}`,
    out: (`5\\% "\\textbackslash{}é\\textasciitilde{} "5% ""\\é~" '5%25%20%22%5C%C3%A9~' 5% \\&quot;\\\\é~\n` +
      ` \ta\n\n \tb|a\n\n b|"3"\n  a:\n    - 1\n    - b: "é"\n      c: []\n  e:\n    "no": null\n` +
      `{"a":[1,{"b":"é","c":[]}],"e":{"no":null}} a |> url\n  - a\n\n    b\n`).repeat(2),
    needs: [shell],
  });

  test(
    `${shell}: quote, csv, tojson and toyaml read back equal`,
    [shell, "PyYAML"],
    () =>
      inSandbox({ "read.py": READ_BACK }, async ({ run, work }) => {
        const random = seeded(9);
        const strings = [...Array.from({ length: 150 }, () => stringOf(random)), '"\n'.repeat(3000)];
        const data = [...Array.from({ length: 150 }, () => dataOf(random, 4)), { ["k".repeat(2000)]: [1e21, 1e-7] }];
        const named = (items) => Object.fromEntries(items.map((item, n) => [`v${n}`, item]));
        const through = (items, tagOf) =>
          render(items.map((_, n) => tagOf(`v${n}`)).join("\0"), {
            shell,
            vars: named(items),
            env: { LC_ALL: "C.UTF-8" },
          });
        const outputs = [
          await through(strings, (name) => value(name, "quote")),
          await through(strings, (name) => value(name, "csv")),
          await through(data, (name) => `<$= ${dataName(shell, name)} |> tojson $>`),
          await through(data, (name) => `k:\n  <$= ${dataName(shell, name)} |> toyaml $>\n`),
        ];
        Deno.writeTextFileSync(`${work}/all.json`, JSON.stringify([strings, data, outputs]));
        assertEquals(await run("python3 read.py"), { status: 0, out: "151 151\n", err: "" });
      }),
  );
}

for (const shell of SHELLS.filter((shell) => shell !== "yash")) {
  scenario(`${shell}: a filter on an ordinary value starts no process`, {
    template: ["html", "json", "sh", "url", "quote", "latex", "csv", "indent"].map((name) =>
      `<$= $v |> ${name} $>`
    ).join("") +
      '<$= v |> tojson $><$= v |> toyaml $><$ read -r line </proc/$$/stat; echo "$line" >stat $>',
    run: `tpl -s '${shell}' -D $'v=a <"b"> & \\'c\\'\\n%' t.sc >/dev/null; cut -d ' ' -f 11 stat`,
    // This field counts the page faults of the children that the shell has waited for.
    out: "0\n",
    needs: [shell],
  });
}

scenario("the page's escape comes last, unless the tag is raw or names it", {
  files: { "t.html.sc": "<$= $1 |> url $> <$= $1 |> html $> <$= $1 |> quote $> <$== $1 |> quote $>" },
  run: "tpl t.html.sc 'a&b'; for e in quote latex csv; do echo '<$= $1 $>' | tpl --escape $e - '\"&'; done",
  out: 'a%26b a&amp;b &quot;a&amp;b&quot; "a&b""\\"&"\n"\\&\n"""&"\n',
});
scenario("a wrong filter is an error before anything runs", {
  files: { a: "<$ touch ran $>\n<$= $x |> qoute $>", b: "<$= $x |> indent x $>", c: "<$= $x |> tojson $>" },
  run: "for t in a b c; do tpl $t; printf $?; done; test ! -e ran",
  out: "111",
  err: [
    /a:2:1: there is no filter qoute[^]*did you mean quote/,
    /b:1:1: indent takes a number/,
    /c:1:1: [^]*with no \$/,
  ],
});
scenario("toyaml keeps a mode's leading zero in a shell, and Perl may name a whole array or hash", {
  files: {
    a: "<$= d |> toyaml $>",
    b: "#!tpl -s perl\n<$= @l |> tojson $><$= %d |> tojson $>",
    "v.yaml": "d: {m: 0644}\nl: [1]",
  },
  run: "tpl --data v.yaml a; tpl --quiet --data v.yaml b",
  out: 'm: 0644[1]{"m":644}',
  needs: ["perl"],
});

const CALLS = ['date "%Y"', 'default("x")', "truncate:5", "replace 'a' 'b' |> quote", "quote |> join ','"];
const OWN_BARS = {
  dash: ['"a |> b c"', '"$(printf %s "a |> b c")"'],
  python3: ['"a |> b c"', '"""a |> b c""" # |> b c'],
  ruby: ["/a |> b c/.source", "%q(a |> b c)", "%q!a |> b c!", '"#{"a |> b c"}"', "<<~E.chomp\na |> b c\nE\n"],
  perl: ["q(a |> b c)", "q!a |> b c!", '"a |> b c" =~ /(a \\|> b c)/ && $1', '"a |x b c" =~ s|x|> |r =~ s/  / /r'],
  node: ["/a |> b c/.source", "`${`a |> b c`}`"],
  typescript: ["/a |> b c/.source as string", "`${`a |> b c`}`"],
};
for (const [shell, values] of Object.entries(OWN_BARS)) {
  const v = LANGUAGES[shell].variable("v");
  scenario(`${shell}: a filter with arguments is named, and a |> in a literal is no filter`, {
    files: {
      ...Object.fromEntries([...CALLS, "indent(4)", 'quote "x"'].map((call, i) => [i, `<$= ${v} |> ${call} $>`])),
      good: values.map((value) => `<$= ${value} $>\n`).join(""),
    },
    run: `tpl -s ${shell} good; for t in 0 1 2 3 4 5 6; do tpl -s ${shell} -D v=1 $t 2>&1 | head -n 1; done
      tpl -s ${shell} -D v=1 0`,
    out: "a |> b c\n".repeat(values.length) +
      ["date", "default", "truncate", "replace", "join"].map((name, i) => `tpl: ${i}:1:1: there is no filter ${name}\n`)
        .join("") +
      "tpl: 5:1:1: indent takes a number of spaces up to 1000; not '(4)'\n" +
      "tpl: 6:1:1: the filter quote takes nothing after it\n",
    err: /the filters are html, .*; do anything else in the value's own code, as in .*name/,
    status: 1,
    needs: [shell],
  });
}

for (const shell of ONE_OF_EACH) {
  const { condition: [never, otherwise, done], loop: [loop, end] } = LANGUAGES[shell];
  const m = (filters = "") => `<$= ${dataName(shell, "m")} |> toyaml${filters} $>`;
  scenario(`${shell}: toyaml aligns after blanks and dashes, and nowhere else`, {
    files: {
      "t.sc": [
        `- ${m()}`,
        `  - - ${m(" |> indent 4")}`,
        `<$ ${never} $>  <$ ${otherwise} $>- <$ ${done} $>${m()}`,
        `  <$ ${loop} \\$>\n- ${m()}\n  <$ ${end} $>`,
        "- <$+ inline $>",
        "  <$+ part $>",
        `${m(" |> indent 1")}`,
        ` k: ${m(" |> indent 2")}`,
        `- ${m(" |> quote")}\n`,
      ].join("\n"),
      inline: m(),
      part: `- ${m(" |> indent")}\nk: ${m(" |> indent 1")}\n`,
      "v.yaml": "m: {a: 1, b: 2}\n",
    },
    run: `tpl -s ${shell} --data v.yaml t.sc`,
    out: [
      "- a: 1\n  b: 2",
      "  - - a: 1\n      b: 2",
      "- a: 1\n  b: 2",
      "  - a: 1\n    b: 2\n  - a: 1\n    b: 2\n  ",
      "- a: 1\n  b: 2",
      "  - a: 1\n    b: 2\n  k: a: 1\n   b: 2",
      "a: 1\n b: 2",
      " k: a: 1\n   b: 2",
      '- "a: 1\\nb: 2"\n',
    ].join("\n"),
    needs: [shell],
  });
}

for (const [shell] of testedIn(LANGUAGES)) {
  const d = dataName(shell, "d");
  const page = `<$== ${d} |> tojson $> <$= ${d} |> tojson $> <$== ${d} |> tojson |> html $>\n`;
  scenario(`${shell}: tojson in a page cannot end a script element`, {
    files: { "p.html.sc": page, "p.txt.sc": page, "v.json": '{"d": {"<k": "</script><!--"}}' },
    run: `set -- -s '${shell}' --data v.json; tpl "$@" p.html.sc; tpl "$@" p.txt.sc | cut -d ' ' -f 1
      ${runEmitted(shell, '"$@" p.html.sc')} | cut -d ' ' -f 1`,
    out: '{"\\u003ck":"\\u003c/script>\\u003c!--"}' +
      " {&quot;&lt;k&quot;:&quot;&lt;/script&gt;&lt;!--&quot;}".repeat(2) +
      '\n{"<k":"</script><!--"}\n{"\\u003ck":"\\u003c/script>\\u003c!--"}\n',
    needs: [shell],
  });
}
