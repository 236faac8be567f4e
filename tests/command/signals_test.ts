import { scenario } from "../support/scenario.ts";

/** Leaves a child, an orphan, one in a session of its own and one that ignores signals, and writes their ids. */
const FAMILY = `<$ sleep 100 & echo $! >>ids; (sleep 100 & echo $! >>ids)
  (trap '' TERM INT HUP; exec sleep 100) & echo $! $$ >>ids
  # macOS has no command that starts a session.
  perl -MPOSIX -e 'POSIX::setsid(); exec @ARGV' sh -c 'echo $$ >>ids; : >up; exec sleep 100' &
  wait $>`;
const ALL_GONE = "for id in $(cat ids); do gone $id || echo $id is left; done";

for (const [signal, status] of [["TERM", 143], ["INT", 130], ["HUP", 129], ["QUIT", 131]]) {
  scenario(`SIG${signal} ends every process, and the old output stays`, {
    files: { "t.sc": `new${FAMILY}`, o: "old" },
    run: `tpl -o o t.sc & await '[ -e up ]'; kill -${signal} $!; wait $!; echo $?; ${ALL_GONE}; cat o; ls -A`,
    out: `${status}\noldids\no\nt.sc\nup\n`,
  });
}
scenario("a signal ends a folder's pages", {
  files: { "s/a.sc": FAMILY, "s/b.sc": "b" },
  run: `tpl -j1 --out-dir o s & await '[ -e up ]'; kill $!; wait $!; echo $?; ${ALL_GONE}; ls -A o`,
  out: "143\n",
});
scenario("a template's trap runs", {
  template: "<$ trap 'echo cleaned; exit' TERM; sleep 100 & : >up; wait $>",
  run: "tpl t.sc & await '[ -e up ]'; kill $!; wait $!",
  out: "cleaned\n",
  status: 143,
});
scenario("--timeout reaches through a nested tpl", {
  files: { "t.sc": '<$ "$TPL" p $>', p: FAMILY },
  run: `tpl --timeout 3 t.sc; echo $?; ${ALL_GONE}`,
  out: "124\n",
  err: "tpl: t.sc: timed out after 3 s\n",
});
scenario("--timeout ends a write that nobody reads", {
  run: "yes | head -n 900000 >t.sc; { tpl --timeout 0.3 t.sc; echo $? >status; } | await '[ -s status ]'; cat status",
  out: "124\n",
  err: /timed out/,
});
scenario("a background job does not keep tpl waiting, and is not ended", {
  template: "<$ sleep 100 & echo $! >>ids $>a",
  run: "tpl t.sc >o1; tpl -o o2 t.sc; cat o1 o2; kill $(cat ids)",
  out: "aa",
  // Without /proc, tpl cannot tell the job from a filter on the output, and waits for it.
  needs: ["/proc"],
});
scenario("a signal is seen while nobody reads standard error, and a closed one ends tpl", {
  template: "<$ : >up; yes >&2 $>",
  run:
    "{ tpl t.sc 2>&1 & await '[ -e up ]'; sleep 0.3; kill $!; wait $!; echo $? >status; } | await '[ -s status ]'; cat status; tpl t.sc 2>&1 | head -n 1",
  out: "143\ny\n",
});
scenario("without /proc, a timeout still ends the template's jobs", {
  template: "<$ (sleep 200 & echo $! >job); sleep 200 $>",
  run: `unshare -m sh -c 'mount -t tmpfs none /proc && mkdir /proc/self && ln -s "$(command -v deno)" /proc/self/exe &&
    exec deno run -q -A "$ROOT/main.ts" --timeout 3 t.sc'; echo $?
    await 'gone $(cat job)'`,
  out: "124\n",
  err: "tpl: t.sc: timed out after 3 s\n",
  needs: ["mounts"],
});
