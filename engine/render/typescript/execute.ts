/** Runs a `typescript` template: in the caller's own runtime for the library, and otherwise in a process of tpl. */

import { plainOf } from "../../data/plain.ts";
import { Post } from "../../data/post.ts";
import { type Data, isContainer, literal } from "../../data/value.ts";
import { JAVASCRIPT_NOTATION } from "../../languages/javascript/variables.ts";
import type { Launch } from "../../run/process.ts";
import { unlessAborted } from "../../run/stop.ts";
import type { WorkerKind } from "../../run/workers/pool.ts";
import type { Markdown } from "../../syntax/settings.ts";
import { print } from "../../system/stdio.ts";
import { encode } from "../../system/text.ts";
import type { Choice } from "../choose.ts";
import type { Job } from "../job.ts";
import { noRuntimeError } from "../programs.ts";
import { type Outcome, withRunner } from "../outcome.ts";
import { unitOf } from "./compile.ts";
import { lazyCopy, type PageVariables } from "./page_data.ts";
import type { PageRequest } from "./protocol.ts";
import { hasImports, type Unit } from "./unit.ts";
import { TypeScriptWorker } from "./worker.ts";

/** A value with a longer expression than this is sent to a worker once, and not with each page. */
const LARGE = 2 ** 12;

interface Expression {
  id: number;
  text: string;
  markdown: Set<Markdown>;
}

const expressions = new WeakMap<object, Expression>();
let expressionCount = 0;
let workerKind: WorkerKind<TypeScriptWorker> | undefined;

export async function executeTypeScript(job: Job, choice: Choice): Promise<Outcome> {
  const { start } = choice.tags!;
  if (job.live || start.length === 0) return await runInProcess(job, choice);
  // A worker has no input to give to a page.
  if (!job.batch || job.stdin !== "null") return await runInChild(job, choice, undefined);
  workerKind ??= { argv: start, create: (mark, surroundings) => new TypeScriptWorker(start, mark, surroundings) };
  return await job.batch.withWorker(workerKind, job.signal, (worker) => runInChild(job, choice, worker));
}

async function runInChild(job: Job, choice: Choice, worker: TypeScriptWorker | undefined): Promise<Outcome> {
  const unit = await unitOf(job, choice);
  const { plan, tags } = choice;
  plan.omitsDataFile = job.batch !== undefined && plan.calls.size === 0 && !unit.code.includes("TPL_DATA");
  return await withRunner(job, choice, async (runner) => {
    const page = { unit, args: job.args, env: runner.env, folder: runner.folder, ...dataOf(job, unit) };
    const starter = worker && { run: (launch: Launch) => worker.runPage(launch, page) };
    const args = worker ? [] : ["--page", runner.addFile("page.json", JSON.stringify(page))];
    return { status: await runner.run(tags!, args, {}, starter) };
  });
}

function dataOf({ variables, shared, batch }: Job, unit: Unit): Pick<PageRequest, "variables" | "large" | "markdown"> {
  const needsAll = hasImports(unit) || unit.words.includes("vars") || unit.keywords.includes("eval");
  const sent: PageVariables = [];
  const large: PageRequest["large"] = [];
  let markdown = new Set<Markdown>();
  for (const [name, data] of variables) {
    if (!needsAll && !unit.words.includes(name)) continue;
    const isShared = batch !== undefined && isContainer(data) && (!shared || shared.get(name) === data);
    const expression = (isShared && expressions.get(data)) || expressionOf(data);
    const isLarge = isShared && expression.text.length > LARGE;
    if (isShared) expressions.set(data, expression);
    if (isLarge) large.push([expression.id, expression.text]);
    sent.push([name, isLarge ? expression.id : expression.text]);
    markdown = markdown.union(expression.markdown);
  }
  return { variables: sent, large, markdown: [...markdown] };
}

/** A post is left for the page to convert, which it does only if it reads the `html`. */
function expressionOf(whole: Data): Expression {
  const markdown = new Set<Markdown>();
  function textOf(data: Data): string {
    if (!isContainer(data)) return literal(data, JAVASCRIPT_NOTATION);
    if (Array.isArray(data)) return `[${data.map(textOf)}]`;
    if (!(data instanceof Post)) {
      return `{${Array.from(data, ([key, item]) => `${JAVASCRIPT_NOTATION.key!(key)}:${textOf(item)}`)}}`;
    }
    markdown.add(data.markdown);
    return `post(${textOf(data.unconverted())},"${data.markdown}")`;
  }
  return { id: ++expressionCount, text: textOf(whole), markdown };
}

/** The record of `--each`, as the caller has given it. */
function recordOf({ template: { each }, live, recordKey }: Job): object[] {
  if (!each || !live || recordKey === undefined) return [];
  let value: unknown = live.find((layer) => each.list[0] in layer);
  for (const key of [...each.list, recordKey]) value = (value as Record<string, unknown> | undefined)?.[key];
  return value === undefined ? [] : [{ [each.item]: value, ...each.key && { [each.key]: recordKey } }];
}

async function runInProcess(job: Job, choice: Choice): Promise<Outcome> {
  const { live, variables, stdout, signal } = job;
  const { callableOf, nativeLoader, SharedHost } = await import("./in_process.ts");
  const unit = await unitOf(job, choice);
  if (!live) {
    // What a module prints would go to tpl's own output.
    if (hasImports(unit) && !job.sharesStdout) throw noRuntimeError();
    Error.stackTraceLimit = 30;
  }
  for (const warning of await choice.plan.language.warnings(choice.plan, job.env)) job.warn(warning);
  const own = plainOf(new Map(variables.entries().filter(([name]) => !live?.some((layer) => name in layer)))) as object;
  const layers = [...recordOf(job), ...live ?? []];
  // The pages of a build may change their data, which the next must not see.
  const host = new SharedHost([...job.batch ? layers.map(lazyCopy) : layers, own], {
    ...job,
    loader: nativeLoader(),
  });
  const callable = await callableOf(unit);
  const run = callable.start(host);

  let written: Promise<void> = Promise.resolve();
  function flush(): void {
    const bytes = encode(run.out);
    run.out = "";
    if (bytes.length > 0) written = written.then(() => stdout(bytes));
    written.catch(() => {});
  }
  let isFlushDue = false;
  host.onText = (): void => {
    if (job.sharesStdout) {
      print(run.out);
      run.out = "";
    }
    if (signal?.aborted) run.exit(1);
    if (!isFlushDue) queueMicrotask(() => (isFlushDue = false, flush()));
    isFlushDue = true;
  };
  try {
    await unlessAborted(Promise.resolve(callable.call(run)), signal);
  } finally {
    flush();
    await unlessAborted(written, signal);
  }
  return { status: run.status };
}
