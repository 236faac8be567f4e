/** The command with `-o`, `--each`, `--out-dir` or `-i`. */

import { onSignals, unlessAborted } from "../run/stop.ts";
import { STATUS } from "../system/error.ts";
import { relay, send } from "../system/stdio.ts";
import type { Assignment } from "./builder.ts";
import type { Dependencies } from "./watch/dependencies.ts";
import { checkDepfile, writeDepfile } from "./watch/depfile.ts";
import { listingOf } from "./plan/listing.ts";
import { buildAll, prunerFor, requireGrants } from "./build.ts";
import { Pages } from "./templates.ts";
import { perform } from "./perform.ts";
import type { Reporter } from "./task.ts";
import { type BuildRequest, type CommandRequest, type LoadedData, recordOf, STDOUT, type Task } from "./request.ts";
import type { FolderStream } from "./write/folder_stream.ts";
import { loadVariables } from "./command_data.ts";

export async function toFiles(request: CommandRequest, read: Dependencies, reporter: Reporter): Promise<number> {
  if (request.kind === "folder" && request.output === STDOUT) return await printFolder(request, read, reporter);
  await requireGrants(request);
  if (request.watch) {
    const { watch } = await import("./watch/watch.ts");
    return await watch(request, reporter, onSignals());
  }
  const data = await loadVariables(request, read);
  return await buildLoaded(request, data, new Pages(request, false), read, reporter);
}

async function printFolder(given: CommandRequest, read: Dependencies, reporter: Reporter): Promise<number> {
  const request = { ...given, output: ".", isPrinted: true };
  const data = await loadVariables(request, read);
  const { FolderStream } = await import("./write/folder_stream.ts");
  using stream = new FolderStream();
  const status = await buildLoaded(request, data, new Pages(request, false), read, reporter, stream);
  if (status === 0) await unlessAborted(stream.print(), onSignals());
  return status;
}

/** One file has its template's status. Any failure among many gives 1. */
export async function buildLoaded(
  request: CommandRequest,
  data: LoadedData,
  pages: Pages,
  read: Dependencies,
  reporter: Reporter,
  stream?: FolderStream,
): Promise<number> {
  const { kind, sources, depfile } = request;
  if (kind === "template") await pages.keep(sources[0], read.onInput);
  const listing = await listingOf(request, data, pages);
  const [first] = listing.tasks;
  if (kind === "template" && first?.kind === "refused") throw first.error;

  const outputs = listing.tasks.map(({ output }) => output);
  if (depfile) await checkDepfile(depfile, outputs, listing.places, [...read.inputs]);
  const pruner = await prunerFor(request, listing, depfile ? [depfile] : []);
  const assignment: Assignment = { listing, pruner, stream, signal: onSignals() };
  if (depfile || read.outerFile) {
    assignment.onInput = read.onInput;
    assignment.onDependency = read.onDependency;
  }

  const isOneFile = kind === "template" && first !== undefined && !recordOf(first);
  const status = await (isOneFile ? buildOne : buildAll)(request, pages, assignment, reporter);
  if (status === 0 && depfile) writeDepfile(depfile, outputs, read.paths, request.warn);
  return status;
}

/** A template that runs alone may read standard input. Its failure is thrown. */
async function buildOne(
  request: BuildRequest,
  pages: Pages,
  assignment: Assignment,
  reporter: Reporter,
): Promise<number> {
  const { listing, pruner } = assignment;
  let status = 0;
  async function doTask(task: Task): Promise<void> {
    const show = (diff: string): void => reporter.showDiff?.(diff, task);
    const change = await perform(task, { ...assignment, request, pages, stdout: send, stderr: relay, show });
    if (change === "stale") status = STATUS.failed;
  }

  await doTask(listing.tasks[0]);
  for (const removal of await pruner?.removals(listing) ?? []) await doTask(removal);
  await pruner?.save();
  return status;
}
