/** Questions about Deno's permissions. The engine asks before it acts, so Deno never prompts on its behalf. */

import { attempt, type ErrorDetails, STATUS, TemplateError } from "./error.ts";

/** Deno has not granted something that the render needs. Nothing has run yet. */
export class MissingGrant extends TemplateError {
  /** What could not be done, to follow "permission to". */
  readonly action: string;
  /** All that is needed for the step that failed, granted or not. */
  readonly needs: readonly Deno.PermissionDescriptor[];

  constructor(action: string, needs: readonly Deno.PermissionDescriptor[], details: ErrorDetails = {}) {
    const flag = needs.find((need) => !granted(need)) ?? needs[0];
    const hint = `give Deno --allow-${flag.name}${flag.name === "run" ? `=${programsOf(needs).join(",")}` : ""}`;
    super(`Deno has not granted permission to ${action}`, { ...details, hint, status: STATUS.notAllowed });
    this.action = action;
    this.needs = needs;
  }
}

/** The programs that `needs` asks to run. */
export function programsOf(needs: readonly Deno.PermissionDescriptor[]): string[] {
  return [...new Set(needs.flatMap((need) => need.name === "run" && need.command ? [String(need.command)] : []))];
}

/** Deno keeps each of these up to date when a grant is given or revoked. */
const wholeGrants = new Map<string, Deno.PermissionStatus>();

/** Whether a permission is granted with no scope and no exception. */
export function grantedWhole(name: Deno.PermissionDescriptor["name"]): boolean {
  if (!wholeGrants.has(name)) wholeGrants.set(name, Deno.permissions.querySync({ name }));
  const { state, partial } = wholeGrants.get(name)!;
  return state === "granted" && !partial;
}

export function granted(need: Deno.PermissionDescriptor): boolean {
  return grantedWhole(need.name) || attempt(() => Deno.permissions.querySync(need).state) === "granted";
}

export function mayRun(command: string): boolean {
  return granted({ name: "run", command });
}

export function mayRead(path: string): boolean {
  return granted({ name: "read", path });
}

/** An environment variable, if it is set and may be read. */
export function environment(variable: string): string | undefined {
  return granted({ name: "env", variable }) ? attempt(() => Deno.env.get(variable)) : undefined;
}

/** The system's shell, by a name that Deno lets us run: a grant of `sh` does not cover `/bin/sh`. */
export function systemShell(): string | undefined {
  return ["/bin/sh", "sh"].find(mayRun);
}

/** Does `work`. With `mayPrompt`, Deno asks the user for a grant that is missing, and the work is then done again. */
export async function withGrants<T>(mayPrompt: boolean | undefined, work: () => T | Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      const isGrantedNow = mayPrompt && error instanceof MissingGrant && promptFor(error.needs);
      if (!isGrantedNow) throw error;
    }
  }
}

/** Deno asks only on a terminal, and the executable's grants are fixed. */
function promptFor(needs: readonly Deno.PermissionDescriptor[]): boolean {
  const missing = needs.filter((need) => !granted(need));
  if (Deno.build.standalone || missing.length === 0) return false;
  return missing.every((need) => Deno.permissions.requestSync(need).state === "granted");
}
