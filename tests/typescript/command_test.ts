// The interpreter typescript, from the command. The tests that all languages share run under it too.

import { assertEquals } from "@std/assert";
import { dataOf, seeded } from "../support/random.ts";
import { inSandbox, scenario, test } from "../support/scenario.ts";

const AWAIT_HINT = "await the call of each async function that writes, and use a for loop in place of forEach(async …)";
const TS = "tpl -s typescript";
const BARE = 'PATH=$(dirname "$(command -v tpl)")';

scenario("typescript: types are removed, with nothing installed, in tags and in blocks", {
  template: "<$ enum Size { S, M }; const first = <T,>(l: T[]): T => l[0] $><$= first<number>([Size.M])! $>\n" +
    "#|:typescript\nconst n: number = await 3;\nconsole.log(n, Deno.args[0]);\n|#\n",
  files: { "js.sc": "<$= 1 + 1 $>" },
  run: `for shell in typescript ts; do ${BARE} tpl -s $shell t.sc a; done; tpl -s ts t.sc a; ${BARE} tpl -s js js.sc`,
  out: `${"1\n3 a\n".repeat(3)}2`,
});
scenario("typescript: type arguments are not taken for comparisons", {
  template: "<$ const T = 0, same = (x) => x $><$= same<T>(5) $>",
  run: `${TS} t.sc`,
  out: "5",
});
scenario("typescript: a block in a shell template has the template's line in its errors", {
  template: '<$ : $>\n#|:typescript\n\nthrow new Error("no luck");\n|#\n',
  out: "\n",
  err: [/^Error: no luck\n +at t\.sc:4\b/, /tpl: t\.sc:2: the typescript block failed with status 1\n$/],
  status: 1,
});
scenario("typescript: the allow-list applies, and --emit and flags are refused", {
  template: "<$= 1 $>",
  run:
    `for option in --allow-run=typescript --allow-run=sh --emit '-s typescript\\ -A'; do eval "${TS} $option t.sc"; echo " $?"; done`,
  out: "1 0\n 126\n 2\n 2\n",
  err: [/typescript is not an allowed interpreter/, /use -s node or -s deno/, /typescript takes no flags/],
});
scenario("typescript: keys are variables that code may declare again, and vars has them all", {
  files: {
    "v.yaml": "{port: 80, host: a, log-level: 2, close: c}",
    "t.sc":
      '<$ var port = port + 1; const host = "b" $><$= [port, host, vars.host, vars["log-level"], vars.none ?? "-", close, typeof name] $>',
  },
  run: `${TS} --data v.yaml t.sc`,
  out: "81,b,a,2,-,c,undefined",
});

