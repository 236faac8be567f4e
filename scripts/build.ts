/** Compiles the executable. */

import { SYSTEM_FOLDERS } from "../engine/run/lookup.ts";
import { DEFAULT_ALLOWED } from "../engine/render/programs.ts";
import { candidatesFor } from "../engine/load/interpreters.ts";
import { basename } from "../engine/system/paths.ts";
import { fail, ROOT, run } from "./common.ts";

export interface Build {
  output: string;
  /** The default is the whole table of interpreters. */
  interpreters?: readonly string[];
  /** The default is this machine. */
  target?: string;
  /** Deno's own runtime must be used, never the test runtime. */
  official?: boolean;
}

export type Runtime = "official" | "test";

/** Remembers that the download did not answer, since finding out can be slow. */
const TEST_RUNTIME = `${ROOT}/.tools/test-runtime`;

/** Where `--serve` may listen. */
const SERVED_HOSTS = "127.0.0.1,localhost,[::1],0.0.0.0";

const V8_FLAGS = [
  // A small young generation saves a fifth of the memory on large work, and costs no time.
  "--min-semi-space-size=4",
  "--max-semi-space-size=4",
  // So does a heap that grows by half between collections, where V8 would let it grow fourfold.
  "--heap-growing-percent=50",
  // In a run of seconds, V8's last compiler takes more processor time from the pages than its code wins back.
  "--no-turbofan",
  // A small template uses most patterns only a few times, which does not pay for compiling them to machine code.
  "--regexp-tier-up-ticks=50",
];

/** Paths only: with a bare name in the list and no `PATH`, as under lighttpd, the runtime dies at start. */
export function grantsFor(interpreters: readonly string[]): string[] {
  const paths = interpreters.flatMap(candidatesFor)
    .flatMap((name) => name.startsWith("/") ? name : SYSTEM_FOLDERS.map((folder) => `${folder}/${name}`));
  return [
    "--allow-read",
    "--allow-write",
    "--allow-env",
    `--allow-net=${SERVED_HOSTS}`,
    `--allow-run=${[...new Set(paths)]}`,
  ];
}

/** Gives which runtime the executable has. */
export async function build(options: Build): Promise<Runtime> {
  const folder = await Deno.makeTempDir({ prefix: "tpl-build-" });
  try {
    return await compile(options, await bundleCommand(folder));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/**
 * Gives tpl's entry, bundled. The bundler cuts a chunk for each set of late modules that share some code, and a plain
 * render would load thirty. So a second pass has every late module import the command, which then becomes one chunk.
 */
export async function bundleCommand(folder: string): Promise<string> {
  const first = `${folder}/first`;
  if (await split([`${ROOT}/main.ts`, `${ROOT}/cli/command.ts`], first)) {
    for (const { name, isFile } of [...Deno.readDirSync(first)]) {
      if (!isFile || name.startsWith("chunk-")) continue;
      const path = `${first}/${name}`;
      Deno.writeTextFileSync(path, `import "./cli/command.js";${Deno.readTextFileSync(path)}`);
    }
    return await bundle(`${first}/main.js`, folder);
  }
  console.error("tpl: deno bundle is not available, so this executable starts a little more slowly.");
  return `${ROOT}/main.ts`;
}

/** Gives the bundled entry, or `entry` itself: the bundler is a download, so a build must be able to do without it. */
export async function bundle(entry: string, folder: string): Promise<string> {
  return await split([entry], folder) ? `${folder}/${basename(entry).replace(/ts$/, "js")}` : entry;
}

async function split(entries: string[], folder: string): Promise<boolean> {
  const { success } = await run(Deno.execPath(), [
    "bundle",
    "-q",
    // Otherwise every start would load Node's module system, for one package's sake.
    "--platform=browser",
    "--minify",
    "--code-splitting",
    "--outdir",
    folder,
    ...entries,
  ]);
  return success;
}

async function compile({ output, interpreters, target, official }: Build, entry: string): Promise<Runtime> {
  const args = [
    ...["compile", "-q", "--no-check", "--no-prompt"],
    // The cache would be a file that every run leaves in TMPDIR.
    "--no-code-cache",
    `--v8-flags=${V8_FLAGS}`,
    ...grantsFor(interpreters ?? DEFAULT_ALLOWED),
    ...entry.endsWith(".js") ? ["--no-config", "--no-npm"] : [],
    ...target ? ["--target", target] : [],
    ...["--output", output, entry],
  ];
  const known = await Deno.stat(TEST_RUNTIME).then(() => true, () => false);
  if (official || !known || Deno.env.has("DENORT_BIN")) {
    const { success, said } = await run(Deno.execPath(), args);
    if (success) return Deno.env.get("DENORT_BIN")?.includes("test-runtime") ? "test" : "official";
    if (official || !/download|dl\.deno|sending request/i.test(said)) fail(`deno compile failed:\n${said}`);
  }
  const tool = await new Deno.Command(`${ROOT}/scripts/get-tool`, { args: ["test-runtime"], stderr: "inherit" })
    .output();
  if (!tool.success) fail("there is no runtime to compile with");
  const { success, said } = await run(`${TEST_RUNTIME}/deno`, args, { DENORT_BIN: `${TEST_RUNTIME}/denort` });
  return success ? "test" : fail(`deno compile failed:\n${said}`);
}
