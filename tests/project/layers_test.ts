// The shape of the source: which way imports point.

import { assert, assertEquals } from "@std/assert";
import { walkSync } from "@std/fs/walk";
import { ROOT } from "../support/scenario.ts";

/** From the bottom up. A file may import from its own layer and from those before it. */
const LAYERS = [
  "deno.json",
  "engine/system/",
  "engine/syntax/",
  "engine/load/",
  "engine/data/",
  "engine/run/",
  "engine/languages/",
  "engine/render/",
  "engine/outputs/",
  "engine/http/",
  "engine/library/",
  "engine/api.ts",
  "cli/",
  "main.ts",
  "mod.ts",
];
const rankOf = (file) => LAYERS.findIndex((layer) => file.startsWith(layer));

const FILES = ["cli", "engine"]
  .flatMap((folder) => Array.from(walkSync(`${ROOT}/${folder}`), ({ path }) => path.slice(ROOT.length + 1)))
  .filter((file) => file.endsWith(".ts"))
  .sort();

/** Each import of one of tpl's files by another, as Deno reads them: type imports and `import()` count too. */
function readImports() {
  const args = ["info", "--json", "mod.ts"];
  const { stdout } = new Deno.Command(Deno.execPath(), { args, cwd: ROOT, stderr: "inherit" }).outputSync();
  const fileOf = (url) => decodeURIComponent(new URL(url).pathname).slice(ROOT.length + 1);
  const imports = [];
  for (const { specifier, dependencies = [] } of JSON.parse(new TextDecoder().decode(stdout)).modules) {
    const isOwn = specifier.startsWith("file:") && !specifier.includes("/.offline/");
    if (!isOwn) continue;
    for (const dependency of dependencies.filter((dependency) => dependency.specifier.startsWith("."))) {
      imports.push({ from: fileOf(specifier), to: fileOf(new URL(dependency.specifier, specifier)) });
    }
  }
  return imports;
}

const IMPORTS = readImports();
const listed = (imports) => imports.map(({ from, to }) => `${from} imports ${to}`);

Deno.test("every file is in a layer, and is imported", () => {
  assertEquals(FILES.filter((file) => rankOf(file) < 0), []);
  assertEquals(FILES.filter((file) => !IMPORTS.some(({ to }) => to === file)), []);
});

Deno.test("imports point down the layers", () => {
  assertEquals(listed(IMPORTS.filter(({ from, to }) => rankOf(to) > rankOf(from))), []);
});

const IMPORTS_BY_FILE = Map.groupBy(IMPORTS, ({ from }) => from);

/** The file, and all that it imports directly or by way of others. */
function reachOf(start) {
  const reached = new Set([start]);
  for (const file of reached) {
    for (const { to } of IMPORTS_BY_FILE.get(file) ?? []) reached.add(to);
  }
  return reached;
}

Deno.test("no import is part of a cycle", () => {
  assertEquals(listed(IMPORTS.filter(({ from, to }) => reachOf(to).has(from))), []);
});

Deno.test("cli/ reaches the engine through api.ts, in at most three files", () => {
  const crossing = IMPORTS.filter(({ from, to }) => from.startsWith("cli/") && to.startsWith("engine/"));
  assertEquals(listed(crossing.filter(({ to }) => to !== "engine/api.ts")), []);
  const importers = new Set(crossing.map(({ from }) => from));
  assert(importers.size >= 1 && importers.size <= 3, `these import the engine: ${[...importers].join(", ")}`);
});

Deno.test("run/ imports no language", () => {
  const ofRun = IMPORTS.filter(({ from }) => from.startsWith("engine/run/"));
  assert(ofRun.length > 0);
  assertEquals(listed(ofRun.filter(({ to }) => to.startsWith("engine/languages/"))), []);
});

Deno.test("no file that is loaded late has a top-level await", () => {
  const awaits = (file) => /^(?:await|(?:export )?const [^=]*= await) /m.test(Deno.readTextFileSync(`${ROOT}/${file}`));
  assertEquals(FILES.filter(awaits), ["engine/library/sources.ts"]);
});
