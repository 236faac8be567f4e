import { scenario } from "../support/scenario.ts";

const STOP = "kill $p; wait $p; echo $?";

scenario("--watch redoes only what a change affects", {
  files: {
    "s/a.sc": "<$ printf a >>log $><$+ _p $>",
    "s/b.sc": "<$ printf b >>log $><$= $v $>",
    "s/_p": "1",
    "d.env": "v=1",
  },
  run: `tpl -j1 --watch --data d.env --out-dir o s & p=$!; await 'grep -qs 1 o/b'
    printf 2 | save s/_p; await 'grep -q 2 o/a'; cat log
    echo v=3 | save d.env; await 'grep -q 3 o/b'; ${STOP}`,
  out: "aba143\n",
});
scenario("--watch survives bad saves, a save by rename, and files that come and go", {
  files: { "s/a.sc": "1", "d.json": "{}" },
  run: `tpl --watch --data d.json --out-dir o s 2>err & p=$!; await 'grep -qs 1 o/a'
    printf '<$ bad' | save s/a.sc; await 'grep -q closes err'; cat o/a
    printf '<$ touch stuck; sleep 100 $>' | save s/a.sc; await '[ -e stuck ]'
    printf '<$+ _later $>' | save s/a.sc; await 'grep -q _later err'
    printf 2 >s/_later; await 'grep -q 2 o/a'
    printf '{' >d.json; await 'grep -q JSON err'; printf '{"v":3}' >d.json
    rm s/a.sc; mkdir s/d; printf '<$= $v $>' >s/d/b.sc; printf 4 >s/c; await 'grep -qs 3 o/d/b && grep -qs 4 o/c'
    cat o/a; ${STOP}`,
  out: "12143\n",
});
scenario("--watch goes with -o", {
  template: "1<$= $1 $>",
  run: `tpl --watch -o o t.sc x 2>err & p=$!; await 'grep -qs 1x o'; rm t.sc; await '[ -s err ]'
    printf '2<$= $1 $>' >t.sc; await 'grep -q 2x o'; ${STOP}`,
  out: "143\n",
});
scenario("--watch keeps the dependencies of a run that failed before it named them", {
  template: '<$ . ./part; echo part >>"$TPL_DEPS" $>',
  files: { part: "echo 1" },
  run: `tpl --watch -o o t.sc 2>err & p=$!; await 'grep -qs 1 o'; echo 'exit 3' >part; await 'grep -q "status 3" err'
    echo 'exit 4' >part; await 'grep -q "status 4" err'; echo 'echo 2' >part; await 'grep -q 2 o'; ${STOP}`,
  out: "143\n",
});
scenario("--watch follows a nested template that is missing or has a fault", {
  template: '<$ "$TPL" part.sc $>',
  run: `tpl --strict --watch -o o t.sc 2>err & p=$!; await 'grep -q "not written" err'; echo '<$ x' >part.sc
    await 'grep -q closes err'; echo 1 >part.sc; await 'grep -qs 1 o'; ${STOP}`,
  out: "143\n",
});
scenario("--watch sees a dependency that is saved during the first run", {
  template: '<$ cat part; touch read; until [ -e saved ]; do sleep 0.05; done; echo part >>"$TPL_DEPS" $>',
  files: { part: "1" },
  run: `tpl --watch -o o t.sc & p=$!; await '[ -e read ]'; printf 2 >part; touch saved; await 'grep -qs 2 o'; ${STOP}`,
  out: "143\n",
});
scenario("--watch does not run for ever a template that writes its own dependency", {
  files: { "s/a.sc": '<$ printf x >>log; echo log >>"$TPL_DEPS" $>' },
  run: `tpl --watch --out-dir o s & p=$!; await 'grep -qs xxxx log'
    for n in 1 2 3; do echo >s/$n; await "[ -e o/$n ]"; done; cat log; ${STOP}`,
  out: "xxxx143\n",
});
scenario("--watch keeps no named pipes of the workers that it has ended", {
  files: { "s/a.sc": "<$= $v $><$ kill -9 $PPID $>", "s/b.sc": "<$= $v $>", "d.env": "v=0" },
  run: `tpl -j1 --watch --data d.env --out-dir o s 2>err & p=$!; await 'grep -qs 0 o/b'
    for v in 1 2 3 4 5; do echo v=$v | save d.env; await "grep -q $v o/b"; done
    await '[ $(find "$TMPDIR" -type p | wc -l) -le 8 ]'; ${STOP}`,
  out: "143\n",
});