for (
  const [code, message] of [
    ["<$= name $>", "ReferenceError: name is not defined\n  if the data may lack the key name, write vars.name"],
    [
      "<$ if (close) {} $>",
      "ReferenceError: close is not defined\n  if the data may lack the key close, write vars.close",
    ],
    ["<$= Promise.resolve() |> tojson $>", "this value is a promise\n  put await before it"],
    ["<$= () => 1 $>", "this value is a function\n  call it, with ( ) after it"],
    [
      "<$= {} $>",
      "this value would be written as [object Object]\n  write one of its keys, or add |> tojson or |> toyaml",
    ],
    ['<$ throw "up" $>', 'Uncaught "up"'],
    ["<$ const a = 1; const a = 2 $>", "SyntaxError: Identifier 'a' has already been declared"],
    ['<$ import { b } from "./m.ts"; b $>', "./m.ts has no export named b"],
    [
      "<$ [1].forEach(async () => { await new Promise((go) => setTimeout(go, 20)) $>late<$ }) $>",
      `this text is written after the template has ended\n  ${AWAIT_HINT}`,
    ],
    [
      "<$ async function f() { await 0 $>late<$ } f() $>",
      `this text is written after the template has ended\n  ${AWAIT_HINT}`,
    ],
    [
      "<$ async function f() { await 0 $>late<$ } f(); if (f) { $>early<$ } await 0; await 0 $>",
      `this text is written after the text that follows it\n  ${AWAIT_HINT}`,
    ],
  ]
) {
  scenario(`typescript: ${code} fails with its own file and line, alone and in a folder`, {
    files: { "s/t.sc": "<$+ _part.sc $>", "s/_part.sc": `\n${code}`, "s/m.ts": "export const a = 1;" },
    run: `${TS} s/t.sc >/dev/null; echo $?; ${TS} --out-dir o s 2>&1 | sed 1q; ls o`,
    out: `1\ntpl: s/_part.sc:2: ${message.split("\n")[0]}\nm.ts\n`,
    err: `tpl: s/_part.sc:2: ${message}\n`,
  });
}
scenario("typescript: an error in a module names that, and the tag that has called it", {
  files: {
    "t.sc": '<$ import { f } from "./m.ts" $>\n<$= f() $>',
    "m.ts": '\nexport function f(): never { throw new Error("no"); }',
  },
  run: `${TS} t.sc`,
  out: "\n",
  err: /^tpl: t\.sc:2: Error: no\n {2}at f \(\/.*\/m\.ts:2:\d+\)\n$/,
  status: 1,
});
scenario("typescript: -n finds syntax errors in tags and blocks, and runs nothing", {
  files: {
    "good.sc": '<$ Deno.writeTextFileSync("ran", "" as string) $>',
    "bad.sc": "#|:typescript\n\nlet a: = 1;\n|#\n",
  },
  run: `${TS} -n good.sc && tpl -n bad.sc; ls`,
  out: "bad.sc\ngood.sc\n",
  err: /^tpl: bad\.sc:3: SyntaxError/,
});
scenario("typescript: imports of every kind start from the file that holds the tag, and count for --depfile", {
  files: {
    "t.sc":
      '<$ import * as all from "./lib/a.ts"; import { sep } from "node:path" $><$= all.a + sep $><$+ lib/part.sc $>',
    "lib/part.sc":
      '<$ import { a, type A, B } from "./a.ts"; import data from "./d.json" with { type: "json" }; import old from "./c.cjs"\n' +
      'const b: B = (await import("./b.js")).b $><$= [a, b, data.n, old.n, import.meta.url.split("/").slice(-2)] $>',
    "lib/a.ts":
      'import { b } from "./b.js"; export type A = 1; export interface B {} export const a: string = await "a" + b;',
    "lib/b.js": 'import "./a.ts"; export * from "./deep.mjs";',
    "lib/deep.mjs": 'export const b = "b";',
    "lib/d.json": '{"n": 1}',
    "lib/c.cjs": "module.exports = { n: 2 };",
  },
  run: `${TS} --depfile d -o o t.sc; cat o; grep -o '[^/]*:$' d | sort | xargs`,
  out: "ab/ab,b,1,2,lib,part.sca.ts: b.js: c.cjs: d.json: deep.mjs: part.sc: t.sc:\n",
});
scenario("typescript: packages come from node_modules", {
  files: {
    "t.sc": '<$ import { b } from "modern"; import { a } from "old" $><$= a + b $>',
    "node_modules/old/package.json": "{}",
    "node_modules/old/index.js": 'exports.a = require("./one");',
    "node_modules/old/one.js": "module.exports = 1;",
    "node_modules/modern/package.json": '{"type": "module", "exports": {".": {"import": "./m.js"}}}',
    "node_modules/modern/m.js": 'import old from "old"; export const b = old.a + 1;',
  },
  run: `${TS} t.sc`,
  out: "3",
});
scenario("typescript: an imported template has its own scope and output, and the importer's data and settings", {
  files: {
    "t.html.sc":
      '<$ import row from "./_row.sc"; const n = "outer" $><$== (await Promise.all(["<", "bb"].map((item) => row({ item })))).join("") $><$= n $>',
    "_row.sc":
      "<$ const n = item; await new Promise((go) => setTimeout(go, 40 / item.length)); console.log(site) $><$= n $>\n#|\necho block\n|#\n",
  },
  run: `${TS} -D site=s t.html.sc`,
  out: "s\n&lt;\nblock\ns\nbb\nblock\nouter",
});
scenario("typescript: what a module or a child prints goes to its own page, in order", {
  files: {
    "t.sc": '<$ import { say } from "./m.ts" $>a<$ say(n) $>b<$ console.error(n + process.env.X) $>',
    "m.ts": 'import { execSync } from "node:child_process";\n' +
      'export function say(n: number) { console.log(n); if (n === 2) execSync("echo child", { stdio: "inherit" }); }',
  },
  run: `${TS} -j1 -D X=x --set 'l[0]=1' --set 'l[1]=2' --set 'l[2]=3' --each n=l -o 'o/{n}' t.sc; cat o/*`,
  out: "a1\nba2\nchild\nba3\nb",
  err: "1x\n2x\n3x\n",
});
scenario("typescript: pages share a process, but not their changes to large data or to the process", {
  files: {
    "v.json": JSON.stringify({ ids: [1, 2, 3, 4, 5, 6], l: Array.from({ length: 900 }, (_, n) => ({ n })) }),
    "t.sc": "<$= [l.length, l[0].n, l[0].x, structuredClone(l)[1].n, process.env.X] $> <$= Deno.pid $>\n" +
      '<$ l.reverse().pop(); l[0].n = delete l.at(-1).n; l.forEach((item) => item.x = 1); if (id === 3) Object.freeze(l); if (id === 5) process.env.X = "x" $>',
  },
  run: `${TS} -j1 --data v.json --each id=ids t.sc >o; cut -d ' ' -f 1 o | uniq; cut -d ' ' -f 2 o | uniq | wc -l`,
  out: "900,0,,1,\n3\n",
});
scenario("typescript: a page that loops, exits or throws does not stop the others", {
  files: {
    "s/a.sc": "<$ for (;;); $>",
    "s/b.sc": "<$ Deno.exit(3) $>",
    "s/c.sc": "c<$ try { process.exit() } finally {} $>no",
    "s/d.sc": "<$= 'd' $>",
    "s/e.sc": "<$ await new Promise(() => {}) $>",
  },
  run: `${TS} -j1 --timeout 2 --out-dir o s; cat o/*`,
  out: "cd",
  err: [
    /s\/a\.sc: timed out after 2 s/,
    /s\/b\.sc: the template ended with status 3/,
    /s\/e\.sc: an await in the template never ends/,
  ],
});
scenario("typescript: --watch sees a change to a module at any depth, and to an imported template", {
  files: {
    "s/t.sc": '<$ import { a } from "./_a.ts"; import part from "./_p.sc" $><$= a + await part() $>',
    "s/_a.ts": 'export { a } from "./_b.ts";',
    "s/_b.ts": "export const a = 1;",
    "s/_p.sc": "x",
  },
  run: `${TS} --watch --out-dir o s & p=$!; await 'grep -q 1x o/t'; echo 'export const a = 2' | save s/_b.ts
    await 'grep -q 2x o/t'; printf y | save s/_p.sc; await 'grep -q 2y o/t'; kill $p; wait $p; cat o/t`,
  out: "2y",
});
scenario("typescript: code has the permissions of its tpl, and runs where tpl may start nothing", {
  files: { "t.sc": "a<$ console.log(1) $><$= Deno.args $>", "u.sc": '<$ Deno.writeTextFileSync("f", "") $>' },
  run: 'run() { deno run -q --no-prompt --allow-read "$ROOT/main.ts" -s typescript "$@"; }; run t.sc b; run u.sc',
  out: "a1\nb",
  err:
    /^tpl: u\.sc:1: NotCapable: Requires write access.*\n {2}typescript has only the permissions of the tpl that runs it/,
  status: 1,
});

