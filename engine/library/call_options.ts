/** The library's options. */

import { usageError } from "../system/error.ts";
import type { TemplateWarning } from "../system/warning.ts";
import type { Settings } from "../syntax/settings.ts";

/** How a template is read and run. Everything is optional. */
export interface Options extends Settings {
  /** The template's arguments: `$1`, `sys.argv[1]` and so on. */
  args?: readonly string[];
  /** Variables for the tags. `typescript` gets the values themselves, and any other language what JSON keeps of them. */
  vars?: Readonly<Record<string, unknown>> | object;
  /** Environment variables, added to those of this process. */
  env?: Readonly<Record<string, string>>;
  /** The working directory of the template's code. Relative paths in a call start here too. */
  cwd?: string;
  /** The standard input of the template's code. The default is an empty one. */
  stdin?: string | Uint8Array | ReadableStream<Uint8Array>;
  /** Folders to search for includes, after that of the including file. */
  includeDirs?: readonly string[];
  /** The interpreters that the template may use, in place of the default list. */
  allowRun?: readonly string[];
  /** The template's name: for errors, for its includes' folder, and for the default escape and syntax. */
  filename?: string;
  /** Ends the template and every process that it started. */
  signal?: AbortSignal;
  /** Called once with each warning. Without it, warnings are dropped. */
  onWarning?: (warning: TemplateWarning) => void;
}

/** What one call of a prepared template may be given. Each takes the place of the same option of `prepare`. */
export type CallOptions = Pick<Options, "args" | "env" | "stdin" | "signal">;

const isString = (value: unknown): boolean => typeof value === "string";
const isObject = (value: unknown): value is object => typeof value === "object" && !!value && !Array.isArray(value);

export type Rule = [description: string, test: (value: unknown) => boolean];

export const STRING: Rule = ["a string", isString];
export const BOOLEAN: Rule = ["true or false", (value) => typeof value === "boolean"];
export const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];
export const STRINGS: Rule = ["an array of strings", (value) => Array.isArray(value) && value.every(isString)];

export const RULES: Record<keyof Options, Rule> = {
  args: STRINGS,
  vars: ["a plain object", (value) => isObject(value) && !(value instanceof Map)],
  env: ["an object of strings", (value) => isObject(value) && Object.values(value).every(isString)],
  cwd: STRING,
  stdin: [
    "a string, bytes or a stream that is not locked",
    (value) => isString(value) || value instanceof Uint8Array || (value instanceof ReadableStream && !value.locked),
  ],
  shell: STRING,
  syntax: STRING,
  escape: STRING,
  tags: STRING,
  trim: BOOLEAN,
  strict: BOOLEAN,
  includeDirs: STRINGS,
  allowRun: STRINGS,
  filename: STRING,
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  onWarning: FUNCTION,
};

/** A caller without types may get one wrong, and a misspelt `escape` must not pass in silence. */
export function checkOptions(options: object, rules: Record<string, Rule> = RULES): void {
  if (!isObject(options)) throw usageError("the options must be an object");
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      throw usageError(`there is no option ${name}`, `they are ${Object.keys(rules).join(", ")}`);
    }
    const [description, test] = rules[name];
    if (!test(value)) throw usageError(`the option ${name} must be ${description}`);
  }
}
