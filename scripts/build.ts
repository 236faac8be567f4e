/** Compiles the executable. */

import { SYSTEM_FOLDERS } from "../engine/run/lookup.ts";
import { DEFAULT_ALLOWED } from "../engine/run/programs.ts";
import { candidatesFor } from "../engine/languages/interpreters.ts";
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

/** Remembers that the download did not answer, since finding out can be slow. */
const TEST_RUNTIME = `${ROOT}/.tools/test-runtime`;

/** Paths only: with a bare name in the list and no `PATH`, as under lighttpd, the runtime dies at start. */
export function grantsFor(interpreters: readonly string[]): string[] {
  const paths = interpreters.flatMap(candidatesFor)
    .flatMap((name) => name.startsWith("/") ? name : SYSTEM_FOLDERS.map((folder) => `${folder}/${name}`));
  return ["--allow-read", "--allow-write", "--allow-env", `--allow-run=${[...new Set(paths)]}`];
}

/** Gives which runtime the executable has. */
export async function build({ output, interpreters, target, official }: Build): Promise<"official" | "test"> {
  const args = [
    ...["compile", "-q", "--no-check", "--no-prompt", "--no-npm"],
    // The cache would be a file that every run leaves in TMPDIR.
    "--no-code-cache",
    ...grantsFor(interpreters ?? DEFAULT_ALLOWED),
    ...target ? ["--target", target] : [],
    ...["--output", output, `${ROOT}/main.ts`],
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
