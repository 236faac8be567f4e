/** What the command line asks for, checked. */

import {
  type CommandRequest,
  environment,
  oneOf,
  ownExecutables,
  ownTool,
  readsStdin,
  splitShebangArgument,
  STDOUT,
  type Syntax,
  toAddress,
  toEach,
  toEncoding,
  toEscape,
  toMarkdown,
  toMode,
  toSyntax,
  toTags,
  toYamlVersion,
  usageError,
  type Warn,
} from "../engine/api.ts";
import { COMPLETED_SHELLS, spellingsOf, USAGE } from "./options.ts";
import { type Habits, Scanned } from "./scan.ts";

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
  "derive": ["no-exec", "emit"],
  "omit-empty": ["emit", "in-place", "cgi"],
  "prune": ["no-exec"],
  "serve": ["check", "no-exec"],
};

/** Options that make sense only with one of some others, and how a message names those. */
const NEEDS: { options: string[]; anyOf: string[]; what: string }[] = [
  { options: ["check", "watch"], anyOf: ["output", "out-dir", "in-place"], what: "-o FILE, --out-dir DIR or -i" },
  { options: ["depfile"], anyOf: ["output"], what: "-o FILE" },
  { options: ["prune"], anyOf: ["output", "out-dir"], what: "-o FILE or --out-dir DIR" },
  { options: ["exclude", "keep", "serve"], anyOf: ["out-dir"], what: "--out-dir DIR" },
  {
    options: ["data-encoding", "markdown"],
    anyOf: ["data", "merge", "derive"],
    what: "--data or --merge, or else --derive",
  },
];

const OPERAND_NAMES = { template: "TEMPLATE", folder: "SOURCE", regions: "FILE" };
const WHOLE_NUMBER = /^\d+$/;
/** Such as `2`, `0.5` or `.5`. */
const DECIMAL_NUMBER = /^(\d+\.?\d*|\.\d+)$/;

export type Question = "help" | "version" | typeof COMPLETED_SHELLS[number];

/** The request's warnings will go to `warn`, unless it has `--quiet`. */
export function readArguments(args: readonly string[], warn: Warn): CommandRequest | Question {
  const tool = ownTool();
  const given = new Scanned(splitShebangArgument(args), habitsOf(tool));
  const { has, all, last, lastAs, operands } = given;
  if (has("help")) return "help";
  if (has("version")) return "version";
  if (has("completions")) return oneOf("--completions", last("completions")!, COMPLETED_SHELLS);
  checkCombination(given);

  const kind = kindOf(given);
  const definitions = all("define").map(definitionOf);
  const request: CommandRequest = {
    kind,
    sources: kind === "template" ? operands.slice(0, 1) : operands,
    args: kind === "template" ? operands.slice(1) : [],
    output: kind === "regions" ? "" : outputOf(given),
    action: (["emit", "no-exec"] as const).find(has) ?? "render",
    settings: settingsOf(given, tool),
    env: Object.fromEntries(definitions),
    defines: [...new Set(definitions.map(([name]) => name))],
    data: given.options.flatMap(({ option: { name }, value }) => isDataOption(name) ? { option: name, value } : []),
    dataEncoding: lastAs("data-encoding", toEncoding),
    markdown: lastAs("markdown", toMarkdown),
    yaml: lastAs("yaml", toYamlVersion),
    schemas: all("schema"),
    includeDirs: all("include-dir"),
    exclude: all("exclude"),
    keep: all("keep"),
    allowRun: has("allow-run") ? all("allow-run").flatMap(namesOf) : undefined,
    jobs: lastAs("jobs", (text) => positive("--jobs", text, WHOLE_NUMBER, "a whole number")),
    timeout: lastAs("timeout", (text) => positive("--timeout", text, DECIMAL_NUMBER, "a number of seconds")),
    watch: has("watch"),
    serve: lastAs("serve", toAddress),
    check: has("check"),
    depfile: last("depfile"),
    prune: last("prune"),
    warn: has("quiet") ? () => {} : warn,
    self: ownExecutables(),
    mayPrompt: true,
  };
  checkRequest(request);
  return request;
}

/** `tool` is the other tool whose name tpl was started under, if any. */
function habitsOf(tool: Syntax | undefined): Habits {
  // A server turns the words of a visitor's query into arguments (RFC 3875, 4.4), which must not become options.
  const permutes = tool === "shellcat" && environment("GATEWAY_INTERFACE") === undefined;
  return { permutes, aliases: tool === "esh" ? { "-d": "--emit", "-V": "--version" } : {} };
}

