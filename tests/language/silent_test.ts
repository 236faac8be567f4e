// Mistakes that would give a wrong output with status 0, if tpl said nothing.

import { LANGUAGES, ONE_OF_EACH, SHELLS } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

for (const shell of ONE_OF_EACH) {
  scenario(`${shell}: a filter in a code tag is refused before any code runs`, {
    files: { "t.sc": `<$ ${LANGUAGES[shell].print} $>\n<$ cat |> json $>`, json: "kept" },
    run: `tpl -s ${shell} t.sc; echo $?; cat json`,
    out: "1\nkept",
    err: /^tpl: t\.sc:2:1: the filter json can stand only at the end of a value\n[^]*start the tag with <\$=/,
    needs: [shell],
  });
  scenario(`${shell}: -$> as a trim mark gets advice`, {
    template: `<$ ${LANGUAGES[shell].loop[0]} -$>\n<$= 1 $>\n<$ ${LANGUAGES[shell].loop[1]} $>`,
    run: `tpl -s ${shell} t.sc 2>&1 | grep -cF 'write \\$> or give --trim'`,
    out: "1\n",
    needs: [shell],
  });
}
scenario("a filter inside a value's command is refused too", {
  template: "<$= $(echo a |> json) $>",
  run: "tpl t.sc; ls",
  out: "t.sc\n",
  err: /the filter json can stand only at the end of a value/,
});

for (
  const [shell, value, reason] of [
    ["node", "{}", "would be written as [object Object]"],
    ["node", "[Promise.resolve()]", "would be written as [object Promise]"],
    ["deno", "Promise.resolve() |> tojson", "is a promise"],
    ["node", "() => 1", "is a function"],
    ["perl", "+{}", "is a reference, which is written as HASH(0x...)"],
    ["python3", "(n for n in [])", "is a generator, which has no text"],
    ["ruby", "Object.new", "is a Object, which has no text"],
  ]
) {
  scenario(`${shell}: ${value} gets a warning, and fails under --strict`, {
    template: `<$= ${value} $>`,
    run:
      `for option in --trim -q --strict; do tpl -s ${shell} $option t.sc 2>&1 >/dev/null | sed 1q; echo $PIPESTATUS; done`,
    out: `tpl: t.sc:1: this value ${reason}\n0\n0\ntpl: t.sc:1: this value ${reason} (--strict)\n1\n`,
    needs: [shell],
  });
}
scenario("node: --strict stops at undefined before tojson", {
  template: "<$= {}.a |> tojson $>",
  run: "tpl -s node t.sc; tpl -s node --strict t.sc",
  out: "null",
  err: "tpl: t.sc:1: this value is undefined (--strict)\n",
  status: 1,
  needs: ["node"],
});
scenario("deno: a missing key finds no global, and a syntax error has its line", {
  files: { "t.sc": "<$= name $>", "u.sc": "<$ const n = 1 $>\n<$ const n = 2 $>\n" },
  run: "tpl -s deno t.sc; tpl -s deno u.sc",
  err: [/tpl: t\.sc:1: the data has no name\n/, /^u\.sc:2: SyntaxError: Identifier 'n' has already been declared/m],
  status: 1,
});
scenario("node: a module that a block cannot find is named", {
  template: '#|:node\nimport "./lib.js";\n|#\n',
  run: "tpl t.sc 2>&1 | grep -c \"Cannot find module 'lib.js'\"",
  out: "1\n",
  needs: ["node"],
});
scenario("node: an emitted program works in a package whose type is module", {
  files: {
    "package.json": '{"type": "module"}',
    "t.sc": '<$ for (k of ["type"]) { $><$= require("./package.json")[k] $><$ } $>',
  },
  run: "tpl -s node --emit -o page t.sc; ./page",
  out: "module",
  needs: ["node"],
});
scenario("ruby: a def sees the data, and methods of the same names still work", {
  template:
    '<$ def title; "own"; end; def page $><$= [hash, format, format("%d", 1), title].join(" ") $><$ end; page $>',
  run: "tpl -s ruby -D hash=h -D format=f -D title=t t.sc",
  out: "h f 1 own",
  needs: ["ruby"],
});
scenario("python3: a types.py beside the template is the template's, and breaks nothing of tpl's", {
  files: {
    "s/types.py": "mine = 1",
    "s/re.py": "",
    "s/t.sc": "<$= {'a': 'b'} |> toyaml $>\n#|\necho block\n|#\n<$ import re $><$= hasattr(re, 'sub') $>",
  },
  run: "export PYTHONDONTWRITEBYTECODE=1; tpl -s 'python3 -S' s/t.sc",
  out: "a: b\nblock\nFalse",
  needs: ["python3"],
});
scenario("python3: a process that a page spawns does not write the text again", {
  template: `a<$ import multiprocessing
def twice(x): return x * len(l)
if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool: print(pool.apply(twice, [n]))
$>`,
  run:
    "set -- -s python3 --set 'l[0]=1' --set 'l[1]=1'; tpl \"$@\" --set n=3 t.sc; tpl \"$@\" --set 'm[0]=4' --each n=m t.sc",
  out: "a6\na8\n",
  needs: ["python3"],
});

