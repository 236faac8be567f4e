// The library's loadData and build.

import { assertEquals, assertRejects } from "@std/assert";
import { build, loadData, render, TemplateError } from "../../mod.ts";
import { inSandbox, IS_THOROUGH, scenario } from "../support/scenario.ts";

Deno.test("loadData gives plain values, which keep their spelling and order in vars", () =>
  inSandbox({
    "v.yaml": "v: 1.10\nports: {443: a, 80: b}\nbig: 9007199254740993\n__proto__: {x: 1}\n",
    "d/p.csv": "n\nZo\udceb\n",
  }, async ({ work: cwd }) => {
    const v = await loadData(new URL(`file://${cwd}/v.yaml`));
    assertEquals([v.v, v.big, v.x], [1.1, 9007199254740993n, undefined]);
    const template = "<$= $v $big $><$ each k p in ports; do $> <$= $k $><$ done $>";
    assertEquals(await render(template, { vars: v }), "1.10 9007199254740993 443 80");
    assertEquals(await render(template, { vars: Object.assign(v, { v: 2 }) }), "2 9007199254740993 443 80");
    assertEquals(await loadData("d", { cwd, encoding: "latin1" }), [{ items: [{ n: "Zoë" }], slug: "p" }]);
    assertEquals((await assertRejects(() => loadData("d", { cwd }), TemplateError, "not UTF-8")).line, 2);
    await assertRejects(() => loadData("d", { name: "x" }), TemplateError, "no option name");
  }));

Deno.test("render takes tags, and a first line's --each", async () => {
  assertEquals(await render("#!tpl --each n=l\n{{= $n }},", { tags: "{{ }}", vars: { l: [1, 2] } }), "1,2,");
});

Deno.test("build gives each output's path and outcome, and throws for none of them", () =>
  inSandbox({
    "s/a.sc": "<$ cat here $><$= $E $><$+ part $>",
    "s/bad.sc": "\n<$ echo why >&2; exit 3 $>",
    "s/{n}.sc": "#!tpl --each n=l\n<$= $n $>",
    "s/_keep": "",
    "s/x.bak": "",
    "inc/part": "p",
    here: "h",
  }, async ({ work: cwd, run }) => {
    const options = { outDir: "o", cwd, vars: { l: [1] }, env: { E: "e" }, includeDirs: ["inc"], mode: 0o600 };
    const outcomes = async (more) =>
      (await build(["s"], { ...options, keep: ["_keep"], exclude: ["*.bak"], ...more }))
        .map(({ path, outcome, error }) => [path, outcome, error?.status, error?.stderr].join(" ").trim());
    const all = (outcome) => [`o/_keep ${outcome}`, `o/a ${outcome}`, "o/bad failed 3 why", `o/1 ${outcome}`];
    assertEquals(await outcomes({ check: true }), all("stale"));
    assertEquals(await outcomes({ jobs: 1 }), all("written"));
    assertEquals(await outcomes({ timeout: 60 }), all("unchanged"));
    assertEquals(await run("cat o/a o/1; stat -c ' %a' o/a"), { status: 0, out: "hep1 600\n", err: "" });
    await assertRejects(() => build("s", {}), TemplateError, "outDir");
    await assertRejects(() => build("s", { outDir: "o", args: [] }), TemplateError, "no option args");
  }));

Deno.test("build's signal ends its templates, and leaves no output", () =>
  inSandbox({ "s/a.sc": "<$ echo $$ >pid; sleep 100 $>" }, async ({ work: cwd, run }) => {
    const controller = new AbortController();
    const rejected = assertRejects(
      () => build("s", { outDir: "o", cwd, signal: controller.signal }),
      TemplateError,
      "aborted",
    );
    await run("await '[ -s pid ]'");
    controller.abort();
    await rejected;
    assertEquals(await run("gone $(cat pid) && ls -A o"), { status: 0, out: "", err: "" });
  }));

for (const grants of IS_THOROUGH ? ["-A", "--allow-run=sh"] : ["-A"]) {
  scenario(`500 renders at once succeed under ulimit -n 256, with ${grants}`, {
    files: {
      "use.ts":
        `const all = Array.from({ length: 500 }, (_, n) => render("<$ cat; sleep 0.1 $>", { stdin: \`\${n}\` }));
        console.log((await Promise.all(all)).filter((text, n) => text === \`\${n}\`).length);`,
    },
    run: `sed -i "1i import { render } from '$ROOT/mod.ts';" use.ts; ulimit -n 256; deno run -q ${grants} use.ts`,
    out: "500\n",
  });
}
