/**
 * The engine's front door for the command: `carryOut` does what a request asks, and the other exports are what it
 * takes to make a request and to print. The library's functions, in `library/`, use the same `renderTemplate` and
 * `buildAll` as this does.
 *
 * A module that a plain render does not need is loaded late, to keep the start quick.
 *
 * @module
 */

import { Dependencies } from "./outputs/watch/dependencies.ts";
import type { Reporter } from "./outputs/task.ts";
import { type CommandRequest, STDOUT } from "./outputs/request.ts";
import { type Loaded, loadOne, refuseMode, toStandardOutput } from "./outputs/to_stdout.ts";

export type { Reporter, TaskReport } from "./outputs/task.ts";
export { type CommandRequest, recordOf, STDOUT, type Task } from "./outputs/request.ts";
export { splitShebangArgument } from "./load/shebang.ts";
export { readsStdin } from "./load/read.ts";
export { withGrantAdvice } from "./render/advice/grants.ts";
export { ownExecutables, ownTool } from "./render/self.ts";
export { dieOfInterrupt, Interrupted } from "./run/stop.ts";
export * from "./syntax/settings.ts";
export { errorText, STATUS, TemplateError, usageError } from "./system/error.ts";
export { environment } from "./system/grants.ts";
export { print, printError, send } from "./system/stdio.ts";
export { ClosedPipe } from "./system/streams.ts";
export { nearest } from "./system/suggest.ts";
export { onceEach, type Warn } from "./system/warning.ts";

/** Gives the exit status, or throws an error that has one. `reporter` hears how a build of many outputs goes. */
export async function carryOut(request: CommandRequest, reporter: Reporter): Promise<number> {
  const read = new Dependencies();
  const isOneTemplate = request.kind === "template" && request.output === STDOUT;
  // In a depfile the template comes first, where Make's `$<` finds it.
  if (request.kind === "template") read.onInput(request.sources[0]);
  let status: number | undefined;
  try {
    if (request.serve) return await (await import("./http/server/serve.ts")).serve(request, request.serve, reporter);
    const work = isOneTemplate ? printTemplate : (await import("./outputs/to_files.ts")).toFiles;
    status = await work(request, read, reporter);
    return status;
  } finally {
    // The outer template depends on these files even if they have a fault, or it would miss the repair.
    read.tellOuter(status !== 0);
  }
}

/** Only the template's first line can tell whether it is a CGI page or has records. */
async function printTemplate(request: CommandRequest, read: Dependencies, reporter: Reporter): Promise<number> {
  const isRun = request.action === "render";
  let loaded: Loaded;
  try {
    loaded = await loadOne(request, read);
  } catch (error) {
    if (isRun) (await import("./http/cgi.ts")).failIfCgi(request);
    throw error;
  }
  const { template, data, pages } = loaded;
  refuseMode(request, template);
  if (isRun && template.cgi) {
    const { answerRequest } = await import("./http/cgi.ts");
    return await answerRequest(request, template, data);
  }
  if (isRun && template.each) {
    const { buildLoaded } = await import("./outputs/to_files.ts");
    return await buildLoaded(request, data, pages, read, reporter);
  }
  return await toStandardOutput(request, loaded, read);
}
