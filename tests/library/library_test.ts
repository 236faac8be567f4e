import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { toText } from "@std/streams/to-text";
import { delay } from "../../engine/run/stop.ts";
import { compile, parse, render, renderFile, renderStream, TemplateError } from "../../mod.ts";
import { inSandbox, scenario, test } from "../support/scenario.ts";

Deno.test("render takes every option", () =>
  inSandbox({ "lib/part": "<$= $v $>", "d/own": "own" }, async ({ work }) => {
    const output = await render("  <$ a=(x y) $>\n<$= ${a[1]} $1 $E $(cat) $(ls d) $><$+ part $><$+ own $>", {
      args: ["<"],
      vars: { v: 1n },
      env: { E: "e" },
      cwd: work,
      stdin: "in",
      shell: "bash",
      syntax: "tpl",
      trim: true,
      strict: true,
      includeDirs: ["lib"],
      allowRun: ["bash"],
      filename: "d/page.html",
    });
    assertEquals(output, "y &lt; e in own1own");
    assertEquals(Deno.env.get("E"), undefined);
  }));

Deno.test("renderFile takes a path or a URL", () =>
  inSandbox({ "a.html.sc": "<$= $1 $>" }, async ({ work }) => {
    assertEquals(await renderFile("a.html.sc", { cwd: work, args: ["&"] }), "&amp;");
    assertEquals(await renderFile(new URL(`file://${work}/a.html.sc`), { args: ["&"], escape: "url" }), "%26");
    assertEquals((await assertRejects(() => renderFile("no", { cwd: work }), TemplateError)).file, "no");
  }));

Deno.test("standard input is empty, or bytes, or a stream, and need not be read", async () => {
  assertEquals(await render("<$ cat $>."), ".");
  assertEquals(await render("<$ cat $>", { stdin: new Response("abc").body }), "abc");
  assertEquals(await render("<$= 1 $>", { stdin: new Uint8Array(5e6) }), "1");
  assertEquals(await render("<$= 1 $>", { stdin: new ReadableStream() }), "1");
  assertEquals(await render("#|:sh\n|#\n#|:sh\ncat\n|#\n", { stdin: "second" }), "second");
});

test("a failure has its place, status and standard error", ["python3"], async () => {
  const fields = async (source, options) => {
    const { file, line, column, status, stderr } = await assertRejects(() => render(source, options), TemplateError);
    return [file, line, column, status, stderr.split("\n").at(-2)];
  };
  assertEquals(await fields("\n <$", { syntax: "x" }), [undefined, undefined, undefined, 2, undefined]);
  assertEquals(await fields("\n <$ a", { filename: "f" }), ["f", 2, 2, 1, undefined]);
  assertEquals(await fields("<$ echo why >&2; exit 7 $>"), ["template", undefined, undefined, 7, "why"]);
  assertEquals((await fields("\n#|\nexit 3\n|#\n")).slice(1, 4), [2, undefined, 3]);
  assertEquals(await fields("\n\n<$= 1 / 0 $>", { shell: "python3" }), [
    ...["template", 3, undefined, 1],
    "ZeroDivisionError: division by zero",
  ]);
});

Deno.test("a wrong option is named", async () => {
  await assertRejects(() => render("", { escap: "html" }), TemplateError, "there is no option escap");
  await assertRejects(() => render("", { args: [1] }), TemplateError, "args must be an array of strings");
  await assertRejects(() => render("", { args: ["\0"] }), TemplateError, "NUL");
  await assertRejects(() => render("<$ : $>", { cwd: "/no/such/folder" }), TemplateError, "/no/such/folder");
  await assertRejects(() => render(), TemplateError, "a string or bytes");
});

Deno.test("renderStream gives exact bytes, and the output before a failure", async () => {
  const bytes = Uint8Array.of(0xff, 0, 0xe9);
  assertEquals(await new Response(renderStream(bytes)).bytes(), bytes);
  const reader = renderStream("a<$ exit 3 $>").getReader();
  await delay(50);
  assertEquals((await reader.read()).value, Uint8Array.of(97));
  await assertRejects(() => reader.read(), TemplateError, "status 3");
  await assertRejects(() => toText(renderStream("<$ a")), TemplateError, "never closes");
});

