/** Does tasks some at a time. A failure is reported, and stops no other task. */

import { Batch } from "../render/batch.ts";
import { Semaphore } from "../run/semaphore.ts";
import { ClosedPipe } from "../system/streams.ts";
import type { Pages } from "./templates.ts";
import { perform } from "./perform.ts";
import type { Reporter, TaskContext, TaskResult } from "./task.ts";
import { type BuildRequest, STDOUT, type Task } from "./request.ts";

export type Assignment = Pick<TaskContext, "listing" | "signal" | "pruner" | "stream" | "onInput" | "onDependency">;

export class Builder {
  #request: BuildRequest;
  #pages: Pages;
  #reporter: Reporter;
  #atOnce: number;
  #tasks: Semaphore;
  #batch: Batch;
  #lastToPrint: Promise<unknown> | undefined;
  /** Aborts when the outputs go to a pipe that nobody reads any more. */
  #stdoutClosed = new AbortController();

  constructor(request: BuildRequest, pages: Pages, reporter: Reporter) {
    const jobs = request.jobs ?? navigator.hardwareConcurrency;
    this.#request = request;
    this.#pages = pages;
    this.#reporter = reporter;
    // One more page is made ready while the others run, unless its wait would count against a timeout or change an order.
    this.#atOnce = jobs > 1 && request.timeout === undefined ? jobs + 1 : jobs;
    this.#tasks = new Semaphore(this.#atOnce);
    this.#batch = new Batch(request, jobs);
  }

  /** Does the tasks, and gives the outcomes that they had. Once the signal aborts, it gives up and throws. */
  async doAll(tasks: readonly Task[], assignment: Assignment): Promise<Set<TaskResult["outcome"]>> {
    const signal = AbortSignal.any([assignment.signal, this.#stdoutClosed.signal]);
    const stoppable = { ...assignment, signal };
    const outcomes = new Set<TaskResult["outcome"]>();
    const queue = tasks.values();
    const work = async (): Promise<void> => {
      for (const task of queue) {
        if (signal.aborted) return;
        const { outcome } = await this.#do(task, stoppable);
        outcomes.add(outcome);
      }
    };
    this.#reporter.expect?.(tasks.length);
    await Promise.all(Array.from({ length: Math.min(tasks.length, this.#atOnce) }, work));
    signal.throwIfAborted();
    return outcomes;
  }

  /** Does one more task when its turn comes. It never rejects. */
  add(task: Task, assignment: Assignment): Promise<TaskResult> {
    this.#reporter.expect?.(1);
    return this.#tasks.run(() => this.#do(task, assignment));
  }

  close(): Promise<void> {
    return this.#batch.close();
  }

  #do(task: Task, assignment: Assignment): Promise<TaskResult> {
    const { stdout, stderr, end } = this.#reporter.start(task);
    const turn = this.#lastToPrint;
    const context: TaskContext = {
      ...assignment,
      request: this.#request,
      pages: this.#pages,
      batch: this.#batch,
      stdout,
      stderr,
      show: (diff) => this.#reporter.showDiff?.(diff, task),
      turn,
    };
    const done = this.#resultOf(task, context).then((result) => {
      end(result);
      return result;
    });
    if (task.output !== STDOUT) return done;
    // A record that fails early must not let the next one overtake those before it.
    const doneInTurn = Promise.resolve(turn).then(() => done);
    this.#lastToPrint = doneInTurn;
    return doneInTurn;
  }

  async #resultOf(task: Task, context: TaskContext): Promise<TaskResult> {
    try {
      context.signal.throwIfAborted();
      return { outcome: await perform(task, context) };
    } catch (error) {
      if (context.signal.aborted) return { outcome: "aborted" };
      if (!(error instanceof ClosedPipe)) return { outcome: "failed", error };
      // The reader has had all that it wants.
      if (task.output === STDOUT) this.#stdoutClosed.abort(error);
      return { outcome: "written" };
    }
  }
}
