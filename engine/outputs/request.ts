/** What a build is asked to do, and the tasks that it comes to. */

import type { Layer } from "../data/layers.ts";
import type { Variables } from "../data/value.ts";
import type { Given } from "../load/template.ts";
import type { RenderSettings } from "../render/job.ts";
import type { Address, Markdown, YamlVersion } from "../syntax/settings.ts";
import type { TemplateError } from "../system/error.ts";

/** The output of a task that writes to standard output. */
export const STDOUT = "-";

export interface BuildRequest extends RenderSettings {
  /** One template and its output, the sources of an output folder, or files with regions. */
  kind: "template" | "folder" | "regions";
  sources: readonly string[];
  /** The file, the pattern or the folder. */
  output: string;
  /** These win over the first line of each template. */
  settings: Given;
  /** The names in `env` that are variables too. */
  defines?: readonly string[];
  includeDirs?: readonly string[];
  exclude?: readonly string[];
  keep?: readonly string[];
  /** How many outputs are made at once. The default is the number of cores. */
  jobs?: number;
  /** Write nothing, and tell which outputs are stale. */
  check?: boolean;
  /** The file that lists the outputs of the last build, so that stale ones can be removed. */
  prune?: string;
  /** The folder is served, so a template with `--cgi` is not built. */
  serve?: Address;
  /** In seconds, for each task. */
  timeout?: number;
  /** A record's output goes to standard output as it comes, and not only once the record has succeeded. */
  streamsRecords?: boolean;
  /** The outputs of a folder build are printed, so their paths name nothing on the disk. */
  isPrinted?: boolean;
}

/** What the command can ask for beyond a build. */
export interface CommandRequest extends BuildRequest {
  /** The data options, in order. */
  data: (Layer | { option: "derive"; value: string })[];
  dataEncoding: string | undefined;
  markdown: Markdown | undefined;
  yaml: YamlVersion | undefined;
  /** Each `[NAME=]FILE` of `--schema`. */
  schemas: string[];
  watch: boolean;
  depfile: string | undefined;
}

/** The variables of a build, and the files and folders that they came from. */
export interface LoadedData {
  variables: Variables;
  inputs: readonly string[];
}

/** Hears what is read for a build, for `--watch` and `--depfile`. */
export interface InputListener {
  /** Told of each file and folder before it is read. */
  onInput(path: string): void;
  /** Told of each path that code has put into `TPL_DEPS`. */
  onDependency(path: string): void;
}

/** One item of a list or a map, for `--each`. */
export interface ListItem {
  /** Which it is, for messages. */
  label: string;
  /** Its index or its key. */
  key: string | number;
  /** The item and its key, by their names. */
  own: Variables;
  /** The variables less the list. All the items have the same map here. */
  others: Variables;
}

export type Task =
  & { source: string; output: string }
  & (
    | { kind: "render"; record?: ListItem }
    | { kind: "copy"; mode: number }
    | { kind: "regions" }
    // A page that runs for each request is only loaded, so that its faults show.
    | { kind: "page" }
    | { kind: "remove" }
    | { kind: "refused"; error: TemplateError }
  );

export function refused(source: string, output: string, error: TemplateError): Task {
  return { kind: "refused", source, output, error };
}

export function recordOf(task: Task): ListItem | undefined {
  return task.kind === "render" ? task.record : undefined;
}

/** The variables that a task's template gets. */
export function variablesFor(task: Task, all: Variables): Variables {
  const record = recordOf(task);
  return record ? new Map([...record.others, ...record.own]) : all;
}

/** A file that happens to be called `-` is not standard output. */
export function fileOutput(path: string): string {
  return path === STDOUT ? `./${path}` : path;
}

/** In a shell, `db` may give `db_port` too. So what `-D` sets comes last, where it wins. */
export function withDefines(variables: Variables, { defines = [], env }: BuildRequest): Variables {
  if (defines.length === 0) return variables;
  const others = variables.entries().filter(([name]) => !defines.includes(name));
  return new Map([...others, ...defines.map((name) => [name, env[name]] as const)]);
}
