/**
 * A process that stays alive and starts pages, one at a time. Each page is still a new process with its own pipes.
 *
 * A worker answers on standard output, with lines that each hold a number. The first is 0, and says that it is ready.
 * It then reads requests from standard input, to its end. A request is a line with a decimal count, and then that many
 * bytes of fields that each end in NUL:
 *
 * 1. the paths of standard output and of standard error
 * 2. the number of environment entries, and those entries as `NAME=value`
 * 3. the program's path, and its arguments
 *
 * The page gets no input. When it has ended, the worker answers with its status, or with `-N` for signal N.
 *
 * @module
 */

import { attempt, TemplateError } from "../../system/error.ts";
import { decode, encode } from "../../system/text.ts";
import type { Warn } from "../../system/warning.ts";
import { Fifo } from "./fifo.ts";
import { type Ending, familyMarkOf, type Launch, MARK_VARIABLE, supervise } from "../process.ts";
import { mayDetach, spawn } from "../spawn.ts";

const ANSWER = /^-?\d+\n$/;
/** Left to itself, Deno would take 64 KB for each. */
const LONGEST_ANSWER = 16;

export interface WorkerRequest {
  stdout: string;
  stderr: string;
  /** What the page has in its environment beyond the worker's. */
  entries: [name: string, value: string][];
  argv: readonly string[];
}

/** For a worker that runs its input as commands, and cannot read a NUL. It starts each page as a new program. */
export interface WorkerCommands {
  /** Makes the worker ready, and gives its first answer. */
  opening: string;
  commandFor(request: WorkerRequest): string;
}

/** What all the pages of a build start with. */
export interface Surroundings {
  env: Readonly<Record<string, string>>;
  cwd?: string;
  warn: Warn;
}

/** What the pool needs of a process that runs pages. */
export interface Worker {
  /** It can run no more pages. */
  isSpent: boolean;
  prepare(fifoPaths: Promise<string[]>): Promise<void>;
  end(): Promise<void>;
}

/** Runs a page in place of a new process. */
export interface Starter {
  run(launch: Launch): Promise<Ending>;
}

export class PageWorker implements Worker, Starter {
  /** It has been stopped, or a job that a page has left may hold its pipes. */
  isSpent = false;
  #child: Deno.ChildProcess;
  #commands: WorkerCommands | undefined;
  #env: Record<string, string>;
  #requests: WritableStreamDefaultWriter<Uint8Array>;
  #answers: ReadableStreamBYOBReader;
  #fifos: Fifo[] = [];
  #opened: Promise<void> | undefined;
  #hasComplained = false;

  /** A page that is a mere fork shows the worker's environment in /proc. So the worker has a `mark` of its own. */
  constructor(argv: string[], commands: WorkerCommands | undefined, mark: string, { env, cwd, warn }: Surroundings) {
    this.#commands = commands;
    this.#env = commands ? env : { ...env, [MARK_VARIABLE]: mark };
    const stderr = commands ? "null" : "piped";
    const options = { env: this.#env, cwd, stdin: "piped", stdout: "piped", stderr, detached: mayDetach() } as const;
    this.#child = spawn(argv, options, warn);
    this.#requests = this.#child.stdin.getWriter();
    this.#answers = this.#child.stdout.getReader({ mode: "byob" });
    if (stderr === "piped") this.#listenForComplaint();
  }

  /** Throws if it cannot run pages. An interpreter that says anything as it starts must say so for each page. */
  async prepare(fifoPaths: Promise<string[]>): Promise<void> {
    const opened = fifoPaths.then((paths) => {
      for (const path of paths) this.#fifos.push(new Fifo(path));
    });
    this.#opened = opened.catch(() => {});
    const [answer] = await Promise.all([this.#ask(encode(this.#commands?.opening ?? "")), opened]);
    if (answer !== 0 || this.#hasComplained) throw new Error("the worker did not start cleanly");
  }

  /** `launch.argv` is what the request names. If it throws, the page and all that it started have been ended. */
  async run(launch: Launch): Promise<Ending> {
    const [stdout, stderr] = this.#fifos;
    const entries = Object.entries(launch.env).filter(([name, value]) => this.#env[name] !== value);
    const request = { stdout: stdout.path, stderr: stderr.path, entries, argv: launch.argv };
    const status = this.#ask(this.#commands ? encode(this.#commands.commandFor(request)) : fieldsOf(request));
    const marks = this.#commands ? [familyMarkOf(launch.env)] : [familyMarkOf(launch.env), familyMarkOf(this.#env)];
    const family = { child: this.#child, marks, isWorker: true };
    const running = { family, status, stdout: stdout.pipeUntil(status), stderr: stderr.pipeUntil(status) };
    this.isSpent = true;
    const ending = await supervise(running, launch);
    this.isSpent = ending.leftJob;
    return ending;
  }

  /** It must not be running a page. */
  async end(): Promise<void> {
    this.#requests.close().catch(() => {});
    // It may still be loading its data, and it has nothing to clear up.
    attempt(() => this.#child.kill("SIGKILL"));
    await Promise.allSettled([this.#answers.cancel(), this.#child.status, this.#opened]);
    for (const fifo of this.#fifos) fifo.close();
  }

  #listenForComplaint(): void {
    const reader = this.#child.stderr.getReader();
    const cancel = (): Promise<void> => reader.cancel().catch(() => {});
    reader.read().then(({ done }) => this.#hasComplained = !done, () => {});
    this.#child.status.then(cancel);
  }

  /** Only an answer counts. The status of a worker that has died says nothing about its page. */
  async #ask(request: Uint8Array): Promise<number> {
    if (request.length > 0) this.#requests.write(request).catch(() => {});
    const { value = new Uint8Array() } = await this.#answers.read(new Uint8Array(LONGEST_ANSWER));
    const answer = decode(value);
    if (!ANSWER.test(answer)) throw new TemplateError("the process that started a page has ended before it");
    const status = Number(answer);
    return status < 0 ? 128 - status : status;
  }
}

function fieldsOf({ stdout, stderr, entries, argv }: WorkerRequest): Uint8Array {
  const settings = entries.map(([name, value]) => `${name}=${value}`);
  const fields = [stdout, stderr, entries.length, ...settings, ...argv].map((field) => `${field}\0`).join("");
  return encode(`${encode(fields).length}\n${fields}`);
}
