/** Does one task: renders or copies a source into its output. */

import type { Variables } from "../../engine/data/value.ts";
import { attempt, fileError, TemplateError } from "../../engine/error.ts";
import { granted, MissingGrant } from "../../engine/grants.ts";
import { dirname } from "../../engine/paths.ts";
import type { Sink } from "../../engine/run/process.ts";
import { delay } from "../../engine/run/stop.ts";
import type { Batch } from "../../engine/run/job.ts";
import { loadPage, runPage } from "../page.ts";
import { withGrants } from "../permissions.ts";
import type { Request } from "../request.ts";
import { onSignals, withTimeout } from "../stopping.ts";
import { openComparison } from "./compare.ts";
import { openDevice, STDERR_NAMES, STDERR_OUTPUT } from "./device.ts";
import { checkTarget, chunksOfFile, identityOf, infoAt, type Output, type Target } from "./output.ts";
import { Replacement } from "./replace.ts";
import type { Task } from "./tasks.ts";

/** While copying, signals are looked at after this many parts. */
const PARTS_AT_ONCE = 64;

/** What a task is done with. */
export interface Setting {
  request: Request;
  variables: Variables;
  /** Every source, by its identity. */
  sources?: Map<string, string>;
  /** The folders that this build has made, where nothing can be in the way. */
  newFolders?: Set<string>;
  stderr: Sink;
  /** Takes the diffs of `--check`. */
  show(diff: string): void;
  /** The default aborts when tpl gets a signal. */
  signal?: AbortSignal;
  batch?: Batch;
  onInput?(path: string): void;
}

/** Asks once for what every task will need. */
export function requireGrants(request: Request): Promise<void> {
  const { check, action, outDir, output } = request;
  const writes = !check && action !== "no-exec";
  return withGrants(request, () => {
    const path = outDir ?? dirname(output!);
    const names = writes ? ["read", "write"] as const : ["read"] as const;
    const missing = names.find((name) => !granted({ name, path }));
    if (missing) throw new MissingGrant(`${missing} ${outDir ?? output}`, names.map((name) => ({ name })));
  });
}

/** Gives whether the output was stale. If it throws, the output is as it was. */
export async function build(task: Task, setting: Setting): Promise<boolean> {
  if (task.problem) throw task.problem;
  return await (task.copyMode === undefined ? render : copy)(task, setting);
}

async function render({ source, output: path }: Task, setting: Setting): Promise<boolean> {
  const { request, variables, stderr, batch } = setting;
  const alone = request.outDir === undefined;
  const inputs = [...request.dataFiles];
  const template = await loadPage(request, source, {
    cache: batch?.includes,
    onInput(input): void {
      inputs.push(input);
      setting.onInput?.(input);
    },
  });
  try {
    return await withTimeout(
      request.timeout,
      template.source.name,
      setting.signal ?? onSignals(),
      (signal) =>
        filling({ path }, inputs, { ...setting, signal }, async (output) => {
          const { status } = await runPage(request, {
            template,
            args: alone ? request.operands.slice(1) : [],
            variables,
            stdin: alone && !request.watch ? "inherit" : "null",
            stdout: output.write,
            stderr,
            signal,
            batch,
          });
          if (status === 0) return;
          const outcome = request.action === "no-exec"
            ? "has a syntax error"
            : `ended with status ${status}, so ${path} is not written`;
          throw new TemplateError(`the template ${outcome}`, { file: template.source.name, status });
        }),
    );
  } finally {
    template.close();
  }
}

async function copy({ source, output: path, copyMode: mode }: Task, setting: Setting): Promise<boolean> {
  const { signal = onSignals() } = setting;
  setting.onInput?.(source);
  let file: Deno.FsFile | undefined;
  try {
    const info = (file = Deno.openSync(source)).statSync();
    // An output that is a link to its own source is up to date.
    if (attempt(() => identityOf(Deno.statSync(path))) === identityOf(info)) return false;
    return await filling({ path, mode }, [], { ...setting, signal }, async (output) => {
      let parts = 0;
      for (const chunk of chunksOfFile(file!, info.size)) {
        await output.write(chunk);
        if (++parts % PARTS_AT_ONCE === 0) await delay(0);
        signal.throwIfAborted();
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
  setting: Setting & { signal: AbortSignal },
  fill: (output: Output) => Promise<void>,
): Promise<boolean> {
  const output = await openOutput(target, inputs, setting);
  try {
    await fill(output);
    setting.signal.throwIfAborted();
    return output.commit();
  } finally {
    output.close();
  }
}

async function openOutput(
  target: Target,
  inputs: string[],
  setting: Setting & { signal: AbortSignal },
): Promise<Output> {
  const { request, sources, newFolders, show, signal } = setting;
  if (request.action === "no-exec") return { write: () => {}, commit: () => false, close: () => {} };
  if (STDERR_NAMES.includes(target.path) && !request.check) return STDERR_OUTPUT;
  if (newFolders?.has(dirname(target.path))) return new Replacement(target, { vacant: true });
  const old = checkTarget(target.path, inputs, sources);
  if (request.check) return openComparison(target, old, show);
  if (old && !old.isFile) return await openDevice(target.path, request.action !== "emit", signal);
  if (!old) prepareFolder(target.path, setting);
  return new Replacement(target, { durable: request.outDir === undefined });
}

/** Says before the template runs if its output has nowhere to go. */
function prepareFolder(path: string, { request, newFolders }: Setting): void {
  const folder = dirname(path);
  if (infoAt(folder)) return;
  if (request.outDir === undefined) {
    throw new TemplateError(`cannot write it: there is no folder ${folder}`, { file: path });
  }
  try {
    Deno.mkdirSync(folder, { recursive: true });
    newFolders?.add(folder);
  } catch (error) {
    throw fileError(`make the folder ${folder}`, error, path);
  }
}