for (const shell of SHELLS.filter((shell) => shell !== "yash")) {
  scenario(`${shell}: url is right in a shell that sees characters whatever LC_ALL says`, {
    template: "<$ BASH_VERSION= $><$= 'café €/ü' |> url $>",
    run: `tpl -s '${shell}' t.sc`,
    out: "caf%C3%A9%20%E2%82%AC%2F%C3%BC",
    needs: [shell],
  });
}
scenario("a block gets the environment variables that the tags' shell drops", {
  template: '<$ : $>\n#|:perl\nprint $ENV{"a-b"};\n|#\n',
  run: "env a-b=kept tpl -s dash t.sc",
  out: "\nkept",
  needs: ["dash", "perl"],
});
scenario("a message whose word for line is translated gets the template's line", {
  template: '\n<$ echo "$0: Zeile $LINENO: Fehler" >&2 $>',
  run: "tpl -s bash t.sc",
  out: "\n",
  err: "t.sc: Zeile 2: Fehler\n",
});

for (
  const [name, template, options, reason] of [
    ["$? after text", "<$ false $>\n<$ [ $? = 0 ] $>", "", "t.sc:2: this $? is always 0"],
    ["a variable in an include's pattern", "<$+ $kind/*.sc $>", "", "t.sc:1: no file matches $kind/*.sc"],
    [
      "a -D that each does not see",
      "<$ each k v in db; do :; done $>",
      "--set db.a=1 -D db_a=2",
      "t.sc:1: -D db_a hides the key db.a",
    ],
    [
      "a -D that is no key",
      "<$ each k v in db; do :; done $>",
      "--set db.a=1 -D db_b=2",
      "t.sc:1: -D db_b adds no key to db",
    ],
    ["a dotted name without its $", "<$= db.a $>", "--set db.a=1", "t.sc:1: this writes the word db.a"],
    ["a file of regions without -i", "# tpl:output <$= 1 $>\n# tpl:end\n", "", "t.sc:1: this tag is in a region"],
    [
      "an indented first line in a region",
      "# tpl:begin\n#   #!tpl --trim\n# tpl:output\n# tpl:end\n",
      "-i",
      "t.sc:2: this #!tpl line is written as text",
    ],
  ]
) {
  scenario(`${name} gets a warning`, {
    template,
    run: `tpl ${options} t.sc 2>&1 >/dev/null | sed 1q | cut -c 1-${reason.length + 5}; echo $PIPESTATUS`,
    out: `tpl: ${reason}\n0\n`,
  });
}
scenario("no warning for a $? that follows its command, or a variable that a sourced file may set", {
  files: { "t.sc": "a<$ false; echo $? $><$= $? $><$ . ./lib.sh $><$= $db $>", "lib.sh": "db=$db_a" },
  run: "tpl --set db.a=b t.sc",
  out: "a1\n0b",
});
