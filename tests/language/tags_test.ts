import { SHELLS } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

for (
  const [name, template, out] of [
    ["an empty file", "", ""],
    ["text is not interpreted", '-n it\'s "x" \\n \\c %s $HOME `id`<$ : $>', '-n it\'s "x" \\n \\c %s $HOME `id`'],
    ["only the first #! line is dropped", "#!/opt/x -y\n#!/bin/sh\n<$ echo a $>", "#!/bin/sh\na\n"],
    ["both escapes", "<$- <$ echo '-$>' $>$>", "<$ $>\n$>"],
    ["no blanks, an empty tag, an opener at the end", "<$printf a$><$$>b<$", "ab<$"],
    ["a joining closer", "<$ : \\$>\na<$= b \\$>\r\nc<$ : \\$>d", "abcd"],
    ["a failing last command", "a<$ false $>", "a"],
    ["the status of one tag in the next", "<$ false $><$= $? $>", "1"],
    ["a function named printf", "<$ printf() { echo no; } $>a<$= b $>", "ab"],
    ["a changed PATH and IFS", `<$ PATH=/nowhere IFS=a $>${"a".repeat(70000)}<$= a a $>`, `${"a".repeat(70000)}a a`],
    ["a here-document that ends with the tag", "<$ cat <<E\nit's do\nE $>z", "it's do\nz"],
    ["a backslash at the end of a tag", "<$ printf a\\$>b", "ab"],
    ["long text through a pipe", `<$ { $>${"ab".repeat(50000)}<$ } | tr -d a | wc -c $>`, "50000\n"],
    ["a pipe that closes early", `<$ { $>${"a\n".repeat(500000)}<$ } | head -n 1 $>b`, "a\nb"],
  ]
) scenario(`tags: ${name}`, { template, out });

for (const shell of SHELLS) {
  const check = (name, spec) =>
    scenario(`${shell}: ${name}`, { run: `tpl -s '${shell}' t.sc`, needs: [shell], ...spec });
  check("text can be piped, captured and redirected", {
    template: "<$ { $>abc<$ } | tr a-z A-Z; x=$( $>d<$ ); ( $>e<$ ) >f $><$= $x $(cat f) $>",
    out: "ABCd e",
  });
  check("blank text is dropped around the branches of a case", {
    template: "<$ for x in a b; do case $x in # which\n$>\n <$ a) $>A<$ ;; $>\r\n<$ *) $><$ ;; $>\n<$ esac; done $>",
    out: "A",
  });
  check("bodies may be empty", {
    template: "<$ if :; then $><$ elif :; then # none\n$><$ else $><$ fi; f() { $><$ }; for x in 1; do $><$ done $>ok",
    out: "ok",
  });
  check("only the first piece is the operand of && or ||", {
    template: "<$ false && $>no<$= 1 $><$ false || $><$= 2 $>3<$ true || $><$= no $>4",
    out: "1234",
  });
  check("values are never split or globbed", {
    template:
      '<$ x="a  *" $><$= $x $>|<$= "$x" $x $>|<$= * $>|<$= ${u:-"no  u"} $>|<$= \'$x\'\\ y $>|<$= $((6*7)) # c $>|' +
      '<$= "$@" $>|<$= $(case a in a) echo ")";; esac) `echo b` $>|<$= "${x%% *}"\n  z $>|<$= $u $>',
    run: `tpl -s '${shell}' t.sc 1 '2  3'`,
    out: "a  *|a  * a  *|*|no  u|$x y|42|1 2  3|) b|a z|",
  });
  check("IFS changes neither a list nor a block", {
    template: '<$ set -- a "b c"; IFS=,0 $><$= "$@" $>\n#|\n:\n|#\n',
    out: "a b c\n",
  });
  check("a quoted substitution may span tags, and may be the word of a case", {
    template: `<$ x="$( $>it's<$ )"; echo "it's"; case "$(echo "a #1"; :)" in $>\n<$ a*) $><$= $x $><$ esac $>`,
    out: "it's\nit's",
  });
  check("values are evaluated in order", {
    template: "<$ i=1 $><$= $i $><$= $((i += 1)) $><$= $i $><$= $u $><$= ${u:=x} $><$= $u $>",
    out: "122xx",
  });
  check("--strict stops at any command in a value, and says where", {
    template: 'a\n<$= "$(exit 4)$(echo b)" $>c',
    run: `tpl -s '${shell}' --strict t.sc`,
    out: "a\n",
    err: "tpl: t.sc:2: stopped with status 4 (--strict)\n",
    status: 4,
  });
}

