/** What the command line asks for, checked. */

import { type BuildRequest, STDOUT } from "../engine/build/request.ts";
import type { Layer } from "../engine/data/layers.ts";
import { usageError } from "../engine/system/error.ts";
import { environment } from "../engine/system/grants.ts";
import {
  type Markdown,
  oneOf,
  type Syntax,
  toEach,
  toEncoding,
  toEscape,
  toMarkdown,
  toMode,
  toSyntax,
  toTags,
} from "../engine/syntax/settings.ts";
import { onceEach } from "../engine/system/warning.ts";
import { warn } from "./stdio.ts";
import { ownExecutables } from "./identity.ts";
import { openInput, readsStdin } from "./inputs.ts";
import { COMPLETED_SHELLS, OPTIONS, USAGE } from "./options.ts";
import { withGrants } from "./permissions.ts";
import { scan, type Scanned } from "./scan.ts";

const STDOUT_NAMES = [STDOUT, "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];

/** Each option, and those that it cannot go with. */
const CONFLICTS: Record<string, string[]> = {
  "output": ["out-dir", "in-place", "cgi"],
  "emit": ["out-dir", "no-exec", "in-place", "each", "cgi"],
  "check": ["no-exec", "watch"],
  "in-place": ["out-dir", "each", "mode", "cgi"],
  "each": ["out-dir", "cgi"],
  "cgi": ["out-dir"],
  "depfile": ["check", "watch", "no-exec"],
  "mode": ["no-exec"],
};

export type Question = "help" | "version" | typeof COMPLETED_SHELLS[number];

export interface Request extends BuildRequest {
  data: Layer[];
  dataEncoding: string | undefined;
  markdown: Markdown | undefined;
  watch: boolean;
  depfile: string | undefined;
}

export function readRequest(args: readonly string[], tool: Syntax | undefined): Request | Question {
  const given = scan(args, tool);
  const { has, all, operands } = given;
  const last = <T = string>(name: string, read = (text: string) => text as T): T | undefined =>
    has(name) ? read(all(name).at(-1)!) : undefined;
  if (has("help")) return "help";
  if (has("version")) return "version";
  if (has("completions")) return oneOf("--completions", last("completions")!, COMPLETED_SHELLS);
  checkCombination(given);

  const kind = has("out-dir") ? "folder" : has("in-place") ? "regions" : "template";
  const file = last("output") ?? STDOUT;
  const request: Request = {
    kind,
    sources: kind === "template" ? operands.slice(0, 1) : operands,
    args: kind === "template" ? operands.slice(1) : [],
    output: kind === "regions" ? "" : last("out-dir") ?? (STDOUT_NAMES.includes(file) ? STDOUT : file),
    action: has("emit") ? "emit" : has("no-exec") ? "no-exec" : "render",
    settings: {
      shell: last("shell") ?? ((tool === "esh" && environment("ESH_SHELL")) || undefined),
      syntax: last("syntax", toSyntax) ?? tool,
      escape: last("escape", toEscape),
      trim: has("trim") || undefined,
      strict: has("strict") || undefined,
      tags: last("tags", toTags)?.join(" "),
      each: last("each", toEach),
      mode: last("mode", toMode),
      cgi: has("cgi") || undefined,
    },
    env: Object.fromEntries(all("define").map(definition)),
    defines: all("define").map((text) => definition(text)[0]),
    data: given.inOrder.flatMap(([option, value]) =>
      option === "data" || option === "merge" || option === "set" ? { option, value } : []
    ),
    dataEncoding: last("data-encoding", toEncoding),
    includeDirs: all("include-dir"),
    exclude: all("exclude"),
    keep: all("keep"),
    allowRun: last("allow-run", () => all("allow-run").flatMap((list) => list.split(",")).map((name) => name.trim())),
    jobs: last("jobs", (text) => positive("--jobs", text, /^\d+$/, "a whole number")) ?? 0,
    watch: has("watch"),
    check: has("check"),
    depfile: last("depfile"),
    timeout: last("timeout", (text) => positive("--timeout", text, /^(\d+\.?\d*|\.\d+)$/, "a number of seconds")),
    warn: has("quiet") ? () => {} : onceEach((warning) => warn(`${warning}\n`)),
    markdown: last("markdown", toMarkdown),
    self: ownExecutables(),
    open: openInput,
    guard: (work) => withGrants(request, work),
  };
  checkRequest(request);
  return request;
}

function checkCombination({ has, all, operands }: Scanned): void {
  for (const { name, value } of OPTIONS) {
    if (value && name !== "allow-run" && all(name).includes("")) throw usageError(`--${name} needs a value: ${value}`);
  }
  for (const [one, others] of Object.entries(CONFLICTS)) {
    const other = has(one) && others.find(has);
    const hint = one === "each" && other === "out-dir" ? "put --each on the first line of a template there" : undefined;
    if (other) throw usageError(`--${one} and --${other} cannot go together`, hint);
  }
  const needs = (names: string[], what: string, ...any: string[]): void => {
    const name = names.find(has);
    if (name && !any.some(has)) throw usageError(`--${name} needs ${what}`);
  };
  needs(["check", "watch"], "-o FILE, --out-dir DIR or -i", "output", "out-dir", "in-place");
  needs(["depfile"], "-o FILE", "output");
  needs(["exclude", "keep"], "--out-dir DIR", "out-dir");
  needs(["data-encoding", "markdown"], "--data or --merge", "data", "merge");
  if (operands.length === 0) {
    const what = has("out-dir") ? "SOURCE" : has("in-place") ? "FILE" : "TEMPLATE";
    throw usageError(`no ${what} is given\nusage: ${USAGE.join("\n       ")}`, "tpl --help lists the options");
  }
}

function checkRequest({ kind, sources, output, data, watch, check, depfile, settings }: Request): void {
  if ((watch || kind === "regions") && sources.some(readsStdin)) {
    throw usageError(watch ? "--watch cannot watch standard input" : "-i needs a file, not standard input");
  }
  const paths = data.filter(({ option }) => option !== "set").map(({ value }) => value.replace(/^[\w-]+=/, ""));
  if ([sources[0], ...paths].filter(readsStdin).length > 1) throw usageError("standard input can be read only once");
  const needsFile = watch ? "watch" : check ? "check" : depfile && "depfile";
  if (kind === "template" && output === STDOUT && needsFile) {
    throw usageError(`--${needsFile} needs a file, not standard output`);
  }
  const other = settings.syntax !== "tpl" && settings.syntax;
  if (other && (kind === "regions" || settings.tags)) {
    throw usageError(`--${kind === "regions" ? "in-place" : "tags"} cannot go with the syntax ${other}`);
  }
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
