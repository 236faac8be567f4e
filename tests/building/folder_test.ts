import { BYTES } from "../support/random.ts";
import { scenario } from "../support/scenario.ts";

const LIST = "find . -type f | LC_ALL=C sort";
const pages = (count, text) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`s/${n}.sc`, text(n)]));

scenario("folders: templates are rendered, other files copied, and some skipped", {
  files: {
    ...Object.fromEntries(
      ["a.sc", "b/b.tpl", "c.pp", "_no.sc", "_d/no", ".git/no", ".keep"].map((name) => [`s/${name}`, "<$= 1 $>"]),
    ),
    "s/d.tmplt": "#|\necho 2\n|#\n",
    "s/e.esh": "<%= 3 %>",
    "s/binary": BYTES.join(""),
    "more/f.sc": "<$ cat $>4",
    "g.sc": "5",
  },
  run: `chmod 751 s/binary; for i in 1 2; do echo no | tpl --out-dir s/o s more g.sc; done; cd s/o; ${LIST}; ` +
    "cat a b/b c d e f g .keep; cmp binary ../binary; stat -c %a binary",
  out: "./.keep\n./a\n./b/b\n./binary\n./c\n./d\n./e\n./f\n./g\n1112\n345<$= 1 $>751\n",
});
scenario("folders: one failure stops no other", {
  files: {
    "s/a.sc": "<$ exit 9 $>",
    "s/b.sc": "\n<$ nosuchcommand; fi $>",
    "s/c.sc": "<$ x",
    "s/d.sc": "<$ sleep 100 $>",
    "s/e.sc": "e",
  },
  run: "ln -s nowhere s/f; ln -s . s/g; mkfifo s/h; tpl --timeout 2 -j2 --out-dir o s; echo $?; ls -A o",
  out: "1\ne\n",
  err: [
    /s\/a\.sc: .* status 9/,
    /^s\/b\.sc\D+2\b/m,
    /s\/c\.sc:1:1/,
    /s\/d\.sc: timed out/,
    /s\/f: cannot read it: it is a symlink to nowhere, which leads to no file/,
    /s\/g: .*symlink/,
    /s\/h: /,
  ],
});
scenario("folders: messages are just as they are for one template", {
  files: pages(4, () => "\n<$ nosuchcommand $>\n<$ cd nowhere $>\n#|\nnosuchcommand\n:\n|#\n"),
  run: "tpl -j1 --out-dir o s 2>all; for t in s/*; do tpl $t >out; done 2>each; diff each all; wc -l <all",
  out: "12\n",
});
scenario("folders: two sources for one output", {
  files: { "s/a.sc": "1", "s/a": "2", "s/b.sc": "3", "s/b/c": "4" },
  run: `tpl --out-dir o s; echo $?; cd o; ${LIST}`,
  out: "1\n./b/c\n",
  err: "tpl: o/a: s/a and s/a.sc would both write it\ntpl: o/b: s/b.sc and s/b would both write it\n",
});
scenario("folders: no source is written over", {
  files: { "s/s/a.sc.sc": "new", "s/a.sc": "old" },
  run: "tpl --out-dir . s; tpl --out-dir s s; cat s/a.sc",
  out: "old",
  err: [/will not write over s\/a\.sc/, /cannot be the SOURCE s itself/],
});
scenario("folders: pages keep to themselves", {
  files: pages(
    12,
    (n) =>
      `<$= $x $(umask) $(ls -d s) $(ls "\${0%/*}") $# $><$ f 2>&-; f() { echo f; }; export x=1; umask 77; trap 'echo .' EXIT; cd /; ` +
      `${n % 3 ? "" : 'touch "${0%/*}/left";'} set -e $>${"#".repeat(12 - n)}<$ printf '\\r' $>`,
  ),
  run: "umask 22; tpl -j1 --out-dir o s; cat o/* | tr -d '#\\r' | uniq -c",
  out: "     12  0022 s main.sh 0.\n",
});
scenario("folders: each page has its own process id if it asks", {
  files: pages(4, () => "<$= $$ $>\n"),
  run: "tpl -j1 --out-dir o s; sort -u o/* | wc -l",
  out: "4\n",
});
scenario("folders: a job that one page leaves cannot write into the next", {
  files: {
    "s/a.sc": "a<$ (trap '' PIPE; until [ -e go ]; do sleep 0.05; done; echo late; touch over) 2>&- & $>",
    "s/b.sc": "b<$ touch go; until [ -e over ]; do sleep 0.05; done $>",
  },
  run: "tpl -j1 --out-dir o s; cat o/a o/b",
  out: "ab",
  // Without /proc, tpl cannot tell the job from a filter on the output, and waits for it.
  needs: ["/proc"],
});
scenario("folders: a page may be long, and may open its own output by name", {
  files: pages(3, () => "a<$ echo b >/dev/stdout; yes | head -n 900000 $>"),
  run: "tpl --out-dir o s; cat o/* | wc -c; head -c 2 o/0",
  out: "5400009\nab",
});
scenario("folders: -j is kept to, and reached", {
  files: pages(
    24,
    (n) =>
      `<$ touch on/${n} up/${n}; until [ $(ls up | wc -l) -ge 12 ]; do sleep 0.05; done; ls on | wc -l; rm on/${n} $>`,
  ),
  run: "mkdir on up; tpl -j12 --out-dir o s; [ $(sort -n o/* | tail -n 1) -le 12 ] && ls o | wc -l",
  out: "24\n",
});
scenario("folders: messages of parallel jobs do not mix within a line", {
  files: pages(4, (n) => `<$ for i in 1 2 3; do printf ${n} >&2; sleep 0.05; done $>`),
  run: "tpl -j4 --out-dir o s 2>&1 | sort",
  out: "000\n111\n222\n333\n",
});
scenario("folders: --check and -n write nothing", {
  files: { "s/a.sc": "a\n", "s/b": "\0", "s/c": "c" },
  run:
    "tpl -n --out-dir o s; tpl --check --out-dir o s >diff; echo $?; ls; tpl --out-dir o s; tpl --check --out-dir o s; echo $?; " +
    "echo >>s/b; chmod 600 s/c; chmod 644 o/c; tpl -j1 --check --out-dir o s",
  out: "1\ndiff\ns\n0\nBinary file o/b differs\nFile o/c has mode 644, not 600\n",
  status: 1,
});
scenario("folders: a name that is not UTF-8 is reported", {
  files: { "s/é": "", "t.sc": "", "u/a": "" },
  run: "touch u/$'\\xe9'; tpl --out-dir o t.sc s u; echo $?; rm u/$'\\xe9'; ls o",
  out: "1\na\nt\né\n",
  err: "tpl: u/\udce9: its name is not UTF-8, so Deno cannot open it\n",
  needs: ["file names that are not UTF-8"],
});
scenario("folders: neither a data file nor a part is written over", {
  files: { "s/d.json": "new", "o/d.json": "{}", "s/_p": "part", "s/b.sc": "new" },
  run: "ln -s ../s/_p o/b; tpl --data o/d.json --out-dir o s; cat o/d.json s/_p",
  out: "{}part",
  err: [/will not write over o\/d\.json/, /will not write over s\/_p/],
});
scenario("a data file that is copied into the output gets a warning", {
  files: { "s/secret.env": "k=v", "s/posts/a.md": "a", "s/posts/b.md": "b", "s/_own.env": "" },
  run: `build() { tpl --data s/secret.env --data s/posts/ --data s/_own.env "$@" s; }
    build --out-dir o; build --keep posts --exclude secret.env --out-dir p; ls o p | xargs`,
  out: "o: posts secret.env p: posts\n",
  err: "tpl: s/secret.env: this data file is also copied into the output\n" +
    "  leave it out with --exclude 'secret.env', or say that you want it with --keep 'secret.env'\n" +
    "tpl: s/posts: the data files in this folder are also copied into the output\n" +
    "  leave it out with --exclude 'posts', or say that you want it with --keep 'posts'\n",
});
