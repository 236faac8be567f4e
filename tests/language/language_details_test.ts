// What is particular to Python, Ruby, Perl or JavaScript.

import { scenario } from "../support/scenario.ts";

const check = (shell, name, spec) =>
  scenario(`${shell}: ${name}`, { run: `tpl -s ${shell} t.sc`, needs: [shell], ...spec });

check("python3", "every kind of suite", {
  template:
    "<$ for n in range(3): $><$ if n == 0: # first\n$>z<$ elif n == 1: $><$ else: $><$= n $><$ end $><$ else: $>!<$ end $>" +
    "<$ try: $>a<$= 1 / 0 $><$ except ZeroDivisionError: $>b<$ finally: $>c<$ end $>" +
    "<$ match 2: $>\n<$ case 1: $>one<$ case _: $>many<$ end $>",
  out: "z2!abcmany",
});
check("python3", "tags of several lines", {
  template: "<$ if True: $><$\n\tdef f(x):\n\t\treturn '''a\n  b:''' + x\n\n\td = {\n1:\n2}\n$><$ end $><$= f('c') $>" +
    "<$ a = 1\n   b = 2 $><$ for i in (a, b):\n    print(i) $><$ if a:\n  c = 3\nelse:\n  c = 4 $><$= c # note $>",
  out: "a\n  b:c1\n2\n3",
});
for (
  const [name, template, out] of [
    [
      "a whole else goes with the whole if before it",
      '<$ for n in 1, 2: $><$ if n > 1: w = "many" $><$ elif n < 0: w = "" $><$ else: w = "one" $><$= w $>;<$ end $>',
      "one;many;",
    ],
    [
      "blank text between a whole if and its else is dropped",
      "<$ if True: $><$ if 0:\n  w = 1 $>\n<$ else:\n  w = 2 $><$= w $><$ end $><$ if 0: w = 3 $> <$ else: $>e<$ end $>",
      "2e",
    ],
    [
      "an else that opens a suite goes with the open suite",
      "<$ for n in 1, 2: $><$ if n > 2: break $><$ else: $>none<$ end $><$ if 0: $><$ if 1: w = 1 $><$ else: $>e<$ end $>",
      "nonee",
    ],
    [
      "a clause that the open suite cannot take goes with the statement before it",
      "<$ def f(n): $><$ if n: pass $><$ else: $>e<$ end $><$ end $><$ f(0); f(1) $>" +
      "<$ if 1: $><$ try: 1 / 0 $><$ except Exception: w = 1 $><$= w $><$ end $>",
      "e1",
    ],
    [
      "the text after a clause with a statement is in its branch",
      "<$ for n in 0, 1, 2: $><$ if n == 0: $>a<$ elif n == {1: 1}[1]: w = 1 # note $>b<$= w $>" +
      "<$ else:\n     w = 2 $>c<$= w $><$ end $>;<$ end $><$ try: $>t<$ except Exception: pass $>x<$ end $>" +
      "<$ match 2: $><$ case 1:\n  w = 3 $>one<$ case 2:\n  w = 4 $><$= w $><$ end $>",
      "a;b1;c2;t4",
    ],
    [
      "a whole else after text, or after a whole loop, goes with the open suite",
      "<$ if 1: $><$ if 0: w = 1 $>a<$ else: w = 2 $>b<$ end $>" +
      "<$ if 1: $><$ for n in []: pass $><$ else: print('no') $><$ end $>",
      "a",
    ],
  ]
) check("python3", name, { template, out });
check("python3", "text follows sys.stdout, and bytes keep their order", {
  template: "<$ import contextlib, io, os $><$ with contextlib.redirect_stdout(io.StringIO()) as s: $>ab<$ end $>" +
    "<$= s.getvalue().upper() $><$ sys.stdout.buffer.write(b'c') $>d<$ os.write(1, b'e') $><$= b'\\xff' $>",
  out: "ABcde\udcff",
});
check("python3", "modules beside the template", {
  files: {
    "d/t.sc": "1<$ import helper $><$= helper.n $>",
    "d/helper.py": "import sys; sys.stdout.buffer.write(b'2'); n = 3",
  },
  run: "tpl -s python3 d/t.sc",
  out: "123",
});
check("python3", "a missing end", {
  template: "a\n<$ if 1: $>",
  err: /^tpl: t\.sc:2:1: this suite never closes/,
  status: 1,
});
check("python3", "an end too many", {
  template: "a<$ end $>",
  err: /^tpl: t\.sc:1:2: this end has no suite/,
  status: 1,
});
check("python3", "a traceback shows only the template", {
  template: "a\n<$= 1 / 0 $>",
  out: "a\n",
  err: /^Traceback.*\n {2}File "t\.sc", line 2, in <module>\n {4}1 \/ 0 *\n[ ~^]*\n?ZeroDivisionError.*\n$/,
  status: 1,
});
check("python3", "a second line number in a syntax error", {
  template: "a\n\n<$ x = 'a $>",
  err: /line 3\n[^]*detected at line 3\)/,
  status: 1,
});

