/** What a task is done with. */

import type { Batch } from "../render/batch.ts";
import type { Sink } from "../run/process.ts";
import type { Listing } from "./plan/listing.ts";
import type { Pages } from "./templates.ts";
import type { Pruner } from "./prune/prune.ts";
import type { BuildRequest } from "./request.ts";
import type { FolderStream } from "./write/folder_stream.ts";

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
