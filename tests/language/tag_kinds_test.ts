// Which code tags of an indented include stand for text. The grammar decides, and no name, string or comment does.

import { assertEquals } from "@std/assert";
import { languageNamed, loadLanguages } from "../../engine/languages/table.ts";

await loadLanguages();

const KINDS = {
  shell: {
    text: [
      ...[
        "date",
        "x=1; echo $x",
        "LANG=C date",
        "cat f || true",
        "if [ -n a ]; then date; fi",
        "done_list",
        "( date )",
      ],
      ...["for i in 1 2; do date; done", "case a in a|b) date;; esac", "f() { :; }; f", "{ date; } | sort"],
      ...["cat <<E\nfi\nE\n", "echo if", "[[ a && b ]] && date", "while read l; do echo $l; done <f"],
    ],
    silent: [
      ...["log=1", "x=$(cat log)", 'x="echo; date" # cat', "if grep -q a f; then x=1; fi", "[ -n a ] || continue"],
      ...["f() { echo a; }", "function f { echo a; }", "a=(echo b)", "export a=1", "case a in a) x=1;; b) ;; esac"],
      ...["[[ a && b && ( c ) ]] || exit", "(( i++ ))", "each s in l; do n=$s; done", "echo a | read x"],
    ],
    edge: [
      ...['if [ "$log" ]; then', "echo a; for i in 1; do", "done | sort", "fi", "f() {", "}", "(", "cat f &&", "esac"],
      ...["each log in cat; do", "case $print in", "echo a; fi", "do", "while :", "case a in a)"],
    ],
    branch: ["else", "elif cat f; then", "else echo a", ";;", ";; b)", "a|b) echo", "echo a;; *)"],
  },
  python: {
    text: [
      ...["show()", 'x = 1; print(x, end="")', "if x: show(x)", "for i in l:\n  show(i)", "set.add(1)", "match(a[1:])"],
      ...["\ndef f():\n   pass\nf()", "x == 1 and show()"],
    ],
    silent: [
      ...["log = 1", 'x = access["write"] # print(1)', "import log", "if log: x = 1", "if not x: continue", "end = 1"],
      ...["def f():\n  print(1)", "a, b = 1, 2", "case = l[1:]", "n += 1", 'x = """\nprint(1)\n"""', "match: int = 1"],
    ],
    edge: ['if access["write"]:', "print(1)\nfor x in l:", "end", "with open(f) as log: # a", "match log:"],
    branch: ["else:", "elif log:", "else: print(1)", "except E:", "case 1:"],
  },
  ruby: {
    text: [
      ...["show", "x = 1; puts x", "puts x if y", "if x then puts x end", "l.each { |x| puts x }", "p range.end"],
      ...["l.each do |x|\n puts x\nend", "while a do show end", "def f; end; f", "begin puts 1; end", "p(if: 1)"],
    ],
    silent: [
      ...["log = 1", 'x = "#{h["end"]}" # puts', "next if log", "if log then x = 1 else x = 2 end", "x = %w[do if]"],
      ...["def f\n puts 1\nend", "x = l.map do |i|\n f i\nend", "x = if a then b else c end", "x = l\n .sort"],
      ...['require "json"', "def f(n) = n", "x = a =~ /(/ ? 1 : 2", "x = f(<<~E)\nend (\nE\n"],
    ],
    edge: [
      "if log",
      "l.each do |print|",
      "l.each { |x|",
      "}",
      "end",
      "puts 1; end",
      "def log",
      "case x",
      "end.then do",
    ],
    branch: ["else", "elsif log", "when 1", "when 1 then puts 1", "rescue => e", "puts 1; else"],
  },
  perl: {
    text: ["show()", "my $x = 1; print $x", "print for @l", "if ($x) { show() }", "for my $x (@l) { print $x }"],
    silent: [
      ...["my $log = 1;", "$print = 1 # print", "next unless $log", "if ($log) { $x = 1 } else { $x = 2 }", "$n++"],
      ...["sub f { print 1 }", "$x =~ s/{/(/g", "use POSIX", "$n = $#l; $h{print} = qw(a ; b)", "push @l, 1"],
    ],
    edge: ["if ($log) {", "for my $print (@l) {", "}", "print 1; }", "sub log {", "});"],
    branch: ["} else {", "} elsif ($log) {", "else {"],
  },
  javascript: {
    text: [
      ...["show()", "let x = 1; console.log(x)", "let x = 1\nshow(x)", "if (x) show(x)", "for (const x of l) { f(x) }"],
      ...["l.forEach((x) => { y = x })", "function f() {} f()", "do { f() } while (x)", "n++\nshow(n)", "letter()"],
    ],
    silent: [
      ...["const log = 1", "x = { a: write() } // print", "if (!log) continue", "if (log) { x = 1 } else x = 2", "n++"],
      ...["function f() { console.log(1) }", "const x = l\n  .map(f)", "x = /[({]/.test(`${`(`}`)", "x = a +\n f()"],
    ],
    edge: ["if (log) {", "l.forEach((print) => {", "}", "})", "if (log)", "show(); }", "switch (log) {"],
    branch: ["} else {", "else", "} catch (e) {", "case 1:", "break; default:"],
  },
};

for (const [language, kinds] of Object.entries(KINDS)) {
  Deno.test(`${language}: the kind of a tag`, () => {
    const wrong = Object.entries(kinds).flatMap(([kind, codes]) =>
      codes.map((code) => [code, kind, languageNamed(language).tagKind(` ${code} `)]).filter(([, , got]) =>
        got !== kind
      )
    );
    assertEquals(wrong, []);
  });
}
