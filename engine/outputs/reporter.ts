/** How a build tells its caller what it does. */

import type { Sink } from "../run/process.ts";
import type { Task } from "./request.ts";

/** What a task has done to its output. Under `--check`, an output that would change is stale. */
export type Change = "written" | "unchanged" | "stale" | "omitted" | "removed";

export type TaskResult = { outcome: Change | "aborted" } | { outcome: "failed"; error: unknown };

/** Hears how one task goes. */
export interface TaskReport {
  /** Takes the output, if that is standard output. */
  stdout: Sink;
  stderr: Sink;
  end(result: TaskResult): void;
}

/** Hears how a build goes. */
export interface Reporter {
  /** So many more tasks are to be done. */
  expect?(count: number): void;
  start(task: Task): TaskReport;
  /** How `--check` has found a task's output to be stale. */
  showDiff?(diff: string, task: Task): void;
  /** Under `--watch`, a failure that belongs to no task. */
  fail?(error: unknown): void;
  /** No task is left. Under `--watch`, more may come. */
  finish?(): void;
}
