/** Runs a template. */

import { once } from "../system/cache.ts";
import { environment, granted } from "../system/grants.ts";
import { STATUS } from "../system/error.ts";
import { blockFailure, whereIs } from "../languages/common.ts";
import type { Plan } from "../languages/language.ts";
import { lostInShell } from "../run/spawn.ts";
import { hasTagCode } from "../languages/plan.ts";
import { argvOf, commandFor, TYPESCRIPT } from "../load/interpreters.ts";
import { chunksOf, expand, type Passage } from "../load/expand.ts";
import { concat, encode } from "../system/text.ts";
import { type Outcome, withRunner } from "./outcome.ts";
import type { Forking } from "./batch.ts";
import { type Choice, choosePrograms } from "./choose.ts";
import { type Job, prepared } from "./job.ts";
import type { Program } from "./programs.ts";
import type { Runner } from "./runner.ts";
import { abortError, unlessAborted } from "../run/stop.ts";
import type { PageWorker } from "../run/workers/worker.ts";

/** Ranges of text that are shorter than this, on average, are gathered into one write. */
const SHORT = 4096;

const typescriptModule = once(() => import("./typescript/execute.ts"));

/** Throws if the template could not be run or was stopped. A template that fails by itself gives its status. */
export async function execute(given: Job): Promise<Outcome> {
  const job = prepared(given);
  const { template, signal } = job;
  try {
    signal?.throwIfAborted();
    const choice = choosePrograms(job);
    if (template.active.length === 0) return await runBlocks(job, choice, undefined);
    const { tags } = choice;
    if (tags?.flavour === TYPESCRIPT && hasTagCode(template)) {
      return await (await typescriptModule()).executeTypeScript(job, choice);
    }
    job.lossWarnings?.forEach((warning) => job.warn(warning));
    if (!tags || tags.flavour === TYPESCRIPT) {
      return await withRunner(job, choice, (runner) => runBlocks(job, choice, runner));
    }
    const run = (worker?: PageWorker): Promise<Outcome> => runTags(job, choice, tags, worker);
    const forking = forkingFor(job, choice);
    return await (job.batch && forking ? job.batch.withForkingWorker(forking, job.signal, run) : run());
  } catch (error) {
    throw signal?.aborted ? abortError(signal, template.source.name) : error;
  }
}

function runTags(job: Job, choice: Choice, tags: Program, worker: PageWorker | undefined): Promise<Outcome> {
  const { template, args } = job;
  const { plan } = choice;
  if (worker) plan.preloaded = job.shared;
  if (template.language === "shell" && plan.calls.size > 0) restoreVariables(plan, lostInShell(job.env));
  return withRunner(job, choice, async (runner) => {
    const path = await runner.addProgram(false);
    if (worker) return { status: await runner.run(tags, [], { argv: [path, ...args] }, worker) };
    const flags = mayHaveFlags(job, plan) ? template.interpreter.slice(1) : plan.language.flags ?? [];
    const command = commandFor(tags.word, flags, "");
    return { status: await runner.run(tags, argvOf(command, path, args).slice(1)) };
  });
}

/** Has env(1) give each named block the variables that its shell drops. In a block's words, `{}` is its file. */
function restoreVariables({ calls }: Plan, lost: string[]): void {
  const entries = lost.filter((entry) => !entry.includes("{}"));
  for (const { command } of entries.length > 0 ? calls.values() : []) {
    if (command && !command.words[0].includes("=")) command.words.unshift("/usr/bin/env", "--", ...entries);
  }
}

/** Without an interpreter for tags, tpl writes the text itself and starts each block. */
async function runBlocks(job: Job, { plan, programs }: Choice, runner: Runner | undefined): Promise<Outcome> {
  let first: Outcome | undefined;
  let stdin = job.stdin;
  for (const piece of expand(job.template)) {
    if (piece.kind === "passage") await writeText(piece, job);
    if (piece.kind !== "block" || !runner) continue;
    const { file, command } = plan.calls.get(piece)!;
    const [word, ...args] = argvOf(command!, runner.pathOf(file), job.args);
    const status = await runner.run(programs.get(word)!, args, { stdin });
    if (typeof stdin !== "string") stdin = "null";
    if (status === STATUS.closedPipe && job.sharesStdout) return { status };
    if (status === 0) continue;
    await runner.writeError(encode(`tpl: ${whereIs(piece)}: ${blockFailure(piece)} ${status}\n`));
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

/** The worker that could fork for the job's page, if any could. */
function forkingFor(job: Job, { plan, tags }: Choice): Forking | undefined {
  const { shared, stdin } = job;
  const { language } = plan;
  // A worker's pages have no input. The user's flags could change how a program is run, as `perl -n` does.
  if (!shared || !tags || !language.worker || stdin !== "null" || mayHaveFlags(job, plan)) return undefined;
  return { language, argv: [...tags.start, ...language.flags ?? []], shared };
}

/** Whether the user gives the interpreter flags. A variable that Deno does not let us read may hold some. */
function mayHaveFlags({ template, env }: Job, { language: { flagsVariable: variable } }: Plan): boolean {
  if (template.interpreter.length > 1) return true;
  return variable !== undefined &&
    Boolean(env[variable] || environment(variable) || !granted({ name: "env", variable }));
}
