/** The command. Modules that a plain render does not need are loaded late, to keep its start quick. */

import { STATUS, usageError } from "../engine/error.ts";
import { ownTool } from "./identity.ts";
import { loadPage, loadVariables, readsStdin, runPage } from "./page.ts";
import { reportOf, statusOf } from "./report.ts";
import { readRequest, type Request } from "./request.ts";
import { dieOfInterrupt, onSignals, withTimeout } from "./stopping.ts";
import { print, relay, warn, writeAll } from "./streams.ts";

const STDOUT_NAMES = ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];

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
    if (typeof request !== "string") return await serve(request);
    print((await import("./help.ts")).answer(request));
    return 0;
  } catch (error) {
    warn(reportOf(error));
    return statusOf(error);
  }
}

async function serve(request: Request): Promise<number> {
  const { output, outDir, watch, check, dataFiles, operands } = request;
  if ([operands[0], ...dataFiles].filter(readsStdin).length > 1) {
    throw usageError("standard input can be read only once");
  }
  if (outDir === undefined && (output === undefined || STDOUT_NAMES.includes(output))) {
    if (watch || check) throw usageError(`--${watch ? "watch" : "check"} needs a file, not standard output`);
    return await toStandardOutput(request);
  }
  if (watch) return await (await import("./files/watch.ts")).watch(request);
  const { buildFile, buildFolder } = await import("./files/build.ts");
  return await (outDir === undefined ? buildFile : buildFolder)(request);
}

async function toStandardOutput(request: Request): Promise<number> {
  const [path, ...args] = request.operands;
  const variables = await loadVariables(request);
  const template = await loadPage(request, path);
  const { status } = await withTimeout(
    request.timeout,
    template.source.name,
    onSignals(),
    (signal) =>
      runPage(request, {
        template,
        args,
        variables,
        stdin: "inherit",
        stdout: request.action === "emit" ? print : (bytes) => writeAll(Deno.stdout, bytes),
        sharesStdout: true,
        stderr: relay,
        signal,
      }),
  );
  return status;
}
