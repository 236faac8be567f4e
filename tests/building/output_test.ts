import { assertEquals } from "@std/assert";
import { seeded } from "../support/random.ts";
import { inSandbox, IS_THOROUGH, scenario } from "../support/scenario.ts";

const LARGE = "<$ yes new | head -n 600000 $>";
/** Runs a script where `disk` is a file system of 64 KB, seen by nothing else. */
const onSmallDisk = (script) => `mkdir disk; unshare -m bash -c 'mount -t tmpfs -o size=64k none disk; ${script}'`;

scenario("-o: a new file follows the umask", {
  template: "a",
  run: "umask 027; tpl -o o t.sc; cat o; stat -c %a o",
  out: "a640\n",
});
scenario("-o: mode, owner and symlinks are kept", {
  template: "new",
  run: "mkdir d; echo old >d/real; chown 12:34 d/real; chmod 2751 d/real; ln -s real d/link; ln -s d/link o; " +
    "tpl -o o t.sc; cat d/real; stat -c ' %a %u:%g' d/real; readlink o d/link",
  out: "new 2751 12:34\nd/link\nreal\n",
  needs: ["root"],
});
scenario("-o: a dangling symlink gets its file", {
  template: "a",
  run: "ln -s real o; tpl -o o t.sc; test -L o; cat real",
  out: "a",
});
scenario("-o: identical content is not written again", {
  files: { small: "a", large: LARGE },
  run:
    "for t in small large; do tpl -o o $t; touch -d @1000 o; tpl -o o $t && tpl $t | cmp o - && stat -c %Y o; done; ls -A",
  out: "1000\n1000\nlarge\no\nsmall\n",
});
scenario("-o: after a failure or a timeout the old file is as it was", {
  files: { a: `${LARGE}<$ exit 3 $>`, b: `${LARGE}<$ sleep 100 $>`, c: "new\n#|\nexit 4\n|#\n", o: "old" },
  run: "tpl -o o a; echo $?; tpl --timeout 0.5 -o o b; echo $?; tpl -o o c; echo $?; cat o; ls -A",
  out: "3\n124\n4\nolda\nb\nc\no\n",
  err: [/^tpl: a: the template ended with status 3, so o is not written\n/, /tpl: b: timed out after 0.5 s\n/],
});
scenario("-o: the temporary file is never more readable than the target", {
  template: `${LARGE}<$ stat -c %a .tpl-* >&2 $>`,
  run: "touch o; chmod 440 o; umask 0; tpl -o o t.sc; stat -c %a o",
  out: "440\n",
  err: "400\n",
});
scenario("-o: a template may read its old output", {
  files: { "t.sc": "<$ cat o $>b", o: "a" },
  run: "tpl -o o t.sc; cat o",
  out: "ab",
});
scenario("-o: a FIFO and the streams are written to directly", {
  template: "a",
  run:
    "mkfifo o; cat o & tpl -o o t.sc; wait; test -p o; tpl -o - t.sc; tpl -o /dev/stdout t.sc; tpl -o /dev/stderr t.sc; tpl -o >(cat) t.sc | cat",
  out: "aaaa",
  err: "a",
});
scenario("-o: with --emit", { template: "<$= $1 $>", run: "tpl --emit -o p t.sc; sh p x", out: "x" });
scenario("-o: no input is written over, under any name", {
  files: { "t.sc": "<$+ p $>", p: "<$= 1 $>", "d.env": "a=1" },
  run:
    "ln t.sc hard; ln -s t.sc soft; for o in ./t.sc hard soft p d.env; do tpl --data d.env -o $o t.sc; printf $?; done; cat t.sc p d.env",
  out: "11111<$+ p $><$= 1 $>a=1",
  err: /^(tpl: \S+: will not write over \S+, which is an input\n){5}$/,
});
scenario("-o: a missing folder is found before the run", {
  template: "<$ touch ran $>",
  run: "tpl -o no/o t.sc; tpl -o . t.sc; test ! -e ran",
  err: "tpl: no/o: cannot write it: there is no folder no\ntpl: .: cannot write it: it is a folder\n",
});
scenario("-o: a bind-mounted file is written in place, also in a read-only folder", {
  files: { "t.sc": "<$= $1 $>", real: "older", "d/o": "" },
  run: "unshare -m sh -c 'mount --bind real d/o; tpl -o d/o t.sc one; cat real; umount d/o; " +
    "mount --bind -o ro d d; mount --bind real d/o; tpl -o d/o t.sc longer-two; cat real; ls -A d'",
  out: "onelonger-twoo\n",
  needs: ["mounts"],
});
scenario("-o: a full disk gets one line, and the old file stays", {
  template: LARGE,
  run: onSmallDisk("printf old >disk/o; tpl -o disk/o t.sc; echo $?; cat disk/o; ls -A disk"),
  out: "1\noldo\n",
  err: "tpl: disk/o: cannot write it: no space left on device\n",
  needs: ["mounts"],
});
scenario("-o: a read-only folder gets one line", {
  template: "a",
  run: onSmallDisk("mount -o remount,ro disk; tpl -o disk/o t.sc"),
  err: "tpl: disk/o: cannot write in the folder disk: read-only file system\n",
  status: 1,
  needs: ["mounts"],
});
scenario("an unusable TMPDIR gets one line", {
  template: `<$ : $>${"a".repeat(100000)}`,
  run: `TMPDIR=$PWD/no tpl t.sc; ${onSmallDisk("TMPDIR=$PWD/disk tpl t.sc; ls disk")}`,
  err: /^tpl: .*\/no \(TMPDIR\): no such file or directory\ntpl: .*\/disk \(TMPDIR\): no space left on device\n$/,
  needs: ["mounts"],
});

