/** What a build is asked to do, and the tasks that it comes to. */

import type { Data, Variables } from "../data/value.ts";
import type { TemplateError } from "../system/error.ts";
import type { Limit } from "../system/limits.ts";
import type { Given } from "../load/template.ts";
import type { Job } from "../render/job.ts";
import type { Source } from "../syntax/source.ts";

/** The output of a task that writes to standard output. */
export const STDOUT = "-";

export interface BuildRequest extends Pick<Job, "env" | "cwd" | "allowRun" | "self" | "warn"> {
  /** One template and its output, the sources of an output folder, or files with regions. */
  kind: "template" | "folder" | "regions";
  sources: readonly string[];
  /** The file, the pattern or the folder. */
  output: string;
  args: readonly string[];
  /** The names in `env` that are variables too. */
  defines?: readonly string[];
  action: "render" | "emit" | "no-exec";
  settings: Given;
  includeDirs: readonly string[];
  exclude: readonly string[];
  keep: readonly string[];
  /** How many at once. 0 is the number of cores. */
  jobs: number;
  check: boolean;
  /** In seconds, for each task. */
  timeout: number | undefined;
  /** Opens a template, and gives its path unless it has none. The default reads the file. */
  open?(path: string, limit: Limit): { source: Source; path: string | undefined };
  /** Does work that may lack a grant. The default lets that fail. */
  guard?<T>(work: () => T | Promise<T>): Promise<T>;
}

/** The variables of a build, and the files and folders that they came from. */
export interface LoadedData {
  variables: Variables;
  inputs: readonly string[];
}

/** One item of a list, for `--each`. */
export interface ListItem {
  /** Which it is, for messages. */
  label: string;
  name: string;
  data: Data;
  /** The variables less the list. */
  others: Variables;
}

export function variablesFor(record: ListItem | undefined, all: Variables): Variables {
  return record ? new Map(record.others).set(record.name, record.data) : all;
}

export type Task =
  & { source: string; output: string }
  & (
    | { kind: "render"; record?: ListItem }
    | { kind: "copy"; mode: number }
    | { kind: "regions" }
    | { kind: "refused"; error: TemplateError }
  );

export function refused(source: string, output: string, error: TemplateError): Task {
  return { kind: "refused", source, output, error };
}

export function guarded<T>(request: BuildRequest, work: () => T | Promise<T>): T | Promise<T> {
  return request.guard ? request.guard(work) : work();
}
