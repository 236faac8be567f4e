/** `-o`, `--each`, `--out-dir` and `-i`, done once or under `--watch`. */

import { Builder, requireGrants } from "../engine/build/builder.ts";
import { checkDepfile, tellOuter, writeDepfile } from "../engine/build/depfile.ts";
import { listingOf } from "../engine/build/listing.ts";
import { Pages } from "../engine/build/page.ts";
import { perform } from "../engine/build/perform.ts";
import type { LoadedData } from "../engine/build/request.ts";
import { STATUS } from "../engine/system/error.ts";
import { environment } from "../engine/system/grants.ts";
import { loadData } from "./inputs.ts";
import { Progress } from "./progress.ts";
import { reportOf } from "./report.ts";
import type { Request } from "./request.ts";
import { onSignals } from "./stopping.ts";
import { print, relay, send, warn } from "./stdio.ts";

export async function toFiles(request: Request): Promise<number> {
  await requireGrants(request);
  if (!request.watch) return await build(request, await loadData(request), new Pages(request, false));
  const progress = new Progress(request);
  return await (await import("../engine/build/watch.ts")).watch(request, {
    expect: (count) => progress.expect(count),
    start: (task) => progress.start(task),
    idle: () => progress.finish(),
    loadData: (onInput) => loadData(request, onInput).catch((error) => void progress.say(reportOf(error))),
  }, onSignals());
}

/** One file has its template's status. Any failure among many gives 1. */
export async function build(request: Request, data: LoadedData, pages: Pages): Promise<number> {
  const { kind, sources, depfile, check } = request;
  const page = kind === "template" ? await pages.keep(sources[0]) : undefined;
  const listing = await listingOf(request, data, pages);
  const [first] = listing.tasks;
  if (page && first?.kind === "refused") throw first.error;

  const [inputs, named] = [new Set([...page?.inputs ?? [], ...data.inputs]), new Set<string>()];
  const outputs = listing.tasks.map(({ output }) => output);
  if (depfile) await checkDepfile(depfile, outputs, listing.places, [...inputs]);
  const assignment = {
    listing,
    signal: onSignals(),
    ...(depfile || environment("TPL_DEPS")) &&
      { onInput: (path: string) => inputs.add(path), onDependency: (path: string) => named.add(path) },
  };

  let counts = { changed: 0, failed: 0 };
  if (page && !(first?.kind === "render" && first.record) && first) {
    const context = { ...assignment, request, pages, stdout: send, stderr: relay, show: print };
    counts.changed = Number(await perform(first, context));
  } else {
    const progress = new Progress(request);
    const signal = AbortSignal.any([assignment.signal, progress.signal]);
    const builder = new Builder(request, pages, progress);
    await builder.doAll({ ...assignment, signal }).finally(() => builder.close());
    counts = progress.finish();
    signal.throwIfAborted();
  }
  tellOuter([...inputs], [...named]);
  if (counts.failed > 0 || (counts.changed > 0 && check)) return STATUS.failed;
  for (const path of depfile ? writeDepfile(depfile, outputs, [...inputs], [...named]) : []) {
    warn(`tpl: ${path}: Make cannot read this name, so ${depfile} has the output made every time\n`);
  }
  return 0;
}
