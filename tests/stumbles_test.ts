// In a region, the program of shell tags notes each tag that fails, and otherwise does what it does anywhere else.

import { assertEquals } from "@std/assert";
import { SHELLS } from "./support/languages.ts";
import { inSandbox, test } from "./support/scenario.ts";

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
  "<$ echo a | tool |\n  cat $>",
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

for (const shell of SHELLS) {
  test(`${shell}: a region's program notes the tags that fail, and writes the same`, [shell], () => {
    // The last tag shows the notes after the template's own output.
    const start = '<$ tool() { echo half; return "$s"; }; notes=${TPL_DATA%/*}/stumbles; ' +
      'show() { [ ! -s "$notes" ] || sort -u "$notes"; } $>';
    const templates = [...STUMBLING, ...STEADY, "<$ tool $><$= $? $>"];
    const regions = templates.map((template) => `tpl:begin\n${start}${template}|<$ show $>\ntpl:output\ntpl:end\n`);
    const files = Object.fromEntries([
      ...regions.map((region, n) => [`r/${n}.txt`, region]),
      ...regions.map((region, n) => [`ok/${n}.txt`, region]),
      ...templates.map((template, n) => [`s/${n}.sc`, `${start}${template}|`]),
    ]);
    return inSandbox(files, async ({ run, work }) => {
      const result = await run(`set -- -s '${shell}'
        tpl "$@" -D s=3 -i r/*; tpl "$@" -D s=0 -i ok/*; tpl "$@" -D s=3 --out-dir o s`);
      assertEquals(result, { status: 0, out: "", err: "" });
      const read = (path) => Deno.readTextFileSync(`${work}/${path}`);
      const regionOf = (path) => /^tpl:output\n([^]*)\ntpl:end/m.exec(read(path))[1];
      templates.forEach((template, n) => {
        const notes = STEADY.includes(template) ? "" : `3 r/${n}.txt:2\n`;
        assertEquals(regionOf(`r/${n}.txt`), read(`o/${n}`) + notes, template);
        assertEquals(regionOf(`ok/${n}.txt`).at(-1), "|", template);
      });
    });
  });
}
