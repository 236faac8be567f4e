/** What the project's scripts share. */

import { dirname } from "../engine/system/paths.ts";

export const ROOT: string = dirname(import.meta.dirname!);

export function fail(message: string): never {
  throw new Error(message);
}

/** Runs a script's work. A failure ends it with a message, not a stack trace. */
export async function script(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    console.error(`tpl: ${error instanceof Error ? error.message.trimEnd() : error}`);
    Deno.exit(1);
  }
}

/** Runs a program in the project's folder, and gives all that it said. */
export async function run(
  program: string,
  args: string[],
  env: Record<string, string> = {},
): Promise<{ success: boolean; said: string }> {
  const { success, stdout, stderr } = await new Deno.Command(program, { args, env, cwd: ROOT }).output();
  return { success, said: [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("") };
}

/** Reads `--name VALUE`, `--name=VALUE` and `--flag`. Anything else fails, with `usage`. */
export function optionsOf(usage: string): Map<string, string> {
  const options = new Map<string, string>();
  const args = [...Deno.args];
  for (let arg = args.shift(); arg !== undefined; arg = args.shift()) {
    const [, name, attached] = /^--([\w-]+)(?:=(.*))?$/s.exec(arg) ?? [];
    const form = new RegExp(`\\[--${name}([ =][^\\]]+)?\\]`).exec(usage);
    const value = form?.[1] ? attached ?? args.shift() : attached === undefined ? "yes" : "";
    if (!form || !value) fail(`cannot read ${arg}\nusage: ${usage}`);
    options.set(name, value);
  }
  return options;
}

/** A path that the user gave. `deno task` has moved to the project's folder since. */
export function userPath(path: string): string {
  const expanded = path.replace(/^~(?=\/|$)/, () => Deno.env.get("HOME") ?? fail("HOME is not set"));
  return expanded.startsWith("/") ? expanded : `${Deno.env.get("INIT_CWD") ?? Deno.cwd()}/${expanded}`;
}
