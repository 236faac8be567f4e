import { assertEquals } from "@std/assert";
import { build, render } from "../../mod.ts";
import { inSandbox, scenario, test } from "../support/scenario.ts";

const ROWS = "id,send\na,yes\nb,\nc,yes\n";
const SKIPS = {
  sh: "exit",
  python3: "import sys; sys.exit()",
  ruby: "exit",
  perl: "exit;",
  node: "process.exit()",
  typescript: "Deno.exit()",
};

for (const [shell, skip] of Object.entries(SKIPS)) {
  scenario(`a ${shell} template skips itself by exiting`, {
    files: {
      "s/a.sc": `#!tpl -s ${shell} --omit-empty\n \n<$ ${skip} $>x`,
      "s/b.sc": `#!tpl -s ${shell} --omit-empty\n \n<$= 1 $>`,
    },
    run: "tpl --out-dir o s && ls o && cat o/b",
    out: "b\n \n1",
    needs: [shell],
  });
}
scenario("an omitted record leaves no file and no folder", {
  template: "<$ tpl_has r_send || exit 0 $><$= $r_id $>\n",
  files: { "rows.csv": ROWS },
  run: "tpl --omit-empty --data rows.csv --each r=rows -o 'o/{r.id}/mail' t.sc && find o | sort",
  out: "o\no/a\no/a/mail\no/c\no/c/mail\n",
});
scenario("only white space is empty, and only in a rendered output", {
  files: {
    "s/blank.sc": " \t\r\n\f\v",
    "s/nul.sc": "\0",
    "s/copied": "\n",
    "s/late.sc": "<$ yes '' | head -n 300000 $>x",
  },
  run: "tpl --omit-empty --out-dir o s && ls o && wc -c <o/late | tr -d ' '",
  out: "copied\nlate\nnul\n300001\n",
});
scenario("on standard output, an omitted record prints nothing", {
  template: "<$ if tpl_has r_send; then $><$= $r_id $><$ fi $>\n",
  files: { "rows.csv": ROWS },
  run: "tpl --omit-empty --data rows.csv --each r=rows t.sc; tpl --omit-empty t.sc; tpl t.sc",
  out: "a\nc\n\n",
});
scenario("an old file stays with a warning, also under --check", {
  template: "<$ exit $>x\n",
  files: { o: "old\n" },
  run: "tpl --omit-empty -o o t.sc && tpl -q --check --omit-empty -o o t.sc && cat o",
  out: "old\n",
  err: "tpl: o: its template writes nothing now, but this old file stays\n" +
    "  remove it yourself; from then on, --prune LIST can remove the outputs that tpl no longer makes\n",
});
scenario("a template that fails before it writes has failed", {
  template: "<$ exit 3 $>",
  run: "tpl --omit-empty -o o t.sc",
  status: 3,
  err: "tpl: t.sc: the template ended with status 3, so o is not written\n",
});
scenario("--omit-empty is refused where it cannot work", {
  template: "#!tpl --omit-empty\nx",
  run: "tpl --omit-empty -i t.sc; tpl --emit t.sc; tpl t.sc",
  out: "x",
  err: "tpl: --omit-empty and --in-place cannot go together\ntpl: --omit-empty and --emit cannot go together\n",
});

test(
  "the library omits and prunes",
  [],
  () =>
    inSandbox({ "s/a.sc": "<$ tpl_has draft && exit $>a", "s/b": "b" }, async ({ work }) => {
      const options = { outDir: "o", cwd: work, omitEmpty: true, prune: "list" };
      assertEquals((await build("s", options)).map(({ outcome }) => outcome), ["written", "written"]);
      assertEquals(await build("s", { ...options, vars: { draft: true } }), [
        { path: "o/a", source: "s/a.sc", outcome: "omitted" },
        { path: "o/b", source: "s/b", outcome: "unchanged" },
        { path: "o/a", source: "list", outcome: "removed" },
      ]);
      assertEquals([...Deno.readDirSync(`${work}/o`)].map(({ name }) => name), ["b"]);
      assertEquals(await render("#!tpl --omit-empty\n \n"), "");
    }),
);