Deno.test("a slow reader loses nothing", async () => {
  let size = 0;
  for await (const chunk of renderStream("<$ printf a; sleep 0.1; head -c 60000 /dev/zero $>")) {
    if (size === 0) await delay(900);
    size += chunk.length;
  }
  assertEquals(size, 60001);
});

Deno.test("cancelling a stream ends its processes", async () => {
  const reader = renderStream("<$ sleep 100 & echo $!; wait $>").getReader();
  const pid = new TextDecoder().decode((await reader.read()).value).trim();
  await reader.cancel();
  assertMatch(await render("<$ ps -o state= -p $1 $>", { args: [pid] }), /^Z?\s*$/);
});

Deno.test("a signal aborts a render", async () => {
  const timeout = await assertRejects(
    () => render("<$ sleep 100 $>", { signal: AbortSignal.timeout(100) }),
    TemplateError,
  );
  assertEquals(timeout.status, 124);
  const early = await assertRejects(() => render("text", { signal: AbortSignal.abort("why") }), TemplateError);
  assertEquals(early.cause, "why");
});

Deno.test("parse gives each node with its position", () => {
  const nodes = parse("é<$ a $>\n#|:perl -w\nb\n|#\n#? ?#\n<$== c $><$+ d $>");
  assertEquals(nodes, [
    { kind: "text", bytes: Uint8Array.of(0xc3, 0xa9), offset: 0, line: 1, column: 1 },
    { kind: "code", code: " a ", offset: 2, line: 1, column: 2 },
    { kind: "text", bytes: Uint8Array.of(10), offset: 9, line: 1, column: 9 },
    { kind: "block", code: "b\n", command: ["perl", "-w"], offset: 10, line: 2, column: 1 },
    { kind: "comment", offset: 26, line: 5, column: 1 },
    { kind: "value", code: " c ", raw: true, offset: 32, line: 6, column: 1 },
    { kind: "include", path: "d", offset: 41, line: 6, column: 10 },
  ]);
  assertThrows(() => parse("#|\n"), TemplateError, "never closes");
});

Deno.test("compile gives what --emit prints", () =>
  inSandbox({ "t.sc": "é<$= $v $>" }, async ({ run }) => {
    const { out } = await run("tpl --emit -D v=1 t.sc");
    assert(out.includes("é"));
    assertEquals(compile("é<$= $v $>", { filename: "t.sc", vars: { v: "1" }, env: { v: "1" } }), out);
  }));

scenario("200 renders at once, some aborted, leave no process, descriptor or file", {
  files: {
    "many.ts": `import { render } from "MOD";
      const descriptors = () => [...Deno.readDirSync("/proc/self/fd")].length;
      const round = () => Promise.all(Array.from({ length: 200 }, (_, n) =>
        n % 4 ? render("<$= $1 $>", { args: [String(n)] }).then((text) => text === String(n))
          : render("<$ sleep $1 & sleep $1 $>", { args: Deno.args, signal: AbortSignal.timeout(n * 10) })
            .then(() => false, (error) => error.status === 124)));
      // Deno opens a few descriptors of its own, once.
      await round();
      const before = descriptors();
      const results = await round();
      console.log(results.filter(Boolean).length, descriptors() - before);`,
  },
  run: 'sed -i "s|MOD|$ROOT/mod.ts|" many.ts; deno run -q -A many.ts 999.$$; ! pgrep -f "^sleep 999.$$"',
  out: "200 0\n",
});

Deno.test("options may be changed as soon as a call returns", async () => {
  const options = { args: [], vars: {} };
  const outputs = ["a", "b"].flatMap((letter) => {
    options.args[0] = options.vars.v = letter;
    return [render("<$= $1$v $>", options), toText(renderStream("<$= $1$v $>", options))];
  });
  assertEquals(await Promise.all(outputs), ["aa", "aa", "bb", "bb"]);
});

Deno.test("standard input that fails, fails the render", async () => {
  const broken = new ReadableStream({ pull: (controller) => controller.error(new Error("lost")) });
  await assertRejects(() => render("<$ cat $>", { stdin: broken }), TemplateError, "cannot read stdin: lost");
  await assertRejects(() => render("<$ cat $>", { stdin: ReadableStream.from(["text"]) }), TemplateError, "bytes");
});
