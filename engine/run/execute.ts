/** Runs a template. */

import { STATUS } from "../error.ts";
import { argvOf, commandFor } from "../languages/interpreters.ts";
import { blockFailure, whereIs } from "../languages/common.ts";
import { chunksOf, expand, type Passage } from "../load/expand.ts";
import { concat, encode } from "../text.ts";
import { type Cast, castOf } from "./cast.ts";
import { type Job, settled } from "./job.ts";
import { Stage } from "./stage.ts";
import { abortError, unlessAborted } from "./stop.ts";
import { openWorkspace } from "./workspace.ts";

/** Ranges of text that are shorter than this, on average, are gathered into one write. */
const SHORT = 4096;

/** How a run ended, and where it failed if that is known. */
export interface Outcome {
  status: number;
  file?: string;
  line?: number;
}

/** Throws if the template could not be run or was stopped. A template that fails by itself gives its status. */
export async function execute(given: Job): Promise<Outcome> {
  const job = settled(given);
  try {
    job.signal?.throwIfAborted();
    const cast = await castOf(job);
    if (job.template.active.length === 0) return await runBlocks(job, cast, undefined);
    return await staged(job, cast, async (stage) => {
      if (!cast.tags) return await runBlocks(job, cast, stage);
      const flags = [...cast.plan.language.flags?.(job.template) ?? [], ...job.template.shell.slice(1)];
      const command = commandFor(cast.tags.word, flags, "");
      return { status: await stage.run(cast.tags, argvOf(command, stage.addProgram(false), job.args).slice(1)) };
    });
  } catch (error) {
    throw job.signal?.aborted ? abortError(job.signal, job.template.source.name) : error;
  }
}

/** Gives `work` a stage, and clears it away whatever happens. */
export async function staged(job: Job, cast: Cast, work: (stage: Stage) => Promise<Outcome>): Promise<Outcome> {
  const workspace = await openWorkspace(job.batch?.spares);
  let stage: Stage | undefined;
  let outcome: Outcome;
  let failures: string;
  try {
    outcome = await work(stage = new Stage(job, cast.plan, workspace));
  } finally {
    failures = await workspace.close();
    const flushed = stage?.messages.flush();
    if (!job.signal?.aborted) await flushed;
  }
  // The template's own status comes first, then that of the first block that failed.
  const [, status, file, line] = /^(\d+) (?:(.*):(\d+))?/.exec(failures) ?? [];
  if (status && (outcome.status === 0 || outcome.status === Number(status))) {
    return { status: Number(status), file, line: line ? Number(line) : undefined };
  }
  return outcome.status === 0
    ? outcome
    : { file: stage.messages.origin?.file, line: stage.messages.origin?.line, ...outcome };
}

/** Without an interpreter for tags, tpl writes the text itself and starts each block. */
async function runBlocks(job: Job, { plan, programs }: Cast, stage: Stage | undefined): Promise<Outcome> {
  let first: Outcome | undefined;
  let stdin = job.stdin;
  for (const piece of expand(job.template.root)) {
    if (piece.kind === "passage") await writeText(piece, job);
    if (piece.kind !== "block" || !stage) continue;
    const { file, command } = plan.calls.get(piece)!;
    const [word, ...args] = argvOf(command!, stage.pathOf(file), job.args);
    const status = await stage.run(programs.get(word)!, args, { stdin });
    if (typeof stdin !== "string") stdin = "null";
    if (status === STATUS.closedPipe && job.sharesStdout) return { status };
    if (status === 0) continue;
    await stage.messages.write(encode(`tpl: ${whereIs(piece)}: ${blockFailure(piece)} ${status}\n`));
    first ??= { status, file: piece.source.name, line: piece.line };
    if (job.template.strict) break;
  }
  return first ?? { status: 0 };
}

async function writeText(passage: Passage, { stdout, signal }: Job): Promise<void> {
  const gather = passage.spans.length > 1 && passage.size / passage.spans.length < SHORT;
  const chunks = gather ? [concat(Array.from(chunksOf(passage), (chunk) => chunk.slice()))] : chunksOf(passage);
  for (const chunk of chunks) await unlessAborted(Promise.resolve(stdout(chunk)), signal);
}