scenario("a here-document must end in its tag, and a shift is none", {
  files: { a: "<$ cat <<E $>\nE\n", b: "<$ N=2; echo $((1 << N )) '<<X' $>" },
  run: "tpl a; tpl b",
  out: "4 <<X\n",
  err: /^tpl: a:1:1: a here-document in this tag never ends/,
});
scenario("a stray quote cannot make code of text", {
  template: "<$ echo it's $>; touch ran; <$ echo it's $>",
  run: "tpl t.sc; test ! -e ran",
  err: /^tpl: t\.sc:1:1: a quote in this tag never closes/,
});
scenario("an array may span tags, and -n knows of extglob", {
  template: "<$ shopt -s extglob; a=( $>\n<$ x y $><$ ) $><$ case $a in @(x|z)) $><$= ${a[@]} $><$ esac $>",
  run: "tpl -s bash -n t.sc && tpl -s bash --strict t.sc",
  out: "x y",
});
scenario("values: a command is refused before anything runs", {
  template: "<$ touch ran $>\n<$= a | b $>",
  run: "tpl t.sc; echo $?; test ! -e ran",
  out: "1\n",
  err: /^tpl: t\.sc:2:1: a value is shell words, and '\|' is not part of a word\n/,
});
scenario("values: an open quote", { template: '<$= "a $>', err: /t\.sc:1:1: a quote or a bracket/, status: 1 });
scenario("values: none at all", { template: "<$= $>", err: /t\.sc:1:1: this tag holds no value/, status: 1 });

scenario("an unclosed tag shows its line, a caret and the fix", {
  template: "<$ touch ran $>\n\té under <$5 only\n",
  run: "tpl t.sc; echo $?; test ! -e ran",
  out: "1\n",
  err: "tpl: t.sc:2:10: this tag never closes\n    \té under <$5 only\n    \t        ^\n" +
    "  close it with $>, or write <$- for the text <$\n",
});

scenario("--trim drops lines of code tags only", {
  template: "a:\n  <$ for i in 1 2; do $> <$ : $>\r\n  - <$= $i $>\n  <$ done $>\n  <$= z $>\n  <$ : $>x\n",
  run: "tpl --trim t.sc",
  out: "a:\n  - 1\n  - 2\n  z\n  x\n",
});

scenario("--strict stops at a stage of a pipeline", {
  template: "a\n<$ false | cat $>b",
  run: "tpl -s bash --strict t.sc",
  out: "a\n",
  err: "tpl: t.sc:2: stopped with status 1 (--strict)\n",
  status: 1,
});
scenario("--strict is quiet about the template's own exit", {
  template: "<$ exit 7 $>",
  run: "tpl --strict t.sc",
  status: 7,
});

scenario("the escape follows the name, and <$== skips it", {
  files: Object.fromEntries(
    ["a.html.sc", "a.SVG", "a.xml.tpl", "a.htm", "html.sc"].map((name) => [name, "<$= $1 $><$== $1 $> "]),
  ),
  run: "for f in a.html.sc a.SVG a.xml.tpl a.htm html.sc; do tpl $f '<'; done; tpl --escape none a.htm '<'",
  out: "&lt;< &lt;< &lt;< &lt;< << << ",
});
// Field 11 counts the page faults of the children that have ended.
scenario("escaping an ordinary value starts no process", {
  template: "<$ read -r b </proc/$$/stat $><$= $1 $><$ read -r c </proc/$$/stat; " +
    'set -- $b; b=${11}; set -- $c; [ "$b" = "${11}" ] || echo "a child ran" $>',
  run: 'for e in html json sh url; do tpl --escape $e t.sc "<\'\\""; echo; done',
  out: "&lt;&#39;&quot;\n<'\\\"\n'<'\\''\"'\n%3C%27%22\n",
});
