// tpl as a user gets it from a registry. The steps share one new cache, because filling it is most of their time.

import { walkSync } from "@std/fs/walk";
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import config from "../../deno.json" with { type: "json" };
import { publishedFiles, withRegistry } from "../support/registry.ts";
import { inSandbox, ROOT } from "../support/scenario.ts";

const PACKAGE = `jsr:${config.name}`;
const GRANTS = "--no-prompt --allow-read --allow-write --allow-env --allow-run=sh";
const DENO = `deno run -q ${GRANTS}`;

const STEPS = {
  "the package runs and imports, with a nested $SHELLCAT": [{
    "t.sc": '[<$ "$SHELLCAT" part.sc in $>]',
    "part.sc": "<$= $1 $>",
    "use.ts": `import { renderFile } from "${PACKAGE}"; console.log(await renderFile("t.sc"));`,
  }, async (run) => {
    const result = await run(`${DENO} ${PACKAGE} t.sc; ${DENO} use.ts; ${DENO} ${PACKAGE} --out-dir o t.sc; cat o/t`);
    assertEquals(result, { status: 0, out: "[in][in]\n[in]", err: "" });
  }],

  "every format and every export works with the same grants": [{
    "d/a.yaml": "v: 1",
    "d/b.toml": "v = 2",
    "d/c.md": "---\nv: 3\n---\n",
    "d/d.csv": "v\n4",
    "s/t.sc": "<$= $d_0_v $d_1_v $d_2_v $d_3_items_0_v $>\n",
    "use.ts": `import { build, loadData } from "${PACKAGE}";
      const [{ path }] = await build("s", { outDir: "o", vars: { d: await loadData("d") } });
      console.log(Deno.readTextFileSync(path).trim());`,
  }, async (run) => {
    const result = await run(`${DENO} ${PACKAGE} --data d s/t.sc; ${DENO} use.ts
      printf a=5 | REQUEST_METHOD=POST CONTENT_LENGTH=3 CONTENT_TYPE=application/x-www-form-urlencoded \\
        ${DENO} ${PACKAGE} -q --cgi <(echo '<$= $form_a $>')`);
    assertEquals(result, { status: 0, out: "1 2 3 4\n1 2 3 4\n5\n", err: "" });
  }],

  "in a folder with a package.json, --no-config lets tpl load its npm packages": [{
    "package.json": "{}",
    "d.yaml": "v: 1",
    "t.sc": "<$= $v $>",
  }, async (run) => {
    const call = `${PACKAGE} --data d.yaml t.sc`;
    assertEquals(await run(`${DENO} --no-config ${call}`), { status: 0, out: "1", err: "" });
    const without = await run(`${DENO} ${call}`);
    assertEquals(without.status, 1);
    assertMatch(without.err, /Could not find a matching package for 'npm:.* in the node_modules directory/);
    assertEquals((await run(`deno run -q ${call} 2>err; eval "$(tail -n 1 err)"`)).out, "1");
  }],

  "deno check reads a script outside the clone that imports mod.ts, and finds only its own type error": [{
    "use.ts": `import { render } from "${ROOT}/mod.ts";
      export const good: string = await render("a", { vars: { a: 1 } });
      export const bad: number = await render("a");`,
  }, async (run) => {
    const { status, err } = await run("deno check -q use.ts");
    assertEquals([status, err.match(/\[ERROR\]/g).length], [1, 1], err);
    assertStringIncludes(err, "Type 'string' is not assignable to type 'number'");
  }],
};

Deno.test("from a registry", async (test) => {
  const files = await publishedFiles();
  await test.step("the package holds the product and nothing else", () => {
    const sources = ["cli", "engine"].flatMap((folder) => [...walkSync(`${ROOT}/${folder}`)])
      .filter((entry) => entry.isFile).map(({ path }) => path.slice(ROOT.length + 1));
    assertEquals(files.toSorted(), [...sources, "LICENSE", "README.md", "deno.json", "main.ts", "mod.ts"].sort());
  });
  await inSandbox({}, ({ work }) =>
    withRegistry(files, `${work}/cache`, async (env) => {
      for (const [name, [given, check]] of Object.entries(STEPS)) {
        await test.step(name, () => inSandbox(given, ({ run }) => check((script) => run(script, env))));
      }
    }));
});
