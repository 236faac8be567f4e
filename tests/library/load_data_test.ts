// The types and options of the library's loadData.

import { assertEquals, assertRejects } from "@std/assert";
import { loadData, TemplateError } from "../../mod.ts";
import { inSandbox, ROOT, scenario } from "../support/scenario.ts";

const IMPORT = `import { build, loadData, render } from "${ROOT}/mod.ts";\n`;

scenario("what loadData gives type-checks as vars, and can be narrowed", {
  files: {
    "good.ts": `${IMPORT}
      const vars = await loadData("values.yaml");
      await render("", { vars });
      await render("", { vars: { values: vars, more: 1 } });
      await render("", { vars: { ...await loadData<object>("values.yaml"), more: 1 } });
      await render("", { vars: await loadData("values.yaml") });
      await build("site", { outDir: "public", vars });
      const posts = await loadData("posts");
      if (Array.isArray(posts)) console.log(posts.length);
      if (typeof posts === "string") console.log(posts.toUpperCase());
      const { port } = await loadData<{ port: number }>("values.yaml");
      console.log(port.toFixed());`,
    "bad.ts": `${IMPORT}const vars = await loadData("values.yaml");\nexport const port: number = vars.port;`,
  },
  run: `deno check -q --config "$ROOT/deno.json" good.ts bad.ts 2>&1 | grep -o '^TS[0-9]*\\|[a-z]*\\.ts:[0-9]'`,
  out: "TS2322\nbad.ts:3\n",
});

Deno.test("loadData takes the kind of Markdown, and passes on warnings", () =>
  inSandbox({ "p.md": "# A\n\n[^1]: b c\n" }, async ({ work: cwd }) => {
    const warnings = [];
    const onWarning = ({ line, reason }) => warnings.push(`${line}: ${reason}`);
    assertEquals((await loadData("p.md", { cwd, onWarning, markdown: "gfm" })).html, '<h1 id="a">A</h1>\n');
    assertEquals(warnings, []);
    assertEquals((await loadData("p.md", { cwd, onWarning })).html, "<h1>A</h1>\n<p>[^1]: b c</p>\n");
    assertEquals(warnings, ["3: CommonMark has no footnotes"]);
    await assertRejects(() => loadData("p.md", { cwd, markdown: "pandoc" }), TemplateError, "commonmark");
  }));
