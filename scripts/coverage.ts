/**
 * Prints the share of the lines in `cli/` and `engine/` that some tests reach. The executable cannot record that, so
 * here the tests run `tpl` from source. By default only a few quick test files run, and the figure is a lower bound.
 *
 * @module
 */

import { walkSync } from "@std/fs/walk";
import { fail, optionsOf, ROOT, run, script } from "./common.ts";

const USAGE = "deno task coverage [--tests NAME,NAME] [--all] [--by-file]";

/** These reach widely, and start few processes. */
const QUICK_TESTS = [
  "project/docs",
  "project/examples",
  "library/library",
  "command/command",
  "data/formats",
  "language/mistakes",
  "cgi/cgi",
  "regions/regions",
];

/** A blank line or a comment. */
const NOT_CODE = /^\s*(?:$|\/\/|\/\*|\*)/;

interface Count {
  reached: number;
  lines: number;
}

function sourceFiles(): string[] {
  const paths = ["cli", "engine"].flatMap((folder) => Array.from(walkSync(`${ROOT}/${folder}`), ({ path }) => path));
  return paths.filter((path) => path.endsWith(".ts") && !path.endsWith(".gen.ts")).sort();
}

/** Gives the names of the tests that failed. A test of the executable itself, such as of its memory, can fail here. */
async function runTests(files: string[], folder: string): Promise<string[]> {
  const args = ["test", "-A", "--no-check", "--parallel", `--coverage=${folder}`, "--coverage-raw-data-only", ...files];
  const { said } = await run(Deno.execPath(), args, { TEST_COVERAGE: folder, NO_COLOR: "1" });
  if (!/^(?:ok|FAILED) \| /m.test(said)) fail(`the tests did not run:\n${said}`);
  return said.match(/^.*(?= \.\.\. FAILED)/gm) ?? [];
}

/** The count for each file that was loaded, by its path. */
async function readCounts(folder: string): Promise<Map<string, Count>> {
  const report = `${folder}/report.lcov`;
  const { success, said } = await run(Deno.execPath(), ["coverage", "--lcov", `--output=${report}`, folder]);
  if (!success) fail(`deno coverage failed:\n${said}`);
  const counts = new Map<string, Count>();
  for (const record of Deno.readTextFileSync(report).split("end_of_record")) {
    const field = (name: string): string => new RegExp(`^${name}:(.*)`, "m").exec(record)?.[1] ?? "";
    counts.set(field("SF"), { reached: Number(field("LH")), lines: Number(field("LF")) });
  }
  return counts;
}

/** Deno leaves a file that was never loaded out of its report, which would flatter the figure. */
function unreached(path: string): Count {
  const code = Deno.readTextFileSync(path).split("\n").filter((line) => !NOT_CODE.test(line));
  return { reached: 0, lines: code.length };
}

function shown({ reached, lines }: Count): string {
  return `${(100 * reached / Math.max(lines, 1)).toFixed(1)}% (${reached} of ${lines} lines)`;
}

await script(async () => {
  const options = optionsOf(USAGE);
  const names = options.get("tests")?.split(",") ?? QUICK_TESTS;
  const files = options.has("all") ? ["tests/"] : names.map((name) => `tests/${name}_test.ts`);
  const folder = await Deno.makeTempDir({ prefix: "tpl-coverage-" });
  try {
    const failures = await runTests(files, folder);
    const counts = await readCounts(folder);
    const total = { reached: 0, lines: 0 };
    for (const path of sourceFiles()) {
      const count = counts.get(path) ?? unreached(path);
      if (options.has("by-file")) console.log(`${path.slice(ROOT.length + 1)}: ${shown(count)}`);
      total.reached += count.reached;
      total.lines += count.lines;
    }
    if (total.reached === 0) fail("no coverage was recorded");
    console.log(`Line coverage of the TypeScript in cli/ and engine/: ${shown(total)}`);
    console.log(`Measured with tpl run from source, by ${files.join(" ")}`);
    for (const name of failures) console.log(`This test does not pass from source: ${name}`);
    if (!options.has("all")) console.log("The other test files are not counted, so the whole suite reaches more.");
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
