/** A template with all that a run of it is given. */

import { isIdentifier, type Variables } from "../data/value.ts";
import { usageError } from "../error.ts";
import type { IncludeCache } from "../load/includes.ts";
import type { Template } from "../load/template.ts";
import type { Input, Launch, Sink } from "./process.ts";
import type { Program } from "./programs.ts";

/** What a template is given, whether it is run or printed as a program. */
export interface Inputs {
  template: Template;
  args: readonly string[];
  variables: Variables;
  /** Added to the environment. */
  env: Readonly<Record<string, string>>;
  cwd?: string;
}

export interface Job extends Inputs {
  /** Replaces the default list of interpreters. */
  allowRun?: readonly string[];
  stdin: Input;
  stdout: Sink;
  /** Processes write straight to tpl's own standard output, and `stdout` takes only what tpl writes itself. */
  sharesStdout?: boolean;
  stderr: Sink;
  signal?: AbortSignal;
  /** The executables for `$TPL` and `$SHELLCAT`, if tpl is one. */
  self?: { TPL: string; SHELLCAT: string };
  batch?: Batch;
}

/** What the jobs of one folder share, because making it anew would take longer than a small page does. */
export interface Batch {
  /** Starts any process: the system's shell on a file, one that a subshell could stand in for, or some other. */
  launch(launch: Launch, kind: "shell" | "subshell" | "other"): Promise<number>;
  /** The programs found for each list of names. */
  programs: Map<string, Map<string, Program>>;
  includes: IncludeCache;
  /** Temporary folders that are free to be used again. */
  spares: string[];
}

/** Checks what must go to a process, and makes variables of an esh template's arguments. */
export function settled<T extends Inputs>(inputs: T): T {
  const { template, args, env } = inputs;
  if ([...args, ...Object.entries(env).flat()].some((text) => text.includes("\0"))) {
    throw usageError("an argument or an environment variable cannot hold a NUL character");
  }
  if (template.syntax !== "esh") return inputs;
  const variables = new Map(inputs.variables);
  for (const arg of args) {
    const equals = arg.indexOf("=");
    const name = arg.slice(0, Math.max(0, equals));
    if (!isIdentifier(name)) throw usageError(`the arguments of an esh template are name=value; not '${arg}'`);
    variables.set(name, arg.slice(equals + 1));
  }
  return { ...inputs, args: [], variables };
}

/** The environment variables that name tpl itself. Each is set only if it is unset. */
export function selfNames({ syntax }: Template): ("TPL" | "SHELLCAT" | "ESH")[] {
  return syntax === "esh" ? ["TPL", "SHELLCAT", "ESH"] : ["TPL", "SHELLCAT"];
}
