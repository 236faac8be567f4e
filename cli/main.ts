/** The command. Modules that a plain render does not need are loaded late, to keep its start quick. */

import { type Page, Pages, runPage } from "../engine/build/page.ts";
import { type LoadedData, STDOUT } from "../engine/build/request.ts";
import { STATUS, usageError } from "../engine/system/error.ts";
import { environment } from "../engine/system/grants.ts";
import { withTimeout } from "../engine/run/stop.ts";
import { readFirstLine } from "../engine/syntax/first_line.ts";
import { ownTool } from "./identity.ts";
import { loadData } from "./inputs.ts";
import { reportOf, statusOf } from "./report.ts";
import { readRequest, type Request } from "./request.ts";
import { dieOfInterrupt, onSignals } from "./stopping.ts";
import { print, relay, send, warn } from "./stdio.ts";

/** Gives the exit status. */
export async function main(args: readonly string[]): Promise<number> {
  // No trace is ever shown, and making one for each missing file costs more than looking for the file.
  Error.stackTraceLimit = 0;
  const status = await respond(args);
  if (status === STATUS.interrupted) await dieOfInterrupt();
  return status;
}

async function respond(args: readonly string[]): Promise<number> {
  try {
    const request = readRequest(args, ownTool());
    if (typeof request === "string") print((await import("./help.ts")).answer(request));
    else if (request.kind === "template" && request.output === STDOUT) return await toStandardOutput(request);
    else return await (await import("./build.ts")).toFiles(request);
    return 0;
  } catch (error) {
    warn(reportOf(error));
    return statusOf(error);
  }
}

async function toStandardOutput(request: Request): Promise<number> {
  const { action, settings, sources: [path] } = request;
  const pages = new Pages(request, false);
  let data: LoadedData, page: Page;
  try {
    data = await loadData(request);
    page = await pages.keep(path);
  } catch (error) {
    if (action === "render") (await import("../engine/cgi/answer.ts")).failIfCgi(request);
    throw error;
  }
  const { template } = page;
  // A template that is executed gives tpl its first line as the command line.
  if (settings.mode !== undefined && settings.mode !== readFirstLine(template.source).settings.mode) {
    throw usageError("--mode needs -o FILE or --out-dir DIR");
  }
  if (action === "render" && template.cgi) {
    return await (await import("../engine/cgi/answer.ts")).answer(request, template, data);
  }
  if (action === "render" && template.each) return await (await import("./build.ts")).build(request, data, pages);

  const named: string[] = [];
  const isNested = environment("TPL_DEPS") !== undefined;
  const { status } = await withTimeout(
    request.timeout,
    template.source.name,
    onSignals(),
    (signal) =>
      runPage(request, {
        template,
        variables: data.variables,
        stdin: "inherit",
        stdout: action === "emit" ? print : send,
        sharesStdout: true,
        stderr: relay,
        signal,
        onDependency: isNested ? (path) => named.push(path) : undefined,
      }),
  );
  if (isNested) (await import("../engine/build/depfile.ts")).tellOuter([...page.inputs, ...data.inputs], named);
  return status;
}
