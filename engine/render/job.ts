/** A template with all that a run of it is given. */

import { type Data, isIdentifier, type Variables } from "../data/value.ts";
import type { NumberWarning } from "../data/readers/reader.ts";
import { usageError } from "../system/error.ts";
import type { TemplateWarning, Warn } from "../system/warning.ts";
import type { Template } from "../load/template.ts";
import type { Input, Sink } from "../run/process.ts";
import type { Batch } from "./batch.ts";
import type { Executables } from "./self.ts";

/** How a caller wants its templates rendered. It is the same for each page of a build. */
export interface RenderSettings {
  /** Run the template, write it as a stand-alone program, or only check its syntax. */
  action: "render" | "emit" | "no-exec";
  args: readonly string[];
  /** Added to the environment. */
  env: Readonly<Record<string, string>>;
  cwd?: string;
  /** Replaces the default list of interpreters. */
  allowRun?: readonly string[];
  /** The executables for `$TPL` and `$SHELLCAT`, if tpl is one. */
  self?: Executables;
  /** Deno may ask the user for a grant that is missing. */
  mayPrompt?: boolean;
  warn: Warn;
  /** The caller's own values, for `typescript` tags, which then run in the caller's runtime. The first layer wins. */
  live?: readonly object[];
  /** For any other language: about what has been lost on the way from `live` to the variables. */
  lossWarnings?: TemplateWarning[];
  /** Those of the data. The first render that one applies to gives it, and takes it out. */
  numberWarnings?: NumberWarning[];
}

/** What one render is connected to. */
export interface Wiring {
  stdin: Input;
  /** For `--emit`, it must not wait. */
  stdout: Sink;
  /** Processes write straight to tpl's own standard output, and `stdout` takes only what tpl writes itself. */
  sharesStdout?: boolean;
  stderr: Sink;
  signal?: AbortSignal;
  batch?: Batch;
  /** The list or map of `--each`, if the render is for one of its records. */
  records?: Data;
  /** The place of that record in it. */
  recordKey?: string | number;
  /** The variables that other pages of the batch get too, as the same map for each. */
  shared?: Variables;
  /** Told of each path that the template's code has put into `TPL_DEPS`. */
  onDependency?: (path: string) => void;
}

/** What a template is given, whether it is run or written as a program. */
export interface Subject extends Pick<RenderSettings, "args" | "env" | "cwd"> {
  template: Template;
  variables: Variables;
}

export type Job = Subject & RenderSettings & Wiring;

/** The variables of a CGI page. */
const REQUEST_NAMES = ["form", "fields", "cookies", "files"] as const;
const EMPTY_REQUEST: Variables = new Map(REQUEST_NAMES.map((name) => [name, new Map()]));

/** Checks what must go to a process. Adds an esh template's arguments as variables, and a CGI page's empty request. */
export function prepared<T extends Subject>(subject: T): T {
  const { template, args, env } = subject;
  if (`${args}${Object.keys(env)}${Object.values(env)}`.includes("\0")) {
    throw usageError("an argument or an environment variable cannot hold a NUL character");
  }
  let { variables } = subject;
  if (template.cgi && !REQUEST_NAMES.every((name) => variables.has(name))) {
    variables = new Map([...EMPTY_REQUEST, ...variables]);
  }
  if (template.syntax !== "esh") return { ...subject, variables };
  return { ...subject, args: [], variables: new Map([...variables, ...args.map(eshVariableOf)]) };
}

function eshVariableOf(arg: string): [name: string, value: string] {
  const equals = arg.indexOf("=");
  const name = arg.slice(0, Math.max(0, equals));
  if (!isIdentifier(name)) throw usageError(`the arguments of an esh template are name=value; not '${arg}'`);
  return [name, arg.slice(equals + 1)];
}
