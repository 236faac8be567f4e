/** Runs one process to its end: feeds it, drains its pipes, and ends it early if asked. */

import type { Warn } from "../system/warning.ts";
import { drain, type Pipe, PIPE_CAPACITY, type Sink } from "./drain.ts";
import type { Family } from "./process_tree.ts";
import { feed, mayDetach, spawn } from "./spawn.ts";
import { Interrupted, unlessAborted, within } from "./stop.ts";

export type { Sink };

/** How long each pipe is waited on once the process has ended. */
const STDOUT_TICKS = 50;
const STDERR_TICKS = 5;
const LAST_WORDS_MS = 200;

/** An environment variable whose value tells the processes of one run from all others. */
export const MARK_VARIABLE = "TPL_DEPS";

export type Input = "inherit" | "null" | Uint8Array | ReadableStream<Uint8Array>;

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

export interface Ending {
  status: number;
  /** A background job still holds an output of the process. */
  leftJob: boolean;
}

/** A process that has been started. */
export interface Running {
  family: Family;
  status: Promise<number>;
  stdout: Pipe | undefined;
  stderr: Pipe;
}

export function familyMarkOf(env: Record<string, string>): string {
  return `${MARK_VARIABLE}=${env[MARK_VARIABLE]}`;
}

/** If it throws, the process and all that it started have been ended. */
export async function launchProcess(launch: Launch): Promise<Ending> {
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
  const exited = child.status.then(({ code }) => code);
  return await supervise({
    family: { child, marks: [familyMarkOf(env)] },
    // Input that cannot be read fails the render. Input that is left unread does not hold it up.
    status: fed ? Promise.race([exited, fed.then(() => exited)]) : exited,
    stdout: stdout === "inherit" ? undefined : pipeOf(child.stdout),
    stderr: pipeOf(child.stderr),
  }, launch);
}

/** Every read goes into the same buffer. New ones would pile up to 90 MB between two garbage collections. */
export function pipeOf(stream: ReadableStream<Uint8Array>): Pipe {
  const reader = stream.getReader({ mode: "byob" });
  let buffer = new ArrayBuffer(PIPE_CAPACITY);
  async function read(): Promise<Uint8Array | undefined> {
    const { done, value } = await reader.read(new Uint8Array(buffer));
    if (done) return undefined;
    // A read takes the buffer away, and gives its memory back as a new object.
    buffer = value.buffer;
    return value;
  }
  return { read, stop: () => void reader.cancel().catch(() => {}) };
}

/** Drains the pipes until the status comes. If it throws, the whole family has been ended. */
export async function supervise(running: Running, { stdout, stderr, signal }: Launch): Promise<Ending> {
  const { family, status } = running;
  let isStopped = false;
  const output: Sink = (bytes) => isStopped || stdout === "inherit" ? undefined : stdout(bytes);
  const isWorthMore = async (): Promise<boolean> => (await import("./lingering.ts")).filterIsRunning(family.marks);
  const messages = drain(running.stderr, stderr, status, { ticks: STDERR_TICKS });
  const text = running.stdout ? drain(running.stdout, output, status, { ticks: STDOUT_TICKS, isWorthMore }) : true;
  try {
    const [code, ...ends] = await unlessAborted(Promise.all([status, messages, text]), signal);
    return { status: code, leftJob: ends.includes(false) };
  } catch (error) {
    isStopped = true;
    const { endFamily } = await import("./process_tree.ts");
    await endFamily(family, error instanceof Interrupted ? error.signal : "SIGTERM");
    // Its last words are worth a moment, but nobody may be reading them.
    await within(messages, LAST_WORDS_MS);
    running.stdout?.stop();
    running.stderr.stop();
    throw error;
  }
}
