/** What the command does when Deno has not granted something: it asks, or gives the command line that would work. */

import { STATUS, TemplateError } from "../engine/system/error.ts";
import { commandsOf, granted, mayRun, MissingGrant } from "../engine/system/grants.ts";
import { DEFAULT_ALLOWED } from "../engine/render/programs.ts";
import { ownModule } from "../engine/render/self.ts";
import { joinWords, splitWords } from "../engine/syntax/words.ts";
import type { Request } from "./request.ts";

/** Does `work`, and again after each grant that the user gives. Deno asks only on a terminal. */
export async function withGrants<T>(request: Request, work: () => T | Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof MissingGrant)) throw error;
      const missing = error.needs.filter((need) => !granted(need));
      const given = (need: Deno.PermissionDescriptor): boolean =>
        Deno.permissions.requestSync(need).state === "granted";
      if (Deno.build.standalone || missing.length === 0 || !missing.every(given)) throw explained(error, request);
    }
  }
}

function explained(error: MissingGrant, request: Request): TemplateError {
  const { file, line, column, excerpt } = error;
  const commands = commandsOf(error.needs);
  const details = { file, line, column, excerpt, status: STATUS.notAllowed };
  if (Deno.build.standalone) {
    const hint = `a build that can: deno task compile ${joinWords([`--allow-run=${commands}`])}`;
    return new TemplateError(`this build of tpl may not ${error.action}`, { ...details, hint });
  }
  // Until the template has been read, or with several of them, any interpreter may turn out to be needed.
  const named = splitWords(request.settings.shell ?? "")?.slice(0, 1) ?? [];
  const programs = commands.length > 0 && request.kind === "template"
    ? [...commands, ...DEFAULT_ALLOWED.filter(mayRun)]
    : request.allowRun ?? [...DEFAULT_ALLOWED, ...named];
  const run = granted({ name: "run" })
    ? "--allow-run"
    : `--allow-run=${[...new Set(programs.filter(Boolean))].join(",") || "sh"}`;
  const words = ["deno", "run", "-q", "--allow-read", "--allow-write", "--allow-env", run, ownModule(), ...Deno.args];
  return new TemplateError(`Deno has not granted permission to ${error.action}`, {
    ...details,
    hint: `this would work:\n  ${joinWords(words)}`,
  });
}
