/** Does tasks some at a time. A failure is reported and counted, and stops no other task. */

import { reportOf } from "../report.ts";
import type { Request } from "../request.ts";
import { ClosedPipe } from "../streams.ts";
import { build, type Setting } from "./builder.ts";
import { Progress } from "./progress.ts";
import { Shells } from "./shells.ts";
import type { Task } from "./tasks.ts";

export type Assignment = Pick<Setting, "variables" | "sources" | "onInput"> & { signal: AbortSignal };

export class Crew {
  readonly progress: Progress;
  #request: Request;
  #shells = new Shells();
  #free: number;
  #waiting: (() => void)[] = [];

  constructor(request: Request) {
    this.#request = request;
    this.#free = request.jobs || navigator.hardwareConcurrency;
    this.progress = new Progress(request.check ? "stale" : "written");
  }

  /** Settles when the task has had its turn. It never rejects. */
  async do(task: Task, assignment: Assignment): Promise<void> {
    const { progress } = this;
    progress.total++;
    if (this.#free-- <= 0) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    const stderr = progress.lines();
    try {
      assignment.signal.throwIfAborted();
      progress.starting(task.source);
      const setting = { request: this.#request, stderr: stderr.write, show: progress.show };
      const building = build(task, { ...assignment, ...setting, batch: this.#shells });
      progress.counts[await building.finally(stderr.end) ? "changed" : "unchanged"]++;
    } catch (error) {
      if (assignment.signal.aborted) progress.total--;
      else progress.counts[error instanceof ClosedPipe ? "changed" : "failed"]++;
      if (!assignment.signal.aborted) progress.say(reportOf(error));
    } finally {
      this.#free++;
      this.#waiting.shift()?.();
    }
  }

  close(): Promise<void> {
    return this.#shells.close();
  }
}
