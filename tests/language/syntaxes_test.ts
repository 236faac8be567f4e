import { scenario } from "../support/scenario.ts";

scenario("shellcat: only its own marks are special, and a tag may stay open", {
  template: "\ufeff#|\r\n#?\n<$- <$ echo '-$>' \\$>\n<$ echo b",
  run: "tpl --syntax shellcat t.sc",
  out: "\ufeff#|\r\n#?\n<$ $>\n\nb\n",
});
scenario("shellcat: under its name, options may follow the template, and $SHELLCAT keeps the name", {
  files: { "t.sc": '#?\n<$ a=("$@"); echo ${a[1]}; "$SHELLCAT" p $>', p: "#?" },
  run: 'ln -s "$(command -v tpl)" shellcat; ./shellcat t.sc x -s bash -- -y',
  out: "#?\n-y\n#?",
});
scenario("tmplt: no tags, and anything may follow a marker", {
  files: { "t.tmplt": "f <$> x\n#| note\necho b\n|# end\n#? c\n?# end\n" },
  run: "tpl t.tmplt",
  out: "f <$> x\nb\n",
});
scenario("the syntax comes from the flag, the name, the first line, the extension, in that order", {
  files: { "a.esh": "#!/usr/bin/shellcat\n<%= 1 %><$ printf 2 $>\n#? ?#\n", "b.esh": "<%= 1 %>" },
  run: 'ln -s "$(command -v tpl)" tmplt.awk; ./tmplt.awk --syntax tpl a.esh; ./tmplt.awk a.esh; tpl a.esh; tpl b.esh',
  out: "<%= 1 %>2\n<%= 1 %><$ printf 2 $>\n<%= 1 %>2\n#? ?#\n1",
});

scenario("esh: every mark", {
  files: {
    "t.esh":
      "#!/bin/sh\n<%# note -%>\n<% for i in 1 2; do -%>\n<%= $name $i %> <%% <$ <%= '%%>' %> <%+ p.esh %>.\n<% done -%>\n<%= $# | tr 0 z %>",
    "p.esh": "p\n",
  },
  run: "tpl t.esh 'name=a   b'",
  out: "#!/bin/sh\na b 1 <% <$ %> p.\na b 2 <% <$ %> p.\nz",
});
scenario("esh: set -eu is on", {
  files: { "t.esh": "a\n<%= $nope %>b" },
  run: "! tpl t.esh",
  out: "a\n",
  err: /t\.esh\D+2\b.*nope/,
});
scenario("esh: arguments are name=value", { files: { "t.esh": "" }, run: "tpl t.esh x", err: /name=value/, status: 2 });
scenario("esh: its own options, under its name", {
  files: { t: "<%= $x %>" },
  run: 'ln -s "$(command -v tpl)" esh; ./esh -o - t x=1; ./esh -d t x=2 | sh',
  out: "12",
});

scenario("first line: its settings apply, and the command line wins", {
  template: "#!/usr/bin/env -S tpl -s 'bash -u' --escape=url --trim -o stolen\n<$ a=(x '<') $>\n<$= ${a[1]} $>",
  run: "tpl t.sc; tpl --escape html t.sc; test ! -e stolen",
  out: "%3C&lt;",
  err: "tpl: t.sc:1: -o is not read from the first line\n  give it on the command line\n".repeat(2),
});
scenario("first line: a bad setting", {
  template: "#!tpl --escape x\n",
  err: /t\.sc:1:1: --escape is one of/,
  status: 1,
});
scenario("first line: a template runs itself, in each of three ways", {
  files: { a: "#!/usr/bin/env tpl\n<$= $1 $>", c: '#!/bin/sh\n#?\nexec tpl "$0" "$@"\n?#\n<$= $1 $>' },
  run:
    'printf \'#!%s -s bash --trim\\n<$ a=("$@") $>\\n<$= ${a[0]} $>\' "$(command -v tpl)" >b; chmod +x a b c; ./a --help; ./b -v; ./c 3',
  out: "--help-v3",
});
for (const [name, tpl] of [["the executable", "tpl"], ["source", 'deno run -q -A "$ROOT/main.ts"']]) {
  scenario(`from ${name}, $ESH and $SHELLCAT keep their syntax`, {
    files: {
      "a.esh": "<% $ESH b x=1 -%>\n",
      b: "<%= $x %><% $ESH c %>",
      c: "<%= 2 %>",
      d: '<$ "$SHELLCAT" e $>',
      e: "#|\n",
    },
    run: `${tpl} a.esh; ${tpl} --syntax shellcat d`,
    out: "12#|\n",
  });
}