check("ruby", "blank text before the first branch of a case", {
  template: "<$ case 2 $>\n<$ when 1 $>a<$ when 2 $> <$ end $>#{x}#$x#@x",
  out: " #{x}#$x#@x",
});
check("ruby", "the standard library and gems load", {
  template: '<$ require "json" $><$= [1].to_json $> <$= Gem::VERSION.class $>',
  out: "[1] String",
});

check("ruby", "a method of text as a value, files beside the template, and a word that is no keyword", {
  files: {
    "d/t.sc":
      '<$ require_relative "lib" $><$ def f(x) $>[<$= x $>]<$ end $><$= f(N) $><$ %w[a case].each do |w| $>\n<$ end $>',
    "d/lib.rb": 'require_relative "e/n"',
    "d/e/n.rb": "N = 1",
  },
  run: "tpl -s ruby d/t.sc",
  out: "[1]\n\n",
});

check("perl", "a sub of text as a value, in another package", {
  template: "<$ package Other; my $n = 1 # one, $><$ sub f { $>[<$= $_[0] $>]<$ } $><$= f($n) $>",
  run: "tpl -s perl --escape html t.sc",
  out: "[1]",
});
check("perl", "text comes before a value that prints or dies", {
  template: '<$ sub f { print "b"; "c" } $>a<$= f $>d<$= 1 / $zero $>',
  out: "abcd",
  err: /division by zero at t\.sc line 1\b/,
  status: 255,
});
check("perl", "--strict stops at undef in a string", {
  template: '<$= "a $ENV{NOPE}" $>',
  run: "! tpl -s perl --strict t.sc",
  err: /uninitialized.*t\.sc line 1\b/,
});
check("perl", "a UTF-8 layer does not encode text twice", {
  template: '<$ use utf8; binmode STDOUT, ":utf8"; $, = "!"; $\\ = "" $>é<$= "é" $><$ print "é" $>',
  out: "ééé",
});
check("perl", "tags need no semicolons, and else may have a tag of its own", {
  template: "<$ my $a = 1 $><$ my $b = 2 $><$ if (0) { $>no<$ } $>\n<$ else { $><$= $a + $b $><$ } $>",
  out: "3",
});
check("perl", "-n runs no BEGIN block and no argument of use", {
  files: {
    "a.sc": '<$ BEGIN { system "touch ran" } $>',
    "b.sc": '#|:perl\nuse constant X => system("touch ran");\n|#\n',
  },
  run: "tpl -s perl -n a.sc && tpl -n b.sc && test ! -e ran",
  err: "tpl: b.sc:1: -n leaves this perl code unchecked, since the check would run a part of it\n" +
    "  to test it, render the template\n",
});
for (
  const [name, template] of [
    ["in a string", '<$= "@{[ do { use constant X => system(q(touch ran)); 1 } ]}" $>'],
    ["in a replacement", "<$ s/a/use constant X => system(q(touch ran)); 1/e $>"],
    ["after a comment", "<$ use # why\nconstant X => system(q(touch ran)) $>"],
    ["that goes on in the next tag", "<$ use constant X => ( $><$ system(q(touch ran))) $>"],
  ]
) {
  check("perl", `-n runs no argument of a use ${name}`, {
    template,
    run: "tpl -s perl -n t.sc 2>/dev/null; ls",
    out: "t.sc\n",
  });
}
for (
  const [name, code] of [
    ["comment", "# note: use this carefully\n"],
    ["string", 'my $tip = "note: use this $tool{name}";\n'],
    ["here-document", "my $tip = <<END;\nuse this carefully\nEND\n"],
    ["piece of POD", "\n=pod\n\nno warranty given\n\n=cut\n"],
  ]
) {
  check("perl", `-n checks code whose ${name} reads like a use statement`, {
    files: { "good.sc": `<$ ${code} $>a\n`, "t.sc": `<$ ${code} my $x = (; $>a\n` },
    run: "tpl -s perl -n good.sc && echo good && tpl -s perl -n t.sc",
    out: "good\n",
    err: /^syntax error at t\.sc line \d/,
    status: 1,
  });
}

