// A region has failed if a shell tag ends with a status other than 0, and the region writes to standard error.

import { assert, assertEquals } from "@std/assert";
import { SHELLS } from "../support/languages.ts";
import { inSandbox, scenario, test } from "../support/scenario.ts";

/** Each has a command `tool`, whose failure the template does not look at. */
const STUMBLING = [
  "<$ tool $>",
  "<$ tool # a comment $>text",
  "<$ tool $><$ echo next $>",
  "<$= $(tool) $>",
  '<$= "$(tool)-$(echo b)" $>',
  "<$= `tool` $>",
  "<$= ${none:-$(tool | cat)} $>",
  "<$ tool | sed 's/^/ /' | cat $>",
  "<$ : | tool |\n  cat $>",
  '<$ echo "[$(tool)]" $>',
  "<$ tool | while read -r l; do $><$= $l $><$ done $>",
  "<$ for w in $(tool); do $><$= $w $><$ done $>",
  "<$ for w in a b; do tool $>,<$ done | sort $>",
  "<$ if true; then $><$ tool $><$ fi $>",
  "<$ case a in a) tool $><$ ;; esac $>",
  "<$ f() { $><$ tool $><$ } $><$ f; : $>",
  "<$ (tool) $>",
  "<$ tool <<E\nx\nE\n$>",
];

/** Each either looks at the status, or has none that is its own. */
const STEADY = [
  "<$ tool || echo fallback $>",
  "<$ tool; : $>",
  "<$ v=$(tool) || v=d $><$= $v $>",
  "<$= $(tool || echo d) $>",
  "<$ if tool | grep -q x; then $>a<$ else $>b<$ fi $>",
  "<$ if tool $><$ then $>a<$ else $>b<$ fi $>",
  "<$ if tool; then :; else case a in a | b) $>a<$ ;; esac; fi $>",
  "<$ case b in $><$ a | b) echo x | cat $><$ ;; esac $>",
  "<$ for w in a b $><$ do $><$= $w $><$ done $>",
  "<$ f() $><$ { $>a<$ } $><$ f $>",
  "<$ tool || $>text<$ : $>",
  "<$ sh -c 'kill -PIPE $$' 2>&1 | cat $>",
  "<$ x=$( $>a<$ ) $><$= $x $>",
  "<$ cat <<E | tr a b\na | a\nE\n$>",
];

const TOOL = '<$ tool() { echo half; printf %s "$said" >&2; return "$code"; } $>';
const regionOf = (template, output) => `tpl:begin\n${TOOL}${template}|\ntpl:output\n${output}\ntpl:end\n`;

for (const shell of SHELLS) {
  const templates = [...STUMBLING, ...STEADY];
  const files = Object.fromEntries(templates.flatMap((template, n) => [
    [`r/${n}.txt`, regionOf(template, "old")],
    [`s/${n}.sc`, `${TOOL}${template}|`],
  ]));

  /** Runs each template as a region and as a file. Each region must hold what the file does, unless `fails` says so. */
  const check = (defines, fails) =>
    inSandbox(files, async ({ run, work }) => {
      const read = (path) => Deno.readTextFileSync(`${work}/${path}`);
      const tpl = `tpl -s '${shell}' ${defines}`;
      assertEquals((await run(`${tpl} --out-dir o s`)).status, 0);
      const { status, err } = await run(`${tpl} -i r/*`);
      assertEquals(status, Number(templates.some(fails)), err);
      templates.forEach((template, n) => {
        assertEquals(read(`r/${n}.txt`), regionOf(template, fails(template) ? "old" : read(`o/${n}`)), template);
        const message = `tpl: r/${n}.txt:2: this tag ended with status 3\n`;
        assert(err.includes(message) === fails(template), template + err);
      });
    });

  test(
    `${shell}: a region stays as it is when a tag fails with a message`,
    [shell],
    () => check("-D code=3 -D said=$'oops\\n'", (template) => STUMBLING.includes(template)),
  );

  test(`${shell}: a quiet failure, or a message without one, does not fail a region`, [shell], async () => {
    await check("-D code=3 -D said=", () => false);
    await check("-D code=0 -D said=$'note\\n'", () => false);
  });

  test(
    `${shell}: in a region, $? is still the status of the tag before`,
    [shell],
    () =>
      inSandbox({ r: regionOf("<$ tool $><$= $? $>", "old") }, async ({ run }) => {
        const result = await run(`tpl -s '${shell}' -D code=3 -i r; cat r`);
        assertEquals(result, { status: 0, out: regionOf("<$ tool $><$= $? $>", "half\n3|"), err: "" });
      }),
  );
}
scenario("a missing command whose message is redirected gets a warning", {
  files: {
    a: "# tpl:output <$ ./tool 2>/dev/null $>\n# tpl:end\n",
    b: "# tpl:output <$ ./tool 2>/dev/null || true $>\n# tpl:end\n",
  },
  run: "tpl -i a b",
  err: "tpl: a:1: this tag ended with status 127, so its command is missing or cannot be run\n" +
    "  give --strict to keep the region as it is, or end the tag with || true if that is expected\n",
});
scenario("with --strict, a missing command before a pipe fails its region, whatever becomes of its message", {
  files: { a: "# tpl:output <$ ./tool 2>&1 | cat $>\nold\n# tpl:end\n" },
  run:
    `tpl --strict -i a; echo $?; sed -n 2p a; printf '#!/bin/sh\\necho new' >tool; chmod +x tool; tpl --strict -i a; sed -n 2p a`,
  out: "1\nold\nnew\n",
  err: /^tpl: a:1: .*with status \d+[^]*the file is left as it is\n$/,
});
