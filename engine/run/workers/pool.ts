/** The workers of one build. A worker starts a page several times as fast as Deno does, and may hold its data. */

import { attempt } from "../../system/error.ts";
import { systemShell } from "../../system/grants.ts";
import { encode } from "../../system/text.ts";
import { Semaphore } from "../semaphore.ts";
import { shellOutput } from "../spawn.ts";
import { unlessAborted } from "../stop.ts";
import { PageWorker, type Surroundings, type Worker, type WorkerCommands } from "./worker.ts";
import { makeFolder, mayUseTemporaryRoot, removeFolder, writeTemporary } from "../workspace/workspace.ts";

/** Each busy worker may have two reads waiting on Deno's 32 threads, which all builds of this process share. */
const MOST_WORKERS = 12;
/** How long a page waits for one of those. If they are all slow, the page starts without a worker. */
const WAIT_MS = 100;
/** Making FIFOs takes a process, so those of several workers are made at once. */
const FIFOS_AT_ONCE = 8;

const busy = new Semaphore(MOST_WORKERS);

export interface WorkerProgram {
  extension: string;
  code: string;
  /** The text of a file that the program reads, in parts. Its path is the program's, with `.data` after it. */
  data: Iterable<string>;
}

/** Workers of one kind can stand in for each other. */
export interface WorkerKind<W extends Worker = PageWorker> {
  /** The interpreter and its flags. */
  argv: string[];
  /** What the interpreter is started on. Without a program, it needs `commands`. */
  program?(): Promise<WorkerProgram>;
  commands?: WorkerCommands;
  /** For workers that have a protocol of their own. `mark` tells their processes from all others. */
  create?(mark: string, surroundings: Surroundings): W;
}

type AnyKind = WorkerKind<Worker>;

/** The workers of one kind. */
interface Crew {
  /** The file of their program. */
  path: Promise<string | undefined>;
  size: number;
}

export class Workers {
  #surroundings: Surroundings;
  #crews = new Map<AnyKind, Crew>();
  /** Each worker with its kind, the longest idle first. */
  #idle: [AnyKind, Worker][] = [];
  #unusable = new WeakSet<AnyKind>();
  #endings = new Set<Promise<void>>();
  #folder: string | undefined;
  #fifos: Promise<string>[] = [];
  #serial = 0;

  constructor(surroundings: Surroundings) {
    this.#surroundings = surroundings;
  }

  /** Lends `work` a worker of this kind, or nothing if none can be had. */
  async lend<T, W extends Worker>(
    kind: WorkerKind<W>,
    signal: AbortSignal | undefined,
    work: (worker: W | undefined) => Promise<T>,
  ): Promise<T> {
    if (this.#unusable.has(kind) || !await busy.enter(WAIT_MS)) return await work(undefined);
    let worker: Worker | undefined;
    try {
      worker = this.#takeIdle(kind) ?? await this.#start(kind, signal);
      return await work(worker as W | undefined);
    } finally {
      if (worker?.isSpent) this.#retire(kind, worker);
      else if (worker) this.#idle.push([kind, worker]);
      busy.widen(1);
    }
  }

  async close(): Promise<void> {
    for (const [kind, worker] of this.#idle.splice(0)) this.#retire(kind, worker);
    await Promise.allSettled([...this.#endings, ...this.#fifos]);
    if (this.#folder) removeFolder(this.#folder);
  }

  #takeIdle(kind: AnyKind): Worker | undefined {
    const at = this.#idle.findLastIndex(([other]) => other === kind);
    return at < 0 ? undefined : this.#idle.splice(at, 1)[0][1];
  }

  /** A page that runs without a worker will show what is wrong, so this does not. */
  async #start(kind: AnyKind, signal: AbortSignal | undefined): Promise<Worker | undefined> {
    if (!systemShell() || !mayUseTemporaryRoot()) return undefined;
    const living = this.#crews.values().reduce((sum, { size }) => sum + size, 0);
    if (living >= MOST_WORKERS && this.#idle.length > 0) this.#retire(...this.#idle.shift()!);

    const crew = this.#crews.get(kind) ?? { path: this.#writeProgram(kind), size: 0 };
    this.#crews.set(kind, crew);
    crew.size++;
    let worker: Worker | undefined;
    try {
      const path = await crew.path;
      const mark = this.#newPath();
      worker = kind.create?.(mark, this.#surroundings) ??
        new PageWorker(path ? [...kind.argv, path] : kind.argv, kind.commands, mark, this.#surroundings);
      await unlessAborted(worker.prepare(this.#takeFifos()), signal);
      return worker;
    } catch {
      this.#retire(kind, worker);
      signal?.throwIfAborted();
      this.#unusable.add(kind);
      return undefined;
    }
  }

  #retire(kind: AnyKind, worker: Worker | undefined): void {
    const ending = worker?.end();
    if (ending) this.#endings.add(ending);
    ending?.then(() => this.#endings.delete(ending));

    const crew = this.#crews.get(kind)!;
    if (--crew.size > 0) return;
    this.#crews.delete(kind);
    crew.path.then(removeProgram, () => {});
  }

  async #writeProgram(kind: AnyKind): Promise<string | undefined> {
    if (!kind.program) return undefined;
    const { extension, code, data } = await kind.program();
    const path = `${this.#newPath()}.${extension}`;
    writeTemporary(path, (write) => write(encode(code)));
    writeTemporary(`${path}.data`, (write) => {
      for (const part of data) write(encode(part));
    });
    return path;
  }

  /** One for standard output, and one for standard error. */
  #takeFifos(): Promise<string[]> {
    if (this.#fifos.length === 0) {
      const paths = Array.from({ length: FIFOS_AT_ONCE }, () => this.#newPath());
      const made = shellOutput('command -p mkfifo -m 600 "$@"', paths);
      this.#fifos = paths.map((path) => made.then(() => path));
      for (const fifo of this.#fifos) fifo.catch(() => {});
    }
    return Promise.all(this.#fifos.splice(0, 2));
  }

  #newPath(): string {
    this.#folder ??= makeFolder();
    return `${this.#folder}/${++this.#serial}.worker`;
  }
}

function removeProgram(path: string | undefined): void {
  if (path === undefined) return;
  for (const file of [path, `${path}.data`]) attempt(() => Deno.removeSync(file));
}