function kindOf({ has }: Scanned): CommandRequest["kind"] {
  if (has("out-dir")) return "folder";
  return has("in-place") ? "regions" : "template";
}

function outputOf({ last }: Scanned): string {
  const file = last("output") ?? STDOUT;
  return last("out-dir") ?? (STDOUT_NAMES.includes(file) ? STDOUT : file);
}

/** What a template's first line can set too. */
function settingsOf({ has, last, lastAs, options }: Scanned, tool: Syntax | undefined): CommandRequest["settings"] {
  const eshShell = tool === "esh" ? environment("ESH_SHELL") : undefined;
  return {
    commandLine: options.map(({ option, value }) => ({ spellings: spellingsOf(option), value })),
    shell: last("shell") ?? (eshShell || undefined),
    syntax: lastAs("syntax", toSyntax) ?? tool,
    escape: lastAs("escape", toEscape),
    trim: has("trim") || undefined,
    strict: has("strict") || undefined,
    tags: lastAs("tags", toTags)?.join(" "),
    each: lastAs("each", toEach),
    mode: lastAs("mode", toMode),
    cgi: has("cgi") || undefined,
    omitEmpty: has("omit-empty") || undefined,
  };
}

function isDataOption(name: string): name is CommandRequest["data"][number]["option"] {
  return ["data", "merge", "set", "derive"].includes(name);
}

function namesOf(list: string): string[] {
  return list.split(",").map((name) => name.trim());
}

function checkCombination(given: Scanned): void {
  const { has, options, operands } = given;
  for (const { option, value } of options) {
    const mayBeEmpty = !option.value || option.name === "allow-run";
    if (value === "" && !mayBeEmpty) throw usageError(`--${option.name} needs a value: ${option.value}`);
  }
  for (const [one, others] of Object.entries(CONFLICTS)) {
    const other = has(one) && others.find(has);
    const hint = one === "each" && other === "out-dir" ? "put --each on the first line of a template there" : undefined;
    if (other) throw usageError(`--${one} and --${other} cannot go together`, hint);
  }
  const needsFolder = given.last("out-dir") === STDOUT && ["prune", "check", "watch", "serve", "mode"].find(has);
  if (needsFolder) throw usageError(`--out-dir - and --${needsFolder} cannot go together`, "a folder named - is ./-");
  for (const { options, anyOf, what } of NEEDS) {
    const name = options.find(has);
    if (name && !anyOf.some(has)) throw usageError(`--${name} needs ${what}`);
  }
  if (operands.length === 0) {
    const reason = `no ${OPERAND_NAMES[kindOf(given)]} is given\nusage: ${USAGE.join("\n       ")}`;
    throw usageError(reason, "tpl --help lists the options");
  }
}

function checkRequest(request: CommandRequest): void {
  const { kind, sources, output, data, watch, check, depfile, prune, settings } = request;
  if ((watch || kind === "regions") && sources.some(readsStdin)) {
    throw usageError(watch ? "--watch cannot watch standard input" : "-i needs a file, not standard input");
  }
  const files = [...data.filter(({ option }) => option !== "set").map(({ value }) => value), ...request.schemas];
  const paths = files.map((value) => value.replace(/^[\w-]+=/, ""));
  if ([sources[0], ...paths].filter(readsStdin).length > 1) throw usageError("standard input can be read only once");
  const [needsFile] = Object.entries({ watch, check, depfile, prune }).find(([, value]) => value) ?? [];
  if (kind === "template" && output === STDOUT && needsFile) {
    throw usageError(`--${needsFile} needs a file, not standard output`);
  }
  const other = settings.syntax !== "tpl" && settings.syntax;
  if (other && (kind === "regions" || settings.tags)) {
    throw usageError(`--${kind === "regions" ? "in-place" : "tags"} cannot go with the syntax ${other}`);
  }
}

function definitionOf(text: string): [string, string] {
  const equals = text.indexOf("=");
  if (equals < 1) throw usageError(`-D takes NAME=VALUE; not '${text}'`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}

function positive(option: string, text: string, form: RegExp, what: string): number {
  if (!form.test(text) || Number(text) === 0) throw usageError(`${option} takes ${what} above 0; not '${text}'`);
  return Number(text);
}
