/** Runs one process to its end: feeds it, drains its pipes, and ends it early if asked. */

import type { Warn } from "../system/warning.ts";
import { feed, mayDetach, spawn } from "./spawn.ts";
import { Interrupted, unlessAborted, within } from "./stop.ts";

/** How long a pipe is waited on once the process has ended, in ticks. Only a background job or a filter can hold it. */
const PATIENCE = { stdout: 50, stderr: 5 };
const TICK_MS = 10;
const PROMISES = 30;

export type Input = "inherit" | "null" | Uint8Array | ReadableStream<Uint8Array>;

/** Takes output. The bytes are good until the promise settles, and no more come before that. */
export type Sink = (bytes: Uint8Array) => void | Promise<void>;

export interface Launch {
  argv: string[];
  cwd: string | undefined;
  /** Added to tpl's own environment. */
  env: Record<string, string>;
  stdin: Input;
  stdout: Sink | "inherit";
  stderr: Sink;
  warn: Warn;
  signal: AbortSignal | undefined;
}

/** One output of a process. */
export interface Pipe {
  read(): Promise<Uint8Array | undefined>;
  close(): void;
}

/** Gives the exit status. If it throws, the process and all that it started have been ended. */
export async function launchProcess(launch: Launch): Promise<number> {
  const { argv, cwd, env, stdin, stdout } = launch;
  const child = spawn(argv, {
    cwd,
    env,
    stdin: typeof stdin === "string" ? stdin : "piped",
    stdout: stdout === "inherit" ? stdout : "piped",
    stderr: "piped",
    detached: mayDetach(),
  }, launch.warn);
  const fed = typeof stdin === "string" ? undefined : feed(child, stdin);
  const status = child.status.then(({ code }) => code);
  const pipes = { stdout: stdout === "inherit" ? undefined : pipeOf(child.stdout), stderr: pipeOf(child.stderr) };
  // Input that cannot be read fails the render. Input that is left unread does not hold it up.
  return (await supervise(child, fed ? Promise.race([status, fed.then(() => status)]) : status, pipes, launch)).status;
}

function pipeOf(stream: ReadableStream<Uint8Array>): Pipe {
  const reader = stream.getReader();
  return { read: async () => (await reader.read()).value, close: () => void reader.cancel().catch(() => {}) };
}

/** Drains the pipes until `status` comes, and closes them. `drained` is false if a background job still held one. */
export async function supervise(
  child: Deno.ChildProcess,
  status: Promise<number>,
  pipes: { stdout: Pipe | undefined; stderr: Pipe },
  { stdout, stderr, signal, env }: Launch,
): Promise<{ status: number; drained: boolean }> {
  let stopped = false;
  const output: Sink = (bytes) => stopped || stdout === "inherit" ? undefined : stdout(bytes);
  const mark = `TPL_DEPS=${env.TPL_DEPS}`;
  const isFiltered = async (): Promise<boolean> => (await import("./lingering.ts")).filterIsRunning(mark);
  const drains = [drain(pipes.stderr, stderr, status, PATIENCE.stderr)];
  if (pipes.stdout) drains.push(drain(pipes.stdout, output, status, PATIENCE.stdout, isFiltered));
  try {
    const [code, ...ends] = await unlessAborted(Promise.all([status, ...drains]), signal);
    return { status: code, drained: ends.every(Boolean) };
  } catch (error) {
    stopped = true;
    const { endFamily } = await import("./family.ts");
    await endFamily(child, error instanceof Interrupted ? error.signal : "SIGTERM", mark);
    // Its last words are worth a moment, but nobody may be reading them.
    await within(drains[0], 20 * TICK_MS);
    throw error;
  } finally {
    pipes.stdout?.close();
    pipes.stderr.close();
  }
}

/**
 * Gives whether the pipe came to its end. Patience is counted in ticks spent waiting for the pipe, not by the clock,
 * so neither a slow sink nor a busy event loop can cost output. It starts anew for as long as `isWorthIt` says so.
 */
function drain(
  pipe: Pipe,
  sink: Sink,
  ended: Promise<unknown>,
  patience: number,
  isWorthIt?: () => Promise<boolean>,
): Promise<boolean> {
  let state: "reading" | "writing" | "done" = "reading";
  let timer: ReturnType<typeof setTimeout> | undefined;
  const isDone = (): boolean => state === "done";
  const tick = (): Promise<void> => new Promise((resolve) => timer = setTimeout(resolve, TICK_MS));

  async function wait(): Promise<boolean> {
    await ended.catch(() => {});
    // The pipe's end mostly comes with the status, a few promises later. A first timer would cost Deno 10 ms.
    for (let left = PROMISES; left > 0 && !isDone(); left--) await undefined;
    do {
      for (let left = patience; left >= 0 && !isDone(); left -= Number(state === "reading")) await tick();
    } while (!isDone() && await isWorthIt?.());
    // A filter may have ended just now, with its last bytes still on their way.
    for (let left = isWorthIt ? 2 : 0; left > 0 && !isDone(); left -= Number(state === "reading")) await tick();
    return false;
  }
  async function copy(): Promise<boolean> {
    for (let bytes = await pipe.read(); bytes && !isDone(); bytes = await pipe.read()) {
      state = "writing";
      await sink(bytes);
      state = "reading";
    }
    return true;
  }
  return Promise.race([copy(), wait()]).finally(() => {
    state = "done";
    if (timer !== undefined) clearTimeout(timer);
  });
}
