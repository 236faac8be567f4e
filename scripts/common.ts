/** What the project's scripts share. */

import { parseArgs } from "@std/cli/parse-args";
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

/** An option in a usage line: `[--links]`, `[--prefix DIR]` or `[--allow-run=A,B]`. */
const USAGE_OPTION = /\[--(?<name>[\w-]+)(?<value>[ =][^\]]+)?\]/g;

/** Reads the options that `usage` shows. A flag that was given has the value "yes". Anything else fails. */
export function optionsOf(usage: string): Map<string, string> {
  const refuse = (problem: string): never => fail(`${problem}\nusage: ${usage}`);
  const shown = Array.from(usage.matchAll(USAGE_OPTION), (match) => match.groups!);
  const { _: operands, ...given } = parseArgs(Deno.args, {
    boolean: shown.filter(({ value }) => !value).map(({ name }) => name),
    string: shown.filter(({ value }) => value).map(({ name }) => name),
    unknown: (argument: string) => refuse(`cannot read ${argument}`),
  });
  if (operands.length > 0) refuse(`cannot read ${operands[0]}`);

  const options = new Map<string, string>();
  for (const [name, value] of Object.entries(given)) {
    if (value === "") refuse(`--${name} needs a value`);
    if (value === true) options.set(name, "yes");
    if (typeof value === "string") options.set(name, value);
  }
  return options;
}

/** A path that the user gave. `deno task` has moved to the project's folder since. */
export function userPath(path: string): string {
  const expanded = path.replace(/^~(?=\/|$)/, () => Deno.env.get("HOME") ?? fail("HOME is not set"));
  return expanded.startsWith("/") ? expanded : `${Deno.env.get("INIT_CWD") ?? Deno.cwd()}/${expanded}`;
}
