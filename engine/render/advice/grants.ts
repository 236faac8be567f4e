/** When Deno has not granted something, the command line that would work. */

import { joinWords, splitWords } from "../../syntax/words.ts";
import { STATUS, TemplateError } from "../../system/error.ts";
import { granted, mayRun, MissingGrant, programsOf } from "../../system/grants.ts";
import { DEFAULT_ALLOWED } from "../programs.ts";
import { ownModule } from "../self.ts";

/** What the command line says about the interpreters that it will need. */
export interface Expected {
  kind: "template" | "folder" | "regions";
  allowRun?: readonly string[];
  settings: { shell?: string };
  serve?: { host: string };
}

/** Any error but a missing grant is given back as it is. */
export function withGrantAdvice(error: unknown, expected: Expected): unknown {
  if (!(error instanceof MissingGrant)) return error;
  const { file, line, column, excerpt } = error;
  const commands = programsOf(error.needs);
  const details = { file, line, column, excerpt, status: STATUS.notAllowed };
  if (Deno.build.standalone) {
    const hint = `a build that can: deno task compile ${joinWords([`--allow-run=${commands}`])}`;
    return new TemplateError(`this build of tpl may not ${error.action}`, { ...details, hint });
  }
  const grants = ["--allow-read", "--allow-write", "--allow-env", runFlagFor(commands, expected)];
  if (expected.serve) grants.push(`--allow-net=${expected.serve.host}`);
  // Beside a package.json, Deno would look for a published tpl's npm packages in node_modules.
  const flags = import.meta.url.startsWith("file:") ? grants : ["--no-config", ...grants];
  const hint = `this would work:\n  ${joinWords(["deno", "run", "-q", ...flags, ownModule(), ...Deno.args])}`;
  return new TemplateError(`Deno has not granted permission to ${error.action}`, { ...details, hint });
}

function runFlagFor(commands: string[], { kind, allowRun, settings }: Expected): string {
  if (granted({ name: "run" })) return "--allow-run";
  // Until the template has been read, or with several of them, any interpreter may turn out to be needed.
  const areKnown = commands.length > 0 && kind === "template";
  const named = splitWords(settings.shell ?? "")?.slice(0, 1) ?? [];
  const programs = areKnown
    ? [...commands, ...DEFAULT_ALLOWED.filter(mayRun)]
    : allowRun ?? [...DEFAULT_ALLOWED, ...named];
  return `--allow-run=${[...new Set(programs.filter(Boolean))].join(",") || "sh"}`;
}
