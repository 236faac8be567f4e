/** How a run has ended: from its status, the notes that it has left in its folder, and its messages. */

import { DEPS_FILE, FAILURES_FILE, STATUSES_FILE, WARNINGS_FILE } from "../languages/common.ts";
import type { Messages } from "../languages/messages/messages.ts";
import { withDescriptors } from "../run/descriptors.ts";
import { openWorkspace } from "../run/workspace/open.ts";
import { STATUS, TemplateError } from "../system/error.ts";
import { encode } from "../system/text.ts";
import { TemplateWarning } from "../system/warning.ts";
import type { Choice } from "./choose.ts";
import type { Job } from "./job.ts";
import { Runner } from "./runner.ts";

/** A line such as `127 page.sc:4`. The place may be missing. */
const NOTED_FAILURE = /^(\d+) (?:(.*):(\d+))?/;

/** The files in which a program tells tpl how it has gone. */
const NOTES = [FAILURES_FILE, STATUSES_FILE, WARNINGS_FILE];
/** Such a line with the status that a shell gives a command which it cannot find or start. */
const CANNOT_RUN = /^12[67] /;

/** A web page gets its advice at its first request. To look again for each visitor would take a fifth of the time. */
const advisedPages = new WeakSet<Job["template"]>();

/** How a run ended, and where it failed if that is known. */
export interface Outcome {
  status: number;
  file?: string;
  line?: number;
  /** The template has `--omit-empty`, and wrote only white space. */
  isOmitted?: boolean;
  /** Under `--prune`, a shell tag of such a template that has failed with a message. */
  failedTag?: Outcome;
}

/** Gives `work` a runner, and clears its files away whatever happens. */
export function withRunner(job: Job, { plan }: Choice, work: (runner: Runner) => Promise<Outcome>): Promise<Outcome> {
  return withDescriptors(job.signal, async () => {
    if (!advisedPages.has(job.template)) {
      for (const warning of await plan.language.warnings(plan, job.env)) job.warn(warning);
      if (job.template.cgi) advisedPages.add(job.template);
    }
    const workspace = await (job.batch?.folders.open() ?? openWorkspace());
    let runner: Runner | undefined;
    let outcome: Outcome;
    let left: Map<string, string>;
    try {
      outcome = await work(runner = new Runner(job, plan, workspace));
    } catch (error) {
      throw await withAdvice(error, job);
    } finally {
      left = await workspace.close([...NOTES, ...job.onDependency ? [DEPS_FILE] : []]);
      const dependencies = left.get(DEPS_FILE)?.split(/\r?\n/) ?? [];
      for (const path of dependencies) if (path) job.onDependency?.(path);
      const flushed = runner?.messages?.then((messages) => messages.flush(), () => {});
      if (!job.signal?.aborted) await flushed;
    }
    if (left.size === 0 && !runner.messages) return outcome;
    return await concluded(outcome, left, await runner.messages, job);
  });
}

/** tpl may refuse code before its interpreter sees it. */
async function withAdvice(error: unknown, { template }: Job): Promise<unknown> {
  if (!(error instanceof TemplateError) || error.excerpt === undefined) return error;
  const advice = await (await import("../languages/advice/hints.ts")).adviceOnRefusal(template);
  return advice ? Object.assign(error, { hint: `${advice.reason}: ${advice.hint}` }) : error;
}

/** The first failure that a program has noted in a file. A full disk may have left that file empty. */
function firstFailureIn(text: string | undefined): Outcome | undefined {
  if (text === undefined) return undefined;
  const [, status = STATUS.failed, file, line] = NOTED_FAILURE.exec(text) ?? [];
  return { status: Number(status), file, line: line ? Number(line) : undefined };
}

/** The template's own status comes first, then the first failure that it has noted, and then what its shell said. */
async function concluded(
  ended: Outcome,
  left: Map<string, string>,
  messages: Messages | undefined,
  job: Job,
): Promise<Outcome> {
  const noted = firstFailureIn(left.get(FAILURES_FILE));
  const isNoted = noted !== undefined && (ended.status === 0 || ended.status === noted.status);
  let outcome = isNoted ? noted : ended;

  for (const [, file, line, reason, hint] of left.get(WARNINGS_FILE)?.matchAll(/^(.*):(\d+)\t(.*)\t(.*)$/gm) ?? []) {
    job.warn(new TemplateWarning(reason, { file, line: Number(line), hint }));
  }
  const advice = await messages?.advice(outcome.status !== 0);
  if (outcome.status === 0 && messages?.fault) {
    await job.stderr(encode(`tpl: ${job.template.source.name}: ${messages.fault}\n`));
    outcome = { status: STATUS.failed };
  }
  const statuses = left.get(STATUSES_FILE);
  const hasNotes = outcome.status === 0 && statuses !== undefined;
  const isRegion = job.template.watchesStatus === "of a region";
  if (hasNotes && !isRegion && messages) outcome = { ...outcome, failedTag: firstFailureIn(statuses) };
  // A tag such as `grep` may fail quietly without harm, but one that fails with a message would leave a region cut short.
  const failedTag = hasNotes && isRegion && (messages ? firstFailureIn(statuses) : missingCommand(statuses, job));
  if (failedTag) {
    const { file, line, status } = failedTag;
    await job.stderr(encode(`tpl: ${file}:${line}: this tag ended with status ${status}\n`));
    outcome = { ...failedTag, status: STATUS.failed };
  }
  if (advice && outcome.status === 0) job.warn(advice);
  else if (advice) await job.stderr(encode(`${advice}\n`));

  if (isNoted || outcome.status === 0) return outcome;
  const origin = messages?.rewriter.origin;
  return { file: origin?.file, line: origin?.line, ...outcome };
}

/** A tag whose command cannot be run, although nothing has said so. It fails its region only under `--strict`. */
function missingCommand(statuses: string, { template, warn }: Job): Outcome | undefined {
  const missing = firstFailureIn(statuses.split("\n").find((line) => CANNOT_RUN.test(line)));
  if (!missing || template.strict) return missing;
  // The shell's message may be hidden on purpose, as in `tool 2>/dev/null`.
  const reason = `this tag ended with status ${missing.status}, so its command is missing or cannot be run`;
  const hint = "give --strict to keep the region as it is, or end the tag with || true if that is expected";
  warn(new TemplateWarning(reason, { ...missing, hint }));
  return undefined;
}
