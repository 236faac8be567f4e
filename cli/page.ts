/** One template of a request: loading it, and doing to it what was asked. */

import type { Data, Variables } from "../engine/data/value.ts";
import { attempt, TemplateError } from "../engine/error.ts";
import { DATA_SIZE, type Limit, TEMPLATE_SIZE } from "../engine/limits.ts";
import type { IncludeOptions } from "../engine/load/includes.ts";
import { openSource, readSource } from "../engine/load/read.ts";
import { loadTemplate, type Template } from "../engine/load/template.ts";
import { execute, type Outcome } from "../engine/run/execute.ts";
import type { Job } from "../engine/run/job.ts";
import type { Source } from "../engine/syntax/source.ts";
import { ownExecutables } from "./identity.ts";
import { withGrants } from "./permissions.ts";
import type { Request } from "./request.ts";

/** Deno reads these by path only with `--allow-all`. */
const STDIN_NAMES = ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];

let stdin: Source | undefined;

function open(path: string, limit: Limit): Source {
  if (!STDIN_NAMES.includes(path)) return openSource(path, path, limit);
  // It is kept in case the load must be done again, after a grant.
  return stdin ??= readSource(Deno.stdin, "<stdin>", limit);
}

export function readsStdin(path: string): boolean {
  return STDIN_NAMES.includes(path);
}

/** The data files in order, and then `-D`. */
export async function loadVariables(request: Request): Promise<Variables> {
  const variables: Variables = new Map();
  // In a shell, `db` may give `db_port` too. What is set last must also come last.
  const set = (name: string, data: Data): unknown => (variables.delete(name), variables.set(name, data));
  for (const path of request.dataFiles) {
    const { parseData } = await import("../engine/data/load.ts");
    const source = await withGrants(request, () => open(path, DATA_SIZE));
    try {
      for (const [name, data] of parseData(source)) set(name, data);
    } finally {
      source.close();
    }
  }
  for (const [name, value] of Object.entries(request.defines)) set(name, value);
  return variables;
}

/** `onInput` is told of each file that the result depends on. The caller closes the template. */
export function loadPage(request: Request, path: string, { onInput, cache }: IncludeOptions = {}): Promise<Template> {
  const { settings, includeDirs } = request;
  onInput?.(path);
  return withGrants(request, () => {
    try {
      return loadTemplate(open(path, TEMPLATE_SIZE), readsStdin(path) ? undefined : path, {
        ...settings,
        includeDirs,
        onInput,
        cache,
      });
    } catch (error) {
      if (!(error instanceof TemplateError && error.cause && attempt(() => Deno.statSync(path))?.isDirectory)) {
        throw error;
      }
      throw new TemplateError("it is a folder", { file: path, hint: "tpl --out-dir DIR SOURCE renders a folder" });
    }
  });
}

/** What a job needs beyond its request. */
export type Page = Omit<Job, "env" | "allowRun" | "self">;

/** Renders, checks or prints the page, as the request says. `--emit` needs a `stdout` that does not wait. */
export function runPage(request: Request, page: Page): Promise<Outcome> {
  const job: Job = { ...page, env: request.defines, allowRun: request.allowRun, self: ownExecutables() };
  return withGrants(request, async () => {
    if (request.action === "render") return await execute(job);
    if (request.action === "no-exec") return await (await import("../engine/run/check.ts")).checkSyntax(job);
    (await import("../engine/run/emit.ts")).emit(job, job.stdout);
    return { status: 0 };
  });
}
