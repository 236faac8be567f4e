/** `Deno.Command`, and the ways round what it refuses. */

import { attempt, fileError, TemplateError } from "../system/error.ts";
import { systemPath } from "../system/files.ts";
import { environment, grantedWhole, mayRead, systemShell } from "../system/grants.ts";
import { decode } from "../system/text.ts";
import { TemplateWarning, type Warn } from "../system/warning.ts";
import { notInstalled } from "./lookup.ts";

const LOADER_VARIABLE = /\b(?:LD|DYLD)_\w*/g;
const LOADER_RULE = "Deno allows that only with --allow-env and --allow-run=sh";
const EXEC = 'exec "$@"';
/** dash drops a variable whose name is not one that a shell can have, and every shell resets a few. */
const SURVIVES_SHELL = /^(?!(?:IFS|OPTIND|PPID)$)[A-Za-z_]\w*$/;

let terminal: boolean | undefined;

/**
 * Whether a child may have a process group of its own. Deno gives one only with a new session, which takes the
 * terminal away: the template could not prompt on /dev/tty.
 */
export function mayDetach(): boolean {
  terminal ??= [Deno.stdin, Deno.stdout, Deno.stderr].some((stream) => attempt(() => stream.isTerminal())) ||
    (mayRead("/dev/tty") && attempt(() => (Deno.openSync("/dev/tty").close(), true)) === true);
  return !terminal && systemShell() !== undefined;
}

/** The words with which `shell` starts a program that Deno has no grant for. */
export function throughShell(shell: string, program: string): string[] {
  return [shell, "-c", EXEC, "sh", program];
}

export function spawn(argv: readonly string[], options: Deno.CommandOptions, warn?: Warn): Deno.ChildProcess {
  return startCommand(argv, options, warn, (command) => command.spawn());
}

/**
 * With a scoped `--allow-run`, Deno starts nothing while a variable such as `LD_LIBRARY_PATH` is set. So these are
 * emptied, and set again on the way through a shell. Where that cannot be done, `warn` is told.
 */
export function startCommand<T>(
  argv: readonly string[],
  options: Deno.CommandOptions,
  warn: Warn | undefined,
  start: (command: Deno.Command) => T,
): T {
  const env = { ...options.env };
  const withheld: string[] = [];
  for (;;) {
    const [program, ...args] = withVariables(argv, withheld, env);
    try {
      const cwd = options.cwd && systemPath(`${options.cwd}`);
      return start(new Deno.Command(program, { ...options, args, env, cwd }));
    } catch (error) {
      const names = error instanceof Deno.errors.NotCapable ? error.message.match(LOADER_VARIABLE) ?? [] : [];
      if (names.every((name) => env[name] === "")) throw failureOf(argv[0], options, error);
      for (const name of names) {
        const value = env[name] ?? environment(name);
        env[name] = "";
        if (value !== undefined && systemShell()) withheld.push(`${name}=${value}`);
        else warn?.(new TemplateWarning(`${name} is not passed on: ${LOADER_RULE}`));
      }
    }
  }
}

/** Has env(1) set the `withheld` variables, and those that a shell on the way to the program would lose. */
function withVariables(
  argv: readonly string[],
  withheld: readonly string[],
  added: Record<string, string>,
): readonly string[] {
  const hasShell = argv[1] === "-c" && argv[2] === EXEC;
  if (!hasShell && withheld.length === 0) return argv;
  const lost = lostInShell(added);
  if (lost.length + withheld.length === 0) return argv;
  const command = hasShell ? argv.slice(4) : argv;
  // env would take a path with = in it for one more variable.
  const guard = command[0].includes("=") ? ["nice", "-n", "0"] : [];
  return [...throughShell(systemShell()!, "/usr/bin/env"), "--", ...lost, ...withheld, ...guard, ...command];
}

/** Each `NAME=value` of the environment that a shell would not pass on. */
export function lostInShell(added: Readonly<Record<string, string>>): string[] {
  const variables = Object.entries({ ...grantedWhole("env") ? Deno.env.toObject() : {}, ...added });
  return variables.filter(([name]) => !SURVIVES_SHELL.test(name)).map(([name, value]) => `${name}=${value}`);
}

function failureOf(program: string, { cwd }: Deno.CommandOptions, error: unknown): TemplateError {
  if (cwd !== undefined && error instanceof Error && /\bcwd\b/.test(error.message)) {
    return new TemplateError(`cannot run in ${cwd}: there is no such folder`, { cause: error });
  }
  return error instanceof Deno.errors.NotFound ? notInstalled(program) : fileError(`start ${program}`, error);
}

/** Runs a fixed script of tpl's own in the system's shell, and gives its output. A failure throws its last words. */
export async function shellOutput(script: string, args: readonly string[], input?: Uint8Array): Promise<string> {
  const stdin = input ? "piped" : "null";
  const child = spawn([systemShell() ?? "sh", "-c", script, "sh", ...args], {
    stdin,
    stdout: "piped",
    stderr: "piped",
  });
  const [{ success, stdout, stderr }] = await Promise.all([child.output(), input && feed(child, input)]);
  if (!success) throw new Error(decode(stderr).trim().split(": ").pop());
  return decode(stdout);
}

/** A child need not read all of its input, so a closed pipe is no error. */
export async function feed(
  child: Deno.ChildProcess,
  input: Uint8Array | ReadableStream<Uint8Array>,
): Promise<void> {
  const reader = (input instanceof Uint8Array ? ReadableStream.from([input]) : input).getReader();
  const writer = child.stdin.getWriter();
  const ignore = (): void => {};
  child.status.then(() => Promise.all([reader.cancel(), writer.abort()])).catch(ignore);
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      if (!(next.value instanceof Uint8Array)) throw new Error("its stream must give bytes");
      if (!await writer.write(next.value).then(() => true, () => false)) break;
    }
  } catch (error) {
    throw fileError("read stdin", error);
  } finally {
    writer.close().catch(ignore);
  }
}
