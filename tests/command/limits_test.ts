import { scenario } from "../support/scenario.ts";

/** Runs tpl, and complains if any process took more than 150 MB. */
const MEASURED =
  'tpl() { command time -qo "$HOME/peak" -f %M tpl "$@"; s=$?; (($(<"$HOME/peak") < 150000)) || cat "$HOME/peak" >&2; return $s; }';

const check = (name, { run, ...spec }) =>
  scenario(`limits: ${name}`, { run: `${MEASURED}\n${run}`, needs: ["/usr/bin/time"], ...spec });

check("a template of over 1 GiB", {
  run: "truncate -s 1025M t.sc; tpl t.sc",
  err: "tpl: t.sc: larger than the limit of 1 GiB for a template with its includes\n",
  status: 1,
});
check("includes that multiply", {
  run: "echo text >0; for i in $(seq 50); do printf '<$+ %d $>' $((i-1)) $((i-1)) >$i; done; tpl 50",
  err: /^tpl: \d+:1:\d+: this include goes over the limit of 1 GiB/,
  status: 1,
});
check("64 nested includes, and no more", {
  run: "echo text >0; for i in $(seq 65); do printf '<$+ %d $>' $((i-1)) >$i; done; tpl 64; tpl 65",
  out: "text\n",
  err: /the limit of 64 nested includes/,
  status: 1,
});
check("a data file of over 64 MiB, or with no end", {
  template: "",
  run: "truncate -s 65M d.json; tpl --data d.json t.sc; yes | tpl --data - t.sc",
  err: /^(tpl: \S+: larger than the limit of 64 MiB for a data file\n){2}$/,
  status: 1,
});
check("data that nests too deeply", {
  files: { "t.sc": "", "d.json": `{"a":${"[".repeat(100000)}` },
  run: "tpl --data d.json t.sc",
  err: /the limit of 100 nested levels/,
  status: 1,
});
check("a large template and a large output are not held in memory", {
  run:
    "{ printf '<$ for i in 1 2; do $>'; yes 'a line' | head -c 150000000; printf '<$ done $>'; } >t.sc; tpl -o o t.sc; wc -c <o",
  out: "300000000\n",
});
