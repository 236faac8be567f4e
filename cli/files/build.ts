/** `-o` and `--out-dir`, done once. */

import { STATUS } from "../../engine/error.ts";
import { loadVariables } from "../page.ts";
import type { Request } from "../request.ts";
import { onSignals } from "../stopping.ts";
import { print, relay } from "../streams.ts";
import { build, requireGrants } from "./builder.ts";
import type { Task } from "./tasks.ts";

export async function buildFile(request: Request): Promise<number> {
  await requireGrants(request);
  const task = { source: request.operands[0], output: request.output! };
  const stale = await build(task, { request, variables: await loadVariables(request), stderr: relay, show: print });
  return stale && request.check ? STATUS.failed : 0;
}

export async function buildFolder(request: Request): Promise<number> {
  await requireGrants(request);
  const [{ Crew }, { tasksOf, unnameable }] = await Promise.all([import("./crew.ts"), import("./tasks.ts")]);
  const variables = await loadVariables(request);
  const { tasks, sources } = tasksOf(request);
  const signal = onSignals();
  const newFolders = new Set<string>();
  const crew = new Crew(request);
  const doAll = (tasks: Task[]): Promise<unknown> =>
    Promise.all(tasks.map((task) => crew.do(task, { variables, sources, newFolders, signal })));
  await Promise.all([doAll(tasks), unnameable(request).then(doAll, () => {})]);
  await crew.close();
  const { changed, failed } = crew.progress.counts;
  crew.progress.finish();
  signal.throwIfAborted();
  return failed > 0 || (changed > 0 && request.check) ? STATUS.failed : 0;
}
