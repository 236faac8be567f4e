/** What a task is done with, and how a build tells its caller about each. */

import type { Sink } from "../run/process.ts";
import type { BuildRequest, Task } from "./request.ts";
import type { Batch } from "../render/batch.ts";
import type { Listing } from "./plan/listing.ts";
import type { Pages } from "./templates.ts";
import type { Pruner } from "./prune/prune.ts";
import type { FolderStream } from "./write/folder_stream.ts";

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

export interface TaskContext {
  request: BuildRequest;
  listing: Listing;
  pages: Pages;
  signal: AbortSignal;
  stdout: Sink;
  stderr: Sink;
  /** Takes the diffs of `--check`. */
  show(diff: string): void;
  /** Present with `--prune`. */
  pruner?: Pruner;
  /** Present if the outputs of a folder are printed. */
  stream?: FolderStream;
  /** Absent for a task that runs alone, and so may read standard input. */
  batch?: Batch;
  /** Settles when the tasks before it have written to standard output. */
  turn?: Promise<unknown>;
  /** Told of each file and folder before it is read. */
  onInput?(path: string): void;
  /** Told of each path that the code has put into `TPL_DEPS`. */
  onDependency?(path: string): void;
}
