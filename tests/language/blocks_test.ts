import { scenario } from "../support/scenario.ts";

for (
  const [name, template, out] of [
    ["both kinds of marker, with blanks after them", "a\n#| \necho b\n|#\t\n#!\necho c\n!#", "a\nb\nc\n"],
    ["an empty block", "#|\n|#\na", "a"],
    ["a plain block sees variables and functions", "<$ x=5; f() { echo $x; } \\$>\n#|\nf; x=6\n|#\n<$= $x $>", "5\n5"],
    ["cd and exit stay inside", "#|\ncd /; exit 0\n|#\n#|\nls\n|#\n", "t.sc\n"],
    ["pp.awk's form is a code tag", "#!\nfor i in 1 2; do\n#!\nrow\n#!\ndone\n#!\n", "row\nrow\n"],
    ["comments", "#? one ?#\na\n#? more\n#|\n<$\n?#\nb", "a\nb"],
    ["escaped markers", "\\#?\n\\\\#|\n\\|#\n\\#x\n", "#?\n\\#|\n|#\n\\#x\n"],
    [
      "look-alikes are text",
      "a\n#!/bin/sh\n#| echo: false\n  #|\n|#\n?#\n",
      "a\n#!/bin/sh\n#| echo: false\n  #|\n|#\n?#\n",
    ],
    ["other marks are code inside a block", "#|\ncat <<'E'\n#?\n!#\n<$\nE\n|#\n", "#?\n!#\n<$\n"],
  ]
) scenario(`blocks: ${name}`, { template, out });

// dash runs some blocks without a subshell. None may leave a trace for the next.
for (
  const code of [
    "x=1",
    "x=1 y=2; for z in 1; do :; done",
    "if true; then x=1; fi",
    ": ${x:=1}",
    ": $((x = 1))",
    "x=1 :",
    "read x <t.sc",
    "<t.sc read x",
    "\\cd /",
    "c=cd; $c /",
    '"cd" /',
    "true && cd /",
    "! export x=1; true",
    "{ x=1; }",
    "echo() { :; }",
    "set -- other",
    "PATH=/nowhere IFS=a",
    "HOME=/other",
    "umask 777",
  ]
) {
  scenario(`blocks: ${code} leaves no trace`, {
    template: `#|\n${code}\n|#\n#|\necho "\${x-no}\${y-no}\${z-no}" $1 $(ls) $(umask) $(printenv HOME)\n|#\n`,
    run: "umask 022; HOME=/h tpl t.sc arg",
    out: "nonono arg t.sc 0022 /h\n",
  });
}
scenario("blocks: a fatal error ends only its block", {
  template: "#|\nx=1; echo $((1 / 0)); echo never\n|#\n#|\necho ${u?unset}\n|#\n<$= ${x-rest} $>",
  run: "! tpl t.sc",
  out: "rest",
  err: [/t\.sc\D+2\b/, /t\.sc:1: the block failed/, /t\.sc:4: the block failed/],
});

scenario("blocks: set -e works inside one", {
  template: "#|\nset -e\nfalse\necho never\n|#\nrest",
  out: "rest",
  err: "tpl: t.sc:1: the block failed with status 1\n",
  status: 1,
});
scenario("blocks: a failure in a pipeline still fails the run", {
  template: "<$ { \\$>\n#|\nexit 3\n|#\n<$ } | cat; exit 0 $>",
  err: "tpl: t.sc:2: the block failed with status 3\n",
  status: 3,
});

