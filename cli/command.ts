/** The command: reads its arguments, hands the request to the engine, and prints what the engine reports. */

import {
  carryOut,
  ClosedPipe,
  type CommandRequest,
  dieOfInterrupt,
  environment,
  errorText,
  Interrupted,
  onceEach,
  print,
  printError,
  recordOf,
  type Reporter,
  send,
  STATUS,
  STDOUT,
  type Task,
  type TaskReport,
  TemplateError,
  withGrantAdvice,
} from "../engine/api.ts";
import { readArguments } from "./arguments.ts";
import { Progress } from "./progress.ts";
import { WholeLines } from "./whole_lines.ts";

/** Gives the exit status. */
export async function main(args: readonly string[]): Promise<number> {
  // No trace is ever shown, and making one for each missing file costs more than looking for the file.
  Error.stackTraceLimit = 0;
  const status = await respond(args);
  if (status === STATUS.interrupted) await dieOfInterrupt();
  return status;
}

async function respond(args: readonly string[]): Promise<number> {
  const progress = new Progress(printError);
  let request: CommandRequest | undefined;
  try {
    const asked = readArguments(args, onceEach((warning) => progress.say(`${warning}\n`)));
    if (typeof asked === "string") {
      const { answerTo } = await import("./help.ts");
      print(answerTo(asked));
      return 0;
    }
    request = asked;
    const toFiles = request.kind !== "template" || request.output !== STDOUT;
    if (toFiles && Deno.stderr.isTerminal()) await progress.show(request.check ?? false, environment("TERM"));
    return await carryOut(request, reporterFor(request, progress));
  } catch (error) {
    printError(reportOf(error, request));
    return error instanceof TemplateError ? error.status : STATUS.failed;
  }
}

function reporterFor(request: CommandRequest, progress: Progress): Reporter {
  let lastReport = "";

  function start(task: Task): TaskReport {
    const isRecord = recordOf(task) !== undefined;
    const stderr = new WholeLines((lines) => progress.say(lines));
    progress.begin(isRecord ? task.output : task.source);
    return {
      stdout: send,
      stderr: stderr.write,
      end(result): void {
        stderr.flush();
        progress.count(result.outcome);
        if (result.outcome !== "failed") return;
        // A fault of the template itself is the same for all of its records.
        const report = reportOf(result.error, request);
        if (!isRecord || report !== lastReport) progress.say(report);
        lastReport = report;
      },
    };
  }

  return {
    start,
    expect: (count) => progress.expect(count),
    showDiff: (diff) => progress.say(diff, print),
    fail: (error) => progress.say(reportOf(error, request)),
    finish(): void {
      lastReport = "";
      progress.finish();
    },
  };
}

/** The lines to show for an error. A signal or a closed pipe needs none: the user caused it. */
function reportOf(thrown: unknown, request: CommandRequest | undefined): string {
  const error = request ? withGrantAdvice(thrown, request) : thrown;
  return error instanceof ClosedPipe || error instanceof Interrupted ? "" : errorText(error);
}
