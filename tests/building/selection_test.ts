// The names that a folder build passes over without being asked.

import { scenario } from "../support/scenario.ts";

const LEFT_BY_EDITORS = [
  "a.sc~",
  "a.sc.~2~",
  ".a.sc.swp",
  ".a.sc.swo",
  ".a.sc.un~",
  "a.sc.swp",
  ".a.sc.kate-swp",
  "#a.sc#",
  ".~lock.a.csv#",
  "~$a.xlsx",
  "a.sc___jb_tmp___",
  "a.sc.bak",
  "a.sc.save.1",
  "deep/b.css~",
];
const ORDINARY = ["#a", ".htaccess", "a..b", "a.swf", "db.bak", "game.save", "old~/c", "~a"];
const filesNamed = (names) => Object.fromEntries(names.map((name) => [`src/${name}`, "<$ secret=1 $>"]));
const LIST = "cd out; find . -type f | cut -c 3- | LC_ALL=C sort";

scenario("a folder build passes over what editors leave, and copies names that only look like it", {
  files: filesNamed([...LEFT_BY_EDITORS, ...ORDINARY]),
  run: `ln -s user@host.1 'src/.#a.sc'; tpl --out-dir out src && ${LIST}`,
  out: `${ORDINARY.join("\n")}\n`,
});
scenario("--keep wins over the names that are passed over, and so does naming the file", {
  files: filesNamed(["a.sc~", "b.txt~", "..c/d", "..e", "f~"]),
  run: `tpl --keep '*.txt~' --keep ..c --out-dir out src src/f~ && ${LIST}`,
  out: "..c/d\nb.txt~\nf~\n",
});
scenario("a mounted ConfigMap gives each file once", {
  files: { "src/..2024_01/a.conf.sc": "<$= 1 $>\n" },
  run: `ln -s ..2024_01 src/..data; ln -s ..data/a.conf.sc src; tpl --out-dir out src && ${LIST}; cat a.conf`,
  out: "a.conf\n1\n",
});