// Each prints 42, and has a fault on its second line, which is line 3 of the template.
for (
  const [command, program, good, bad] of [
    ["python3", "python3", "print(42)", "1 / 0"],
    ["python", "python3", "print(42)", "1 / 0"],
    ["ruby", "ruby", "puts 42", "raise 'x'"],
    ["perl", "perl", 'print "42\\n";', "die;"],
    ["js", "node", "console.log(require('node:path').basename('/42'))", "null.x"],
    ["node", "node", "import { basename } from 'node:path'; console.log(basename('/42'))", "null.x"],
    ["ts", "deno", "const n: number = 42; console.log(n)", "throw new Error()"],
    ["awk", "awk", "BEGIN { print 42 }", "BEGIN { ) }"],
    ["gawk -f", "gawk", "BEGIN { print 42 }", "BEGIN { ) }"],
    ["mawk -v n=42", "mawk", "BEGIN { print n }", "BEGIN { ) }"],
    ["bash", "bash", "echo 42", "nosuchcommand"],
    ["fish", "fish", "math 6 x 7", "nosuchcommand"],
    ["lua", "lua", "print(42)", "error('x')"],
    ["php -d display_errors=stderr", "php", '<?php echo "42\\n";', "nosuchcommand();"],
    ["tclsh", "tclsh", "puts 42", "nosuchcommand"],
    ["lisp", "sbcl", '(format t "42~%")', undefined],
  ]
) {
  scenario(`blocks: ${command}`, {
    files: { "good.sc": `#|:${command}\n${good}\n|#\n`, "bad.sc": `#!:${command}\n${good}\n${bad}\n!#\n` },
    run: `tpl good.sc -f; ${bad ? "! tpl bad.sc >out" : ""}`,
    out: "42\n",
    err: bad ? [/bad\.sc\D{1,9}3\b/, /tpl: bad\.sc:1: the \w+ block failed/] : "",
    needs: [program],
  });
}

scenario("blocks: a recipe falls back to its second program", {
  files: {
    "t.sc": "#|:clojure\n|#\n#|:js\n|#\n",
    "bin/clojure": '#!/bin/sh\necho "$1 ${2##*.}"',
    "bin/deno": '#!/bin/sh\necho "$1"',
  },
  run: 'chmod +x bin/*; t=$(command -v tpl); PATH=$PWD/bin "$t" t.sc',
  out: "-M clj\nrun\n",
});
scenario("blocks: {} and quoted words, with no arguments appended", {
  template: "#|:awk -v 'n=a $b' -f {} d\n{ print n, $1, ARGC }\n|#\n",
  files: { d: "2\n" },
  run: "tpl t.sc more",
  out: "a $b 2 2\n",
});
scenario("blocks: a named one gets the template's arguments and exported variables", {
  template: '<$ shift; f() { for n in 1 2; do export n \\$>\n#|:sh\necho "$n [$1] [$2] $#"\n|#\n<$ done; }; f other $>',
  run: "tpl t.sc \"a'b\" ''",
  out: "1 [a'b] [] 2\n2 [a'b] [] 2\n",
});

for (
  const [name, template, err] of [
    ["never closes", "a\n#|\necho\n", /t\.sc:2:1: this block never closes/],
    ["a comment never closes", "a\n#?\n", /t\.sc:2:1: this comment never closes/],
    ["a forgotten closer", "#|\ntouch ran\n#|\n:\n|#\n", /t\.sc:1:1: .* another opens, on line 3/],
    ["no command", "#|:\n|#\n", /t\.sc:1:1: this block names no command/],
  ]
) scenario(`blocks: ${name}`, { template, run: "tpl t.sc; echo $?; test ! -e ran", out: "1\n", err });

scenario("blocks: -n checks them too", {
  template: "#|\ntouch ran\nfi\n|#\n#|:python3\nx = = 1\n|#\n",
  run: "tpl -n t.sc; echo $?; test ! -e ran",
  out: "1\n",
  err: [/t\.sc\D{1,8}3\b/, /t\.sc\D{1,9}6\b/],
  needs: ["python3"],
});
scenario("a node block is a module or a script by its grammar, not by its comments", {
  template: "#|:node\n// await import export\nn = 1; console.log(n)\n|#\n" +
    "#|:node\n// require module.exports\nconsole.log(await (2))\n|#\n",
  out: "1\n2\n",
  needs: ["node"],
});
