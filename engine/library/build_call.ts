/** The library's way to build a folder. */

import type { TaskReport, TaskResult } from "../outputs/task.ts";
import type { BuildRequest, Task } from "../outputs/request.ts";
import { givenOf, Tail } from "./call.ts";
import { fileError, type TemplateError, usageError } from "../system/error.ts";
import { absolute, join } from "../system/paths.ts";
import { abortError } from "../run/stop.ts";
import { toEscape, toMode, toSyntax, toTags } from "../syntax/settings.ts";
import { pathOf } from "./sources.ts";
import { BOOLEAN, checkOptions, type Options, type Rule, RULES, STRING, STRINGS } from "./call_options.ts";
import { onceEach } from "../system/warning.ts";

/** How a folder is built. Only `outDir` is needed. */
export interface BuildOptions extends Omit<Options, "args" | "stdin" | "filename"> {
  /** The folder of the outputs. */
  outDir: string;
  /** Patterns of names to pass over, as well as those that start with `_`. */
  exclude?: readonly string[];
  /** Patterns of names to build, though they would be passed over. */
  keep?: readonly string[];
  /** The mode of rendered outputs, such as `0o600`, or `"source"` for the template's own. */
  mode?: number | "source";
  /** How many outputs are made at once. The default is the number of cores. */
  jobs?: number;
  /** How many seconds each template may take. */
  timeout?: number;
  /** Write nothing, and tell which outputs are stale. */
  check?: boolean;
  /** Do not write a rendered output that holds only white space. */
  omitEmpty?: boolean;
  /** A file in which tpl lists the outputs, so that a later build can remove those that it no longer makes. */
  prune?: string;
}

/** What became of one output. */
export interface Built {
  /** The output's path, which starts with `outDir`. */
  path: string;
  /** The template or file that it comes from. For a file that `prune` removes, this is the list. */
  source: string;
  /** Under `check`, an output that would be written or removed is stale. */
  outcome: "written" | "unchanged" | "stale" | "failed" | "omitted" | "removed";
  /** Why it failed. */
  error?: TemplateError;
  /** How it is stale. */
  diff?: string;
}

const { args: _args, stdin: _stdin, filename: _filename, ...SHARED } = RULES;
const isBetween = (value: unknown, least: number, most: number): boolean =>
  Number.isInteger(value) && value as number >= least && value as number <= most;
const BUILD_RULES: Record<keyof BuildOptions, Rule> = {
  ...SHARED,
  outDir: STRING,
  exclude: STRINGS,
  keep: STRINGS,
  mode: ['a mode up to 0o777, or "source"', (value) => isBetween(value, 0, 0o777) || typeof value === "string"],
  jobs: ["a whole number above 0", (value) => isBetween(value, 1, Infinity)],
  timeout: ["a number of seconds above 0", (value) => typeof value === "number" && value > 0],
  check: BOOLEAN,
  omitEmpty: BOOLEAN,
  prune: ["the name of a file", (value) => typeof value === "string" && value !== ""],
};

/**
 * Renders or copies each file of each source into `outDir`, as `--out-dir` does. One failure stops no other output, and
 * is not thrown: look at each `outcome`.
 *
 * @example
 * ```ts
 * import { build } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * const cwd = await Deno.makeTempDir();
 * await Deno.mkdir(`${cwd}/src`);
 * await Deno.writeTextFile(`${cwd}/src/index.html.sc`, "<h1><$= $title $></h1>");
 * const results = await build(["src"], { outDir: "public", cwd, vars: { title: "Q&A" } });
 * assertEquals(results, [{ path: "public/index.html", source: "src/index.html.sc", outcome: "written" }]);
 * assertEquals(await Deno.readTextFile(`${cwd}/public/index.html`), "<h1>Q&amp;A</h1>");
 * await Deno.remove(cwd, { recursive: true });
 * ```
 *
 * @param sources Folders and files, or one of them.
 * @param options Where the outputs go, and how the templates are read and run.
 * @returns Each output's path and outcome, in the order of the sources. Removed files come last.
 * @throws {TemplateError} If an option is wrong, a grant is missing, or the signal aborts.
 */
export async function build(
  sources: string | URL | readonly (string | URL)[],
  options: BuildOptions,
): Promise<Built[]> {
  const asked = requestOf([sources].flat().map(pathOf), options);
  const { outDir, signal = new AbortController().signal, vars = {} } = options;
  const { variables, ...given } = givenOf([vars], options.shell, true);
  const request = { ...asked, ...given };
  const data = { variables, inputs: [] };
  const results = new Map<Task, Built>();
  const home = request.cwd && !outDir.startsWith("/") ? join(request.cwd, "_").slice(0, -1) : "";
  const spelt = (path: string): string => path.startsWith(home) ? path.slice(home.length) : path;

  function start(task: Task): TaskReport {
    const built: Built = { path: spelt(task.output), source: spelt(task.source), outcome: "unchanged" };
    const stderr = new Tail();
    results.set(task, built);
    function end(result: TaskResult): void {
      if (result.outcome !== "aborted") built.outcome = result.outcome;
      if (result.outcome !== "failed") return;
      built.error = Object.assign(fileError("build it", result.error, task.source), { stderr: stderr.text });
    }
    return { stdout: () => {}, stderr: stderr.write, end };
  }
  function showDiff(diff: string, task: Task): void {
    results.get(task)!.diff = diff;
  }

  const [{ buildAll, prunerFor, requireGrants }, { listingOf }, { Pages }] = await Promise.all(
    [import("../outputs/build.ts"), import("../outputs/plan/listing.ts"), import("../outputs/templates.ts")],
  );
  await requireGrants(request);
  using pages = new Pages(request, false);
  try {
    const listing = await listingOf(request, data, pages);
    const pruner = await prunerFor(request, listing);
    await buildAll(request, pages, { listing, pruner, signal }, { start, showDiff });
  } catch (error) {
    throw signal.aborted ? abortError(signal, outDir) : error;
  }
  return [...results.values()];
}

/** Nothing of the caller's is kept. With `cwd`, every path is absolute, to mean the same to tpl and to the code. */
function requestOf(sources: string[], options: BuildOptions): BuildRequest {
  checkOptions(options ?? {}, BUILD_RULES);
  if (!options?.outDir) throw usageError("build needs the option outDir");
  const { shell, syntax, escape, trim, strict, tags, mode, exclude = [], keep = [], includeDirs = [] } = options;
  const cwd = options.cwd && absolute(options.cwd);
  const located = (path: string): string => join(cwd || ".", path);
  return {
    kind: "folder",
    sources: sources.map(located),
    output: located(options.outDir),
    args: [],
    action: "render",
    settings: {
      shell,
      trim,
      strict,
      syntax: syntax && toSyntax(syntax),
      escape: escape && toEscape(escape),
      tags: tags && toTags(tags).join(" "),
      mode: typeof mode === "string" ? toMode(mode) : mode,
      omitEmpty: options.omitEmpty,
    },
    includeDirs: includeDirs.map(located),
    exclude: [...exclude],
    keep: [...keep],
    env: { ...options.env },
    cwd,
    warn: onceEach(options.onWarning ?? (() => {})),
    allowRun: options.allowRun?.slice(),
    jobs: options.jobs,
    check: options.check,
    prune: options.prune && located(options.prune),
    timeout: options.timeout,
  };
}
