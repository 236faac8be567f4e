/** What the command line asks for, checked. */

import { usageError } from "../engine/error.ts";
import { environment } from "../engine/grants.ts";
import { oneOf, type Settings, type Syntax, toEscape, toSyntax } from "../engine/settings.ts";
import { COMPLETED_SHELLS, OPTIONS, USAGE } from "./options.ts";
import { scan, type Scanned } from "./scan.ts";

/** The longest time that a timer can wait, in seconds. */
const LONGEST_TIMEOUT = 2 ** 31 / 1000 - 1;

const CONFLICTS = [
  ["output", "out-dir"],
  ["emit", "out-dir"],
  ["emit", "no-exec"],
  ["check", "no-exec"],
  ["check", "watch"],
];

export type Question = "help" | "version" | typeof COMPLETED_SHELLS[number];

export interface Request {
  settings: Settings;
  defines: Record<string, string>;
  dataFiles: string[];
  includeDirs: string[];
  allowRun: string[] | undefined;
  action: "render" | "emit" | "no-exec";
  output: string | undefined;
  outDir: string | undefined;
  jobs: number;
  watch: boolean;
  check: boolean;
  timeout: number | undefined;
  /** The template and its arguments, or with `outDir` the sources. */
  operands: string[];
}

export function readRequest(args: readonly string[], tool: Syntax | undefined): Request | Question {
  const given = scan(args, tool);
  const { has, all, operands } = given;
  const last = (name: string): string | undefined => all(name).at(-1);
  if (has("help")) return "help";
  if (has("version")) return "version";
  if (has("completions")) return oneOf("--completions", last("completions")!, COMPLETED_SHELLS);
  checkCombination(given);

  const [syntax, escape] = [last("syntax"), last("escape")];
  return {
    settings: {
      shell: last("shell") ?? ((tool === "esh" && environment("ESH_SHELL")) || undefined),
      syntax: syntax === undefined ? tool : toSyntax(syntax),
      escape: escape === undefined ? undefined : toEscape(escape),
      trim: has("trim") || undefined,
      strict: has("strict") || undefined,
    },
    defines: Object.fromEntries(all("define").map(definition)),
    dataFiles: all("data"),
    includeDirs: all("include-dir"),
    allowRun: has("allow-run")
      ? all("allow-run").flatMap((list) => list.split(",")).map((name) => name.trim())
      : undefined,
    action: has("emit") ? "emit" : has("no-exec") ? "no-exec" : "render",
    output: last("output"),
    outDir: last("out-dir"),
    jobs: has("jobs") ? positive("--jobs", last("jobs")!, /^\d+$/, "a whole number") : 0,
    watch: has("watch"),
    check: has("check"),
    timeout: has("timeout")
      ? Math.min(LONGEST_TIMEOUT, positive("--timeout", last("timeout")!, /^(\d+\.?\d*|\.\d+)$/, "a number of seconds"))
      : undefined,
    operands,
  };
}

function checkCombination({ has, all, operands }: Scanned): void {
  for (const { name, value } of OPTIONS) {
    if (value && name !== "allow-run" && all(name).includes("")) throw usageError(`--${name} needs a value: ${value}`);
  }
  for (const [one, other] of CONFLICTS) {
    if (has(one) && has(other)) throw usageError(`--${one} and --${other} cannot go together`);
  }
  for (const name of ["check", "watch"]) {
    if (has(name) && !has("output") && !has("out-dir")) throw usageError(`--${name} needs -o FILE or --out-dir DIR`);
  }
  if (operands.length === 0) {
    const what = has("out-dir") ? "SOURCE" : "TEMPLATE";
    throw usageError(`no ${what} is given\nusage: ${USAGE.join("\n       ")}`, "tpl --help lists the options");
  }
  if (has("watch") && operands[0] === "-") throw usageError("--watch cannot watch standard input");
}

function definition(text: string): [string, string] {
  const equals = text.indexOf("=");
  if (equals < 1) throw usageError(`-D takes NAME=VALUE; not '${text}'`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}

function positive(option: string, text: string, form: RegExp, what: string): number {
  if (!form.test(text) || Number(text) === 0) throw usageError(`${option} takes ${what} above 0; not '${text}'`);
  return Number(text);
}