const TAGS = [
  "<$= a |> tojson $>",
  "\n  <$== b |> toyaml $>\n",
  "<$ for (const [key, item] of Object.entries(a ?? {})) { $><$= key |> url $>=<$== item |> tojson |> sh $><$ } $>",
  "<$ if (Array.isArray(b)) { $><$= b.reverse().length $><$ } else { $>é\r\n<$ } $>",
  "<$ console.log(JSON.stringify(b)) $>",
  "<$ switch (typeof a) { $>\n<$ case 'string': $><$= a |> latex $><$ break; default: $>-<$ } $>",
  "  <$+ _part.sc $>\n",
  "<$= await Promise.resolve(n * 1.5) // note\n$>",
  "\n#|\necho block\n|#\n",
];

test("typescript writes the same bytes as node, alone and in a folder", ["node"], () => {
  const random = seeded(28);
  const pages = Array.from({ length: 16 }, (_, n) => [`s/${n}.html.sc`, `<$ const n = ${n} $>${random.text(TAGS, 8)}`]);
  const data = JSON.stringify({
    a: { x: dataOf(random, 3), y: dataOf(random, 3) },
    b: [dataOf(random, 3), dataOf(random, 2)],
  });
  return inSandbox(
    { ...Object.fromEntries(pages), "s/_part.sc": "x\n<$= b |> toyaml $>\n", "v.json": data },
    async ({ run }) => {
      const all = (shell) =>
        run(
          `set -e -- -s ${shell} --data v.json; tpl "$@" --out-dir ${shell} s; cat ${shell}/*; for n in 1 2 3; do tpl "$@" s/$n.html.sc; done`,
        );
      const ofNode = await all("node");
      assertEquals([ofNode.status, ofNode.err], [0, ""]);
      assertEquals(await all("typescript"), ofNode);
    },
  );
});
scenario("typescript: a filter after a lone | gets advice", {
  template: '<$= "a" | quote $>',
  run: `${TS} t.sc`,
  err:
    "tpl: t.sc:1: ReferenceError: quote is not defined\n  for the filter, write |> quote; for a key, write vars.quote\n",
  status: 1,
});
scenario("typescript: async functions may write, and may work on, if their text stays in order", {
  template: "<$ const plain = () => { $>p<$ }; async function f(n) { $>[<$ await 0; plain() $><$= `${n}` $>]<$ } $>" +
    "<$ async function g() { $>g<$ await f(2); return { a: 1 } } async function h() { $>h<$ await 0 } $>" +
    "a<$ await f(1) $>b<$ await g(); const work = h() $>c<$ await work $>",
  run: `${TS} t.sc`,
  out: "a[p1]bg[p2]hc",
});
scenario("typescript: an await in a plain function, and the list of --each, get advice", {
  files: { "a.sc": "<$ function f() { $>\n<$= await g() $><$ } $>", "b.sc": "<$= l.length $>" },
  run: `${TS} a.sc; ${TS} --set 'l[0]=1' --each x=l b.sc`,
  err: [/a\.sc:2: this await may be in a function that is not async\n/, /--each leaves the list l out\n/],
  status: 1,
});
