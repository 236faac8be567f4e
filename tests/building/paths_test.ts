// Symlinks, odd names, modes and other users.

import { scenario } from "../support/scenario.ts";

scenario("after a symlink, .. names the file that cat would read", {
  files: {
    "real/v1/keep": "",
    "real/t.sc": "<$+ part $><$+ found $><$= $a $rows_0_b $><$+ ../real/m* $>",
    "real/part": "1",
    "real/inc/found": "2",
    "real/d.env": "a=3",
    "real/rows/x.json": '{"b": 4}',
    "real/more": "5",
    "real/src/a.sc": "a",
    "real/f": "# tpl:output <$= 6 $>\n# tpl:end\n",
    ...Object.fromEntries(["t.sc", "part", "d.env", "out", "f", "o/a", "src/a.sc"].map((name) => [name, "wrong"])),
  },
  run: `ln -s real/v1 cur; u=cur/..
    tpl -I $u/inc --data $u/d.env --data $u/rows --depfile $u/d -o $u/out $u/t.sc; tpl --check -o $u/part $u/part 2>&-
    tpl --out-dir $u/o $u/src; tpl -i $u/f; ln -s ../target real/v1/link; tpl -o cur/link $u/part
    cat real/out real/o/a real/target; sed -n 2p real/f; test -s real/d; cat out o/a f`,
  out: "123 45a16\nwrongwrongwrong",
});
scenario("a writable file in a folder that is not is written in place, but never by -i", {
  files: { "t.sc": "<$= new $>", "d/o": "older", "d/r": "# tpl:output <$= 1 $>\n# tpl:end\n" },
  run: `cp "$(command -v tpl)" own; chmod 755 .. . own; chmod 777 "$TMPDIR"; chown 65534 d/*; chmod 555 d
    as='setpriv --reuid 65534 --regid 65534 --clear-groups ./own'; $as --mode 600 -o d/o t.sc; $as -i d/r
    cat d/o; stat -c ' %a' d/o; wc -l <d/r`,
  out: "new 600\n2\n",
  err: /^tpl: d\/r: -i cannot replace it in one step\n/,
  needs: ["root"],
});
scenario("a new folder is no more open than its source", {
  files: { "s/a/b/k": "", "s/r/k.sc": "", "s/{p}/k.sc": "#!tpl --each p=l\n", "d.json": '{"l": ["x"]}' },
  run: "umask 022; chmod 700 s/a s/{p}; chmod 550 s/r; chmod 751 s; tpl --data d.json --out-dir up/o s; " +
    "cd up; stat -c '%a %n' . o o/a o/a/b o/r o/x; chmod 755 ../s/r",
  out: "755 .\n751 o\n700 o/a\n755 o/a/b\n750 o/r\n700 o/x\n",
});
scenario("--check's diff applies with patch and git apply, for any name", {
  files: Object.fromEntries(
    ["a b", " a ", 'q"\\', "t\tn\n", "é", "-x", "d e/f"].flatMap((name) => [
      [`s/${name}.sc`, "new\n"],
      [`s/${name}2.sc`, "new\n"],
      [`s/${name}3.sc`, ""],
      [`old/${name}`, "old\n"],
    ]),
  ),
  run: `for apply in 'patch -s -f -p0' 'git apply -p0'; do rm -rf o; cp -r old o
    tpl --check --out-dir ./o/ s >diff; $apply <diff; tpl --check --out-dir o s; echo $?; done`,
  out: "0\n0\n",
  needs: ["patch", "git"],
});
scenario("--out-dir never writes over a file that another page includes", {
  files: { "s/a.sc": "new", "s/c": "new", "s/z.sc": "<$+ a $><$+= ../o/c $>", "o/a": "mine", "o/c": "too" },
  run: "tpl -j1 -I o --out-dir o s; echo $?; cat o/a o/c o/z",
  out: "1\nminetoominetoo",
  err: [/will not write over o\/a, which is an input/, /will not write over s\/\.\.\/o\/c/],
});
