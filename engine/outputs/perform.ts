/** Does one task: renders or copies a source into its output. */

import { dataBy } from "../data/edit.ts";
import { fileError, TemplateError, usageError } from "../system/error.ts";
import { identityAt, identityOf, infoOf, stat, systemPath } from "../system/files.ts";
import { droppedShebangWarning } from "../load/advice/first_line.ts";
import type { Template } from "../load/template.ts";
import { dirname } from "../system/paths.ts";
import type { Outcome } from "../render/outcome.ts";
import { renderTemplate } from "../render/render.ts";
import { delay, unlessAborted, withTimeout } from "../run/stop.ts";
import { TemplateWarning } from "../system/warning.ts";
import { openComparison } from "./write/compare.ts";
import {
  chunksOfFile,
  infoAt,
  modeOf,
  openDevice,
  type Output,
  passingTo,
  STDERR_NAMES,
  type Target,
} from "./write/output.ts";
import { openHeld } from "./write/buffered.ts";
import type { Page } from "./templates.ts";
import { Replacement } from "./write/replace.ts";
import type { Change, TaskContext } from "./task.ts";
import { type BuildRequest, recordOf, STDOUT, type Task, variablesFor, withDefines } from "./request.ts";

/** While copying, signals are looked at after this many parts. */
const PARTS_AT_ONCE = 64;

/** A template has run to its end, with a status other than 0. */
export class TemplateFailure extends TemplateError {
  readonly outcome: Outcome;

  constructor(reason: string, file: string, outcome: Outcome) {
    super(reason, { file, status: outcome.status });
    this.outcome = outcome;
    // The interpreter's own message has named the line, so this one does not repeat it.
    Object.assign(this, { line: outcome.line });
  }
}

/** If it throws, the output is as it was. */
export async function perform(task: Task, context: TaskContext): Promise<Change> {
  const { request, pages, onInput } = context;
  if (task.kind === "refused") throw task.error;
  if (task.kind === "copy") return await copy(task.source, { path: task.output, mode: task.mode }, context);
  if (task.kind === "remove") return remove(task.output, context);
  if (task.kind === "page") return await pages.use(task.source, onInput, checkPage);
  const record = recordOf(task);
  const name = record ? `${task.source}: ${record.label}` : task.source;
  return await withTimeout(request.timeout, name, context.signal, async (signal) => {
    const timed = { ...context, signal };
    if (task.kind === "render") return await pages.use(task.source, onInput, (page) => renderPage(page, task, timed));
    const { rewriteRegions } = await import("./regions/in_place.ts");
    return changeOf(await rewriteRegions(task.source, timed), request);
  });
}

function checkPage({ template }: Page): Change {
  if (template.each) throw new TemplateError("--each and --cgi cannot go together", { file: template.source.name });
  return "unchanged";
}

function changeOf(wasStale: boolean, { check }: BuildRequest): Change {
  if (!wasStale) return "unchanged";
  return check ? "stale" : "written";
}

function remove(path: string, { request, pruner, show }: TaskContext): Change {
  if (!request.check) return pruner?.remove(path) ? "removed" : "unchanged";
  show(`File ${path} is no longer built, and would be removed\n`);
  return "stale";
}

function renderPage({ template, inputs }: Page, task: Task, context: TaskContext): Promise<Change> {
  const { request, listing, stderr, batch, signal, onDependency } = context;
  const record = recordOf(task);
  const name = template.source.name;
  if (template.each && !record && request.action === "render") {
    const hint = `name it with a place for each record, as in {${template.each.item}.slug}.html.sc`;
    throw new TemplateError("with --each, all its records would have one output", { file: name, hint });
  }
  const droppedShebang = task.output !== STDOUT && request.action === "render" && droppedShebangWarning(template);
  if (droppedShebang) request.warn(droppedShebang);
  const mode = task.output === STDOUT ? undefined : modeFor(template);
  const target = { path: task.output, mode, isProgram: request.action === "emit", mayBeOmitted: template.omitEmpty };
  // What `-D` has set wins over the item too.
  const variables = withDefines(variablesFor(task, listing.data.variables), request);
  return filling(target, inputs, record !== undefined, context, async (output) => {
    const stdin = batch ? "null" : "inherit";
    const records = record && dataBy(listing.data.variables, template.each!.list);
    const shared = record?.others ?? listing.data.variables;
    const wiring = { stdin, stdout: output.write, stderr, signal, batch, shared, records, onDependency } as const;
    const outcome = await renderTemplate(template, variables, request, { ...wiring, recordKey: record?.key });
    signal.throwIfAborted();
    if (outcome.status !== 0) throw new TemplateFailure(failureOf(task, outcome.status, request), name, outcome);
    if (!outcome.isOmitted) return "filled";
    omit(task.output, outcome, context);
    return "omitted";
  });
}

