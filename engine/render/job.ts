/** A template with all that a run of it is given. */

import { isIdentifier, type Variables } from "../data/value.ts";
import { usageError } from "../system/error.ts";
import type { Warn } from "../system/warning.ts";
import type { Template } from "../load/template.ts";
import type { Input, Launch, Sink } from "../run/process.ts";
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
  warn: Warn;
  signal?: AbortSignal;
  /** The executables for `$TPL` and `$SHELLCAT`, if tpl is one. */
  self?: { TPL: string; SHELLCAT: string };
  batch?: Batch;
  /** Told of each path that the template's code has put into `TPL_DEPS`. */
  onDependency?: (path: string) => void;
}

/** What the jobs of one build share, because making it anew would take longer than a small page does. */
export interface Batch {
  /** Starts any process. */
  launch(launch: Launch, isSystemShell: boolean): Promise<number>;
  /** The programs found for each list of names. */
  programs: Map<string, Map<string, Program>>;
  /** Temporary folders that are free to be used again. */
  spares: string[];
}

/** The variables of a CGI page. */
export const REQUEST_NAMES = ["form", "fields", "cookies", "files"] as const;

/** Checks what must go to a process. Adds an esh template's arguments as variables, and a CGI page's empty request. */
export function checkInputs<T extends Inputs>(inputs: T): T {
  const { template, args, env } = inputs;
  if ([...args, ...Object.entries(env).flat()].some((text) => text.includes("\0"))) {
    throw usageError("an argument or an environment variable cannot hold a NUL character");
  }
  if (template.cgi && !REQUEST_NAMES.every((name) => inputs.variables.has(name))) {
    const request: Variables = new Map(REQUEST_NAMES.map((name) => [name, new Map()]));
    inputs = { ...inputs, variables: new Map([...request, ...inputs.variables]) };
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
