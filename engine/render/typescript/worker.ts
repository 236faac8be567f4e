/** A process that runs one `typescript` page after another, as tpl sees it. See protocol.ts. */

import type { Pipe } from "../../run/drain.ts";
import { type Ending, familyMarkOf, type Launch, MARK_VARIABLE, pipeOf, supervise } from "../../run/process.ts";
import { mayDetach, spawn } from "../../run/spawn.ts";
import type { Surroundings, Worker } from "../../run/workers/worker.ts";
import { removeFolder } from "../../run/workspace/workspace.ts";
import { attempt } from "../../system/error.ts";
import { writeAll, writeNow } from "../../system/streams.ts";
import { concat, encode } from "../../system/text.ts";
import type { PageRequest } from "./protocol.ts";
import type { Unit } from "./unit.ts";

/** A worker keeps each template and each large value that it is sent. Under `--watch`, new ones keep coming. */
const MOST_UNITS = 1000;
const MOST_LARGE_CHARACTERS = 2 ** 26;
/** An empty FIFO takes this much without blocking. */
const SMALL_REQUEST = Deno.build.os === "linux" ? 2 ** 16 : 2 ** 13;

export class TypeScriptWorker implements Worker {
  isSpent = false;
  #argv: string[];
  #surroundings: Surroundings;
  #env: Record<string, string>;
  #mark = `\x1e${crypto.randomUUID()}\x1e`;
  #fifos: string[] = [];
  #requests: Deno.FsFile | undefined;
  #child: Deno.ChildProcess | undefined;
  #pipes: Pipe[] = [];
  /** Is told if the process exits. To wait for its status anew in each page would keep every page in memory. */
  #onExit: ((status: number) => void) | undefined;
  #status: number | undefined;
  #units = new Set<number>();
  #large = new Set<number>();
  /** How much has been sent after the first large values. */
  #laterCharacters = 0;

  constructor(argv: string[], mark: string, surroundings: Surroundings) {
    this.#argv = argv;
    this.#surroundings = surroundings;
    this.#env = { ...surroundings.env, [MARK_VARIABLE]: mark };
  }

  async prepare(fifoPaths: Promise<string[]>): Promise<void> {
    const [fifo] = this.#fifos = await fifoPaths;
    const { cwd, warn } = this.#surroundings;
    if (this.isSpent) return await this.end();
    this.#requests = Deno.openSync(fifo, { read: true, write: true });
    const streams = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
    const options = { ...streams, env: this.#env, cwd, detached: mayDetach() };
    const child = this.#child = spawn([...this.#argv, "--pages", fifo, this.#mark], options, warn);
    this.#pipes = [pipeOf(child.stdout), pipeOf(child.stderr)];
    child.status.then(({ code }) => {
      this.#status = code;
      this.#onExit?.(code);
    });
  }

  async runPage(launch: Launch, page: PageRequest & { unit: Unit }): Promise<Ending> {
    const { promise: status, resolve } = Promise.withResolvers<number>();
    const mark = encode(this.#mark);
    const [stdout, stderr] = [upTo(mark, this.#pipes[0], () => resolve(0)), upTo(mark, this.#pipes[1], () => {})];
    this.#onExit = resolve;
    this.isSpent = true;
    if (this.#status !== undefined) resolve(this.#status);
    else this.#send({ ...page, env: launch.env });
    const family = { child: this.#child!, marks: [familyMarkOf(launch.env), familyMarkOf(this.#env)] };
    const ending = await supervise({ family, status, stdout, stderr }, launch);
    const isFull = this.#units.size > MOST_UNITS || this.#laterCharacters > MOST_LARGE_CHARACTERS;
    this.isSpent = this.#status !== undefined || ending.leftJob || isFull;
    return ending;
  }

  async end(): Promise<void> {
    this.isSpent = true;
    attempt(() => this.#child?.kill("SIGKILL"));
    await this.#child?.status;
    for (const pipe of this.#pipes) pipe.stop();
    attempt(() => this.#requests?.close());
    for (const path of this.#fifos.flatMap((fifo) => [fifo, `${fifo}.modules`])) removeFolder(path);
  }

  #send({ unit, large, ...rest }: PageRequest & { unit: Unit }): void {
    const unsent = large.filter(([id]) => !this.#large.has(id));
    const bytes = encode(
      `${JSON.stringify({ ...rest, unit: this.#units.has(unit.id) ? unit.id : unit, large: unsent })}\n`,
    );
    if (this.#large.size > 0 && unsent.length > 0) this.#laterCharacters += bytes.length;
    this.#units.add(unit.id);
    for (const [id] of unsent) this.#large.add(id);
    if (bytes.length <= SMALL_REQUEST) return writeNow(this.#requests!, bytes);
    // Only the process may read what is written here, so that the write fails and does not wait if that has gone.
    const written = Deno.open(this.#fifos[0], { write: true });
    written.then((file) => writeAll(file, bytes).finally(() => file.close())).catch(() => {});
  }
}

/** What `pipe` gives before `mark`, which is written in one piece and is the last thing that a page writes. */
function upTo(mark: Uint8Array, pipe: Pipe, onMark: () => void): Pipe {
  let held: Uint8Array = new Uint8Array();
  let hasEnded = false;
  async function read(): Promise<Uint8Array | undefined> {
    const next = hasEnded ? undefined : await pipe.read();
    const bytes = next && held.length === 0 ? next : concat([held, next ?? new Uint8Array()]);
    // A read may end inside the mark.
    let at = next ? Math.max(0, bytes.length - mark.length) : bytes.length;
    while (at < bytes.length && !bytes.subarray(at).every((byte, index) => byte === mark[index])) at++;
    hasEnded = !next || bytes.length - at === mark.length;
    held = hasEnded ? new Uint8Array() : bytes.slice(at);
    if (next && hasEnded) onMark();
    return at > 0 ? bytes.subarray(0, at) : hasEnded ? undefined : await read();
  }
  return { read, stop: pipe.stop };
}