Deno.test("-o: killed at many different moments, tpl leaves the old file or the new one", () =>
  inSandbox({ "t.sc": `<$ touch started $>${LARGE}<$ sleep 0.02 $>${LARGE}` }, async ({ run }) => {
    const random = seeded(5);
    const count = IS_THOROUGH ? 50 : 10;
    const kills = Array.from(
      { length: count },
      (_, n) => `try ${random.pick(["KILL", "KILL", "TERM", "HUP"])} ${n * 150 / count + random.below(3)}`,
    );
    // SIGKILL gives no chance to clean up, so those runs get a TMPDIR that may stay dirty.
    const result = await run(`tpl t.sc >new; echo old >old; mkdir dirty
      try() {
        cp old o; rm -f started .tpl-*; local temp=$TMPDIR; [ $1 = KILL ] && temp=$PWD/dirty
        TMPDIR=$temp tpl -o o t.sc 2>>said & until [ -e started ]; do sleep 0.002; done
        sleep $2e-3; kill -$1 $! 2>>said; wait $! 2>>said
        cmp -s o old || cmp -s o new || echo "torn by $*"
        [ $1 = KILL ] || ls -A | grep '^[.]tpl'; echo >>count
      }
      { ${kills.join("\n")}; } 2>>said; wc -l <count`);
    assertEquals(result, { status: 0, out: `${count}\n`, err: "" });
  }));

scenario("--check shows a unified diff, and writes nothing", {
  files: { "t.sc": "1\n2\n3\n4\n<$= new $>", o: "1\n2\n3\n4\nold\n" },
  run:
    "tpl --check -o o t.sc; echo $?; tpl --check -o none t.sc | head -n 3; tpl -o o t.sc; tpl --check -o o t.sc; echo $?; ls",
  out: "--- o\n+++ o\n@@ -2,4 +2,4 @@\n 2\n 3\n 4\n-old\n+new\n\\ No newline at end of file\n1\n" +
    "--- /dev/null\n+++ none\n@@ -0,0 +1,5 @@\n0\no\nt.sc\n",
});
scenario("-o waits for a filter on the template's output", {
  template: "<$ exec > >(sleep 0.8; tr a-z A-Z) $>body",
  run: "tpl -s bash -o o t.sc; cat o",
  out: "BODY",
});