function failureOf(task: Task, status: number, { action, isPrinted }: BuildRequest): string {
  const record = recordOf(task);
  const subject = record ? `${record.label}: the template` : "the template";
  if (action === "no-exec") return `${subject} has a syntax error`;
  if (isPrinted) return `${subject} ended with status ${status}, so nothing is written`;
  const output = task.output === STDOUT ? "its output" : task.output;
  return `${subject} ended with status ${status}, so ${output} is not written`;
}

function modeFor({ mode, path }: Template): number | undefined {
  if (mode !== "source") return mode;
  if (path === undefined) throw usageError("--mode=source needs a template that is a file");
  return modeOf(stat(path)) & 0o777;
}

async function copy(source: string, target: Target, context: TaskContext): Promise<Change> {
  context.onInput?.(source);
  try {
    using file = Deno.openSync(systemPath(source));
    const info = file.statSync();
    // An output that is a link to its own source is up to date.
    if (!context.stream && identityAt(target.path) === identityOf(info)) {
      context.pruner?.disown(target.path);
      return "unchanged";
    }
    return await filling(target, [], false, context, async (output) => {
      let parts = 0;
      for (const chunk of chunksOfFile(file, info.size)) {
        await output.write(chunk);
        if (++parts % PARTS_AT_ONCE === 0) await delay(0);
        context.signal.throwIfAborted();
      }
      return "filled";
    });
  } catch (error) {
    throw fileError("read it", error, source);
  }
}

/** Lets `fill` write an output, and commits that unless it throws or omits it. */
async function filling(
  target: Target,
  inputs: string[],
  isRecord: boolean,
  context: TaskContext,
  fill: (output: Pick<Output, "write">) => Promise<"filled" | "omitted">,
): Promise<Change> {
  using opened = await openOutput(target, inputs, isRecord || context.request.kind === "folder", context);
  const output = context.pruner?.listed(target.path, opened) ?? opened;
  const result = await fill(output);
  context.signal.throwIfAborted();
  return result === "omitted" ? result : changeOf(await output.commit(), context.request);
}

/** What becomes of the old file of an output that is omitted. */
function omit(path: string, { failedTag }: Outcome, { request, pruner }: TaskContext): void {
  if (failedTag) pruner?.spare(path);
  else pruner?.omit(path);
  if ((pruner && !failedTag) || path === STDOUT || request.isPrinted || !infoOf(path)?.isFile) return;
  if (failedTag) {
    const reason = `this tag ended with status ${failedTag.status} and the output is empty, so --prune leaves ${path}`;
    request.warn(new TemplateWarning(reason, { ...failedTag, hint: "if that is expected, end the tag with || true" }));
  } else {
    const hint = "remove it yourself; from then on, --prune LIST can remove the outputs that tpl no longer makes";
    request.warn(new TemplateWarning("its template writes nothing now, but this old file stays", { file: path, hint }));
  }
}

async function openOutput(
  target: Target,
  inputs: string[],
  isOneOfMany: boolean,
  context: TaskContext,
): Promise<Output> {
  const { request, listing: { places }, show, signal, stdout, stderr, turn } = context;
  const { path } = target;
  if (request.action === "no-exec") return passingTo(() => {}, false);
  if (context.stream) return context.stream.open(path);
  if (path === STDOUT && request.streamsRecords) return passingTo(stdout);
  if (path === STDOUT) return openHeld((bytes) => unlessAborted(Promise.resolve(stdout(bytes)), signal), turn);
  if (STDERR_NAMES.includes(path) && !request.check) {
    return request.action === "emit" ? openHeld(stderr) : passingTo(stderr);
  }
  if (places.made.has(dirname(path))) return new Replacement(target, { vacant: true });
  const old = await places.check(path, inputs);
  if (request.check) return openComparison(target, old, show);
  if (old && !old.isFile) return await openDevice(path, request.action !== "emit", signal);
  if (!old && isOneOfMany && (target.mayBeOmitted || context.pruner)) {
    return new Replacement(target, { makeFolder: () => places.makeFolder(path) });
  }
  // The template does not run if its output has nowhere to go.
  if (!old && isOneOfMany) places.makeFolder(path);
  else if (!old && !infoAt(dirname(path))) {
    throw new TemplateError(`cannot write it: there is no folder ${dirname(path)}`, { file: path });
  }
  return new Replacement(target, { durable: !isOneOfMany });
}
