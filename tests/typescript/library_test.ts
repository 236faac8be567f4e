// prepare, and typescript tags in the caller's own runtime.

import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { build, prepare, prepareFile, render, renderStream, TemplateError } from "../../mod.ts";
import { inSandbox, scenario, test } from "../support/scenario.ts";

const shell = "typescript";
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

Deno.test("typescript: vars are the caller's own values, and only those that the code names are read", async () => {
  class Order {
    #total = 5;
    lines = new Map([["fig", new Date(0)]]);
    get total() {
      return this.#total++;
    }
    get unused() {
      throw new Error("read");
    }
  }
  const page = await prepare(
    "<$= money(total) $> <$= lines.get('fig').getTime() $> <$= vars.total $> <$= seen.push(1) $>",
    {
      shell,
      vars: { money: (n) => `$${n}`, total: 0, seen: [] },
    },
  );
  assertEquals([await page(new Order()), await page({ lines: new Map([["fig", new Date(7)]]) })], [
    "$5 0 6 1",
    "$0 7 0 2",
  ]);
});

Deno.test("typescript: calls that overlap do not mix, and no global is changed", async () => {
  const before = [console.log, Deno.exit, Object.getOwnPropertyNames(globalThis).length, Deno.env.get("WHO")];
  const source =
    "<$ console.log('%s!', process.env.WHO); await pause(ms); process.stdout.write(Deno.args[0]); process.env.WHO = 'x'; " +
    "await pause(ms) $><$= await new Response(Deno.stdin.readable).text() $><$ process.exit() $>never";
  const page = await prepare(source, { shell, vars: { pause } });
  const calls = [9, 1, 5].map((ms) => page({ ms }, { args: [`a${ms}`], env: { WHO: `w${ms}` }, stdin: `i${ms}` }));
  assertEquals(await Promise.all(calls), ["w9!\na9i9", "w1!\na1i1", "w5!\na5i5"]);
  assertEquals([console.log, Deno.exit, Object.getOwnPropertyNames(globalThis).length, Deno.env.get("WHO")], before);
});

Deno.test("typescript: a failure is a TemplateError with its line, its cause and its status", async () => {
  const cause = new RangeError("no luck");
  const thrown = await assertRejects(
    () => render("\n<$ throw cause $>", { shell, vars: { cause }, filename: "a.sc" }),
    TemplateError,
  );
  assertEquals([thrown.message, thrown.line, thrown.cause === cause], ["a.sc:2: RangeError: no luck", 2, true]);
  const exits = await prepare("<$ console.error('why'); try { Deno.exit(3) } catch {} $>", { shell });
  const exited = await assertRejects(() => exits(), TemplateError);
  assertEquals([exited.status, exited.stderr], [3, "why\n"]);
  assertMatch(
    (await assertRejects(() => prepare("<$ if ( $>", { shell }), TemplateError)).message,
    /^template:1: SyntaxError/,
  );
  assertMatch((await assertRejects(() => exits({}, { shell }), TemplateError)).message, /there is no option shell/);
  const late = "<$ [1].forEach(async () => { await pause(5) $>late<$ }) $>";
  assertMatch(
    (await assertRejects(() => render(late, { shell, vars: { pause } }), TemplateError)).message,
    /after the template has ended/,
  );
});

Deno.test("typescript: a signal ends a call that waits, and a stream gets text before the end", async () => {
  const page = await prepare("<$ await new Promise(() => {}) $>", { shell });
  assertEquals((await assertRejects(() => page({}, { signal: AbortSignal.timeout(5) }), TemplateError)).status, 124);
  const { promise, resolve } = Promise.withResolvers();
  const reader = renderStream("a<$= await promise $>", { shell, vars: { promise } }).pipeThrough(
    new TextDecoderStream(),
  ).getReader();
  assertEquals((await reader.read()).value, "a");
  resolve("b");
  assertEquals([(await reader.read()).value, (await reader.read()).done], ["b", true]);
});

test(
  "typescript: prepareFile reads once, with imports, and build gives each page the original data",
  [],
  () =>
    inSandbox({
      "t.html.sc":
        '<$ import { up } from "./m.ts"; import row from "./_row.sc" $><$== await row({ item: up(name) }) $>\n#|\necho block\n|#\n',
      "_row.sc": "<$= item + name $>",
      "m.ts": "export const up = (text: string): string => text.toUpperCase();",
      "s/{day.id}.sc": "#!tpl --each day=days\n<$= day.at.getTime() + list.reverse()[0] + twice(1) $>",
    }, async ({ work }) => {
      const page = await prepareFile("t.html.sc", { shell, cwd: work });
      Deno.removeSync(`${work}/t.html.sc`);
      assertEquals(await page({ name: "a<" }), "A&lt;a&lt;\nblock\n");
      const vars = { days: [1, 2].map((id) => ({ id, at: new Date(id) })), list: [10, 20], twice: (n) => 2 * n };
      await build("s", { shell, cwd: work, outDir: "o", vars });
      assertEquals([1, 2].map((id) => Deno.readTextFileSync(`${work}/o/${id}`)), ["23", "24"]);
    }),
);

test("prepare works in the other languages, and says what JSON loses", ["node"], async () => {
  const warnings = [];
  const options = { shell: "node", vars: { a: 1, n: 1e20 }, onWarning: ({ message }) => warnings.push(message) };
  const page = await prepare("<$= [a, typeof n, process.argv[2]] $>", options);
  assertEquals([await page(), await page({ a: 2, l: [{ f() {} }], m: new Map() }, { args: ["x"] })], [
    "1,number,",
    "2,number,x",
  ]);
  assertEquals(warnings.map((message) => message.split(",")[0]), [
    "vars.l.*.f is a function",
    "vars.m is a value of the class Map",
  ]);
});

scenario("typescript: a source needs no permission, and vars may be an interface", {
  files: {
    "app.ts": `import { prepare, render } from "ROOT/mod.ts";
      interface Vars { n: number }
      const vars: Vars = { n: 2 };
      const page = await prepare<Vars>("<$ console.log(n as number, process.argv[2]) $>", { shell: "typescript" });
      // @ts-expect-error: n is a number.
      const wrong = () => page({ n: "2" });
      console.log(await page(vars, { args: ["a"] }) + await render("<$= n $>", { shell: "typescript", vars }), wrong.length);`,
  },
  run:
    'sed "s|ROOT|$ROOT|" app.ts >main.ts; deno run -q --check --no-prompt --config "$ROOT/deno.json" --no-lock main.ts',
  out: "2 a\n2 0\n",
});
scenario('shell: "deno" works in a Deno that is not on PATH', {
  files: {
    "app.js":
      'const { render } = await import(Deno.env.get("ROOT") + "/mod.ts"); console.log(await render("<$= 6 * 7 $>", { shell: "deno" }));',
  },
  run: 'deno=$(command -v deno); PATH=/nowhere "$deno" run -q -A app.js',
  out: "42\n",
});

Deno.test("typescript: text that is not UTF-8 and long text come through", async () => {
  const long = "é".repeat(200_000);
  const page = await prepare(`a${long}<$= "\\udcff" $>`, { shell });
  assert(await page() === `a${long}\ufffd`);
});
