/** Does tasks some at a time. A failure is reported and counted, and stops no other task. */

import type { Batch } from "../../engine/run/job.ts";
import { launchProcess } from "../../engine/run/process.ts";
import { removeFolder } from "../../engine/run/workspace.ts";
import { reportOf } from "../report.ts";
import type { Request } from "../request.ts";
import { ClosedPipe } from "../streams.ts";
import { build, type Setting } from "./builder.ts";
import { Progress } from "./progress.ts";
import { Shells } from "./shells.ts";
import type { Task } from "./tasks.ts";
import { Semaphore as Turns } from "../../engine/run/semaphore.ts";

export type Assignment = Pick<Setting, "variables" | "sources" | "onInput" | "newFolders"> & { signal: AbortSignal };

export class Crew {
  readonly progress: Progress;
  #request: Request;
  #shells = new Shells();
  #tasks: Turns;
  #batch: Batch;

  constructor(request: Request) {
    const jobs = request.jobs || navigator.hardwareConcurrency;
    const processes = new Turns(jobs);
    this.#request = request;
    this.progress = new Progress(request.check ? "stale" : "written");
    // One more page is made ready while the others run, unless its wait would count against a timeout or change an order.
    this.#tasks = new Turns(jobs > 1 && request.timeout === undefined ? jobs + 1 : jobs);
    this.#batch = {
      spares: [],
      programs: new Map(),
      includes: new Map(),
      launch: (launch, kind) =>
        processes.run(() => {
          launch.signal?.throwIfAborted();
          // A timeout ends a process group, so each page then needs its own.
          return !kind || request.timeout !== undefined ? launchProcess(launch) : this.#shells.launch(launch, false);
        }),
    };
  }

  /** Settles when the task has had its turn. It never rejects. */
  do(task: Task, assignment: Assignment): Promise<void> {
    this.progress.total++;
    return this.#tasks.run(() => this.#build(task, assignment));
  }

  close(): Promise<void> {
    this.#batch.spares.splice(0).forEach(removeFolder);
    return this.#shells.close();
  }

  async #build(task: Task, assignment: Assignment): Promise<void> {
    const { progress } = this;
    const stderr = progress.lines();
    try {
      assignment.signal.throwIfAborted();
      progress.starting(task.source);
      const setting = { request: this.#request, stderr: stderr.write, show: progress.show, batch: this.#batch };
      progress.counts[await build(task, { ...assignment, ...setting }).finally(stderr.end) ? "changed" : "unchanged"]++;
    } catch (error) {
      if (assignment.signal.aborted) return void progress.total--;
      progress.counts[error instanceof ClosedPipe ? "changed" : "failed"]++;
      progress.say(reportOf(error));
    }
  }
}
