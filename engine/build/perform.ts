/** Does one task: renders or copies a source into its output. */

import { fileError, TemplateError, usageError } from "../system/error.ts";
import { identityAt, identityOf, stat, systemPath } from "../system/files.ts";
import type { Template } from "../load/template.ts";
import { dirname } from "../system/paths.ts";
import type { Batch } from "../render/job.ts";
import type { Sink } from "../run/process.ts";
import { delay, unlessAborted, withTimeout } from "../run/stop.ts";
import { openComparison } from "./compare.ts";
import { openDevice, STDERR_NAMES } from "./device.ts";
import { openHeld } from "./held.ts";
import type { Listing } from "./listing.ts";
import { chunksOfFile, infoAt, modeOf, type Output, type Target } from "./output.ts";
import { type Page, type Pages, runPage } from "./page.ts";
import { Replacement } from "./replace.ts";
import { type BuildRequest, type ListItem, STDOUT, type Task, variablesFor } from "./request.ts";

/** While copying, signals are looked at after this many parts. */
const PARTS_AT_ONCE = 64;

/** What a task is done with. */
export interface Context {
  request: BuildRequest;
  listing: Listing;
  pages: Pages;
  signal: AbortSignal;
  stdout: Sink;
  stderr: Sink;
  /** Takes the diffs of `--check`. */
  show(diff: string): void;
  /** Absent for a task that runs alone, and so may read standard input. */
  batch?: Batch;
  /** Settles when the tasks before it have written to standard output. */
  turn?: Promise<void>;
  /** Told of each file and folder before it is read. */
  onInput?(path: string): void;
  /** Told of each path that the code has put into `TPL_DEPS`. */
  onDependency?(path: string): void;
}

/** Gives whether the output was stale. If it throws, the output is as it was. */
export async function perform(task: Task, context: Context): Promise<boolean> {
  const { request, pages, onInput } = context;
  if (task.kind === "refused") throw task.error;
  if (task.kind === "copy") return await copy(task.source, { path: task.output, mode: task.mode }, context);
  const record = task.kind === "render" ? task.record : undefined;
  const name = record ? `${task.source}: ${record.label}` : task.source;
  return await withTimeout(request.timeout, name, context.signal, async (signal) => {
    const timed = { ...context, signal };
    if (task.kind === "regions") return await (await import("./in_place.ts")).rewriteRegions(task.source, timed);
    return await pages.use(task.source, onInput, (page) => render(page, task.output, record, timed));
  });
}

function render(
  { template, inputs }: Page,
  path: string,
  record: ListItem | undefined,
  context: Context,
): Promise<boolean> {
  const { request, listing, stderr, batch, signal, onDependency } = context;
  const name = template.source.name;
  if (template.each && !record && request.action === "render") {
    const hint = `name it with a place for each record, as in {${template.each.item}.slug}.html.sc`;
    throw new TemplateError("with --each, all its records would have one output", { file: name, hint });
  }
  const target = { path, mode: modeFor(template), isProgram: request.action === "emit" };
  const variables = variablesFor(record, listing.data.variables);
  // What `-D` has set wins over the item too.
  for (const name of record && request.defines || []) variables.delete(name), variables.set(name, request.env[name]);
  return filling(target, inputs, record !== undefined, context, async (output) => {
    const { status, line } = await runPage(request, {
      template,
      variables,
      stdin: batch ? "null" : "inherit",
      stdout: output.write,
      stderr,
      signal,
      batch,
      onDependency,
    });
    if (status === 0) return;
    const outcome = request.action === "no-exec"
      ? "has a syntax error"
      : `ended with status ${status}, so ${path === STDOUT ? "its output" : path} is not written`;
    const reason = `${record ? `${record.label}: ` : ""}the template ${outcome}`;
    throw Object.assign(new TemplateError(reason, { file: name, status }), { line });
  });
}

function modeFor({ mode, path }: Template): number | undefined {
  if (mode !== "source") return mode;
  if (path === undefined) throw usageError("--mode=source needs a template that is a file");
  return modeOf(stat(path)) & 0o777;
}

async function copy(source: string, target: Target, context: Context): Promise<boolean> {
  context.onInput?.(source);
  let file: Deno.FsFile | undefined;
  try {
    const info = (file = Deno.openSync(systemPath(source))).statSync();
    // An output that is a link to its own source is up to date.
    if (identityAt(target.path) === identityOf(info)) return false;
    return await filling(target, [], false, context, async (output) => {
      let parts = 0;
      for (const chunk of chunksOfFile(file!, info.size)) {
        await output.write(chunk);
        if (++parts % PARTS_AT_ONCE === 0) await delay(0);
        context.signal.throwIfAborted();
      }
    });
  } catch (error) {
    throw fileError("read it", error, source);
  } finally {
    file?.close();
  }
}

/** Lets `fill` write an output, and commits that unless it throws. */
async function filling(
  target: Target,
  inputs: string[],
  isRecord: boolean,
  context: Context,
  fill: (output: Output) => Promise<void>,
): Promise<boolean> {
  const output = await openOutput(target, inputs, isRecord || context.request.kind === "folder", context);
  try {
    await fill(output);
    context.signal.throwIfAborted();
    return await output.commit();
  } finally {
    output.close();
  }
}

async function openOutput(target: Target, inputs: string[], isOneOfMany: boolean, context: Context): Promise<Output> {
  const { request, listing: { places }, show, signal, stdout, stderr, turn } = context;
  const { path } = target;
  if (request.action === "no-exec") return { write: () => {}, commit: () => false, close: () => {} };
  if (path === STDOUT) return openHeld((bytes) => unlessAborted(Promise.resolve(stdout(bytes)), signal), turn);
  if (STDERR_NAMES.includes(path) && !request.check) {
    return request.action === "emit" ? openHeld(stderr) : { write: stderr, commit: () => true, close: () => {} };
  }
  if (places.made.has(dirname(path))) return new Replacement(target, { vacant: true });
  const old = await places.check(path, inputs);
  if (request.check) return openComparison(target, old, show);
  if (old && !old.isFile) return await openDevice(path, request.action !== "emit", signal);
  // The template does not run if its output has nowhere to go.
  if (!old && isOneOfMany) await places.makeFolder(path);
  else if (!old && !infoAt(dirname(path))) {
    throw new TemplateError(`cannot write it: there is no folder ${dirname(path)}`, { file: path });
  }
  return new Replacement(target, { durable: !isOneOfMany });
}