for (const shell of ["node", "deno", "typescript"]) {
  check(shell, "an await that never ends fails", {
    template: "<$ const o = { a: 1 } $><$ [1].map(() => o.a++) $><$= o.a $><$ await new Promise(() => {}) $>b",
    out: "2",
    err: /never ends/,
    status: 1,
  });
  check(shell, "an import statement", {
    template: '\n<$ import fs from "node:fs" $>',
    ...shell === "typescript" ? { out: "\n" } : { err: /t\.sc:2:1: [^]*await import/, status: 1 },
  });
  check(shell, "await, and imports from the template's folder", {
    files: {
      "d/t.sc": '<$ const { n } = await import("./n.mjs") $><$= n $><$= require("./m.cjs") $>`${x}`',
      "d/n.mjs": "export const n = 3;",
      "d/m.cjs": "module.exports = 4;",
    },
    run: `tpl -s ${shell} d/t.sc`,
    out: "34`${x}`",
  });
  check(shell, "blank text before the first branch of a switch", {
    template:
      "<$ switch (2) { $>\n<$ case 1: $>a<$ break $><$ case 2: $>b<$ } $><$ let n = 1 $><$ [2].forEach((m) => { $><$= n + m $><$ }) $>",
    out: "b3",
  });
  check(shell, "console.log keeps its order when the pipe is full", {
    template: '<$ for (let i = 0; i < 3000; i++) { $>a<$ console.log("b".repeat(99)) $><$ } $>',
    run: `tpl -s ${shell} t.sc | { sleep 0.5; uniq -c; }`,
    out: `   3000 a${"b".repeat(99)}\n`,
  });
  check(shell, "a long output is whole, and long numbers keep their digits", {
    template: "<$ for (let i = 0; i < 30000; i++) { $>é<$= big $>\n<$ } $>",
    files: { "d.json": '{"big": 12345678901234567890, "o": {"__proto__": 1}}' },
    run: `tpl -s ${shell} --data d.json t.sc | uniq -c`,
    out: "  30000 é12345678901234567890\n",
  });
}

scenario("the language is known by its name, less a path and a version", {
  template: "<$= 6 * 7 $>",
  run: 'ln -s "$(command -v perl)" perl5.99; tpl -s ./perl5.99 t.sc; tpl -s python t.sc',
  out: "4242",
  needs: ["perl", "python3"],
});
scenario("an interpreter of blocks cannot run tags", {
  template: "<$ x $>",
  run: "tpl -s awk t.sc",
  err: /awk can run blocks, but not tags/,
  status: 1,
});
scenario("perl: neither text nor a value gets the separators of print", {
  template: '#!tpl -s perl\n<$ $, = "!"; $\\ = "?" $>a<$= 1 $>b<$ undef $\\ $>c<$= 2 $>d<$ print 3, 4 $>',
  out: "a1bc2d3!4",
  needs: ["perl"],
});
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
scenario("ruby: arguments and the environment are UTF-8 with no locale", {
  template: '<$= "é" + ENV["V"].upcase + ENV.fetch("V") + ARGV[0].upcase $>',
  run: "env -u LANG V=ñ tpl -s ruby t.sc ü",
  out: "éÑñÜ",
  needs: ["ruby"],
});
