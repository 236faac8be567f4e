/** What the renders of one build share, because making it anew would take longer than a small page does. */

import type { Variables } from "../data/value.ts";
import type { Language } from "../languages/language.ts";
import { SHELL_COMMANDS } from "../languages/shell/codegen/worker_commands.ts";
import { DEFAULT_SHELL } from "../load/template.ts";
import { KeptFolders } from "../run/workers/kept_folders.ts";
import { type Ending, type Launch, launchProcess } from "../run/process.ts";
import { Semaphore } from "../run/semaphore.ts";
import type { PageWorker, Starter, Surroundings, Worker } from "../run/workers/worker.ts";
import { type WorkerKind, type WorkerProgram, Workers } from "../run/workers/pool.ts";
import { WeakCache } from "../system/cache.ts";
import type { Program } from "./programs.ts";

/** The interpreter and the data of a worker that forks. */
export interface Forking {
  language: Language;
  argv: string[];
  shared: Variables;
}

export class Batch {
  /** The programs found for each list of names. */
  readonly programs: Map<string, Map<string, Program>> = new Map();
  readonly folders: KeptFolders = new KeptFolders();
  #processes: Semaphore;
  #runtimes: Semaphore;
  #workers: Workers;
  #shellKind: WorkerKind | undefined;
  /** For the data that workers hold, their kinds by interpreter. */
  #forkingKinds = new WeakCache<WorkerKind>();

  /** No more than `jobs` pages run at once. */
  constructor(surroundings: Surroundings, jobs: number) {
    this.#processes = new Semaphore(jobs);
    this.#runtimes = new Semaphore(jobs);
    this.#workers = new Workers(surroundings);
  }

  /** Lends `work` a worker that `argv` starts, which holds `shared` and forks for each page. */
  withForkingWorker<T>(
    { language, argv, shared }: Forking,
    signal: AbortSignal | undefined,
    work: (worker: PageWorker | undefined) => Promise<T>,
  ): Promise<T> {
    const program = (): Promise<WorkerProgram> => language.worker!(shared);
    return this.#workers.lend(this.#forkingKinds.get(shared, argv.join("\0"), () => ({ argv, program })), signal, work);
  }

  /** Lends `work` a worker that runs pages itself. Each is a whole runtime, so there are no more of them than jobs. */
  withWorker<T, W extends Worker>(
    kind: WorkerKind<W>,
    signal: AbortSignal | undefined,
    work: (worker: W | undefined) => Promise<T>,
  ): Promise<T> {
    return this.#runtimes.run(() => this.#workers.lend(kind, signal, work), signal);
  }

  /** Runs a process when its turn comes. With a `worker`, `launch.argv` starts at the page's program. */
  launch(launch: Launch, program: Program, worker: Starter | undefined): Promise<Ending> {
    function startBy(starter: Starter | undefined): Promise<Ending> {
      launch.signal?.throwIfAborted();
      return starter ? starter.run(launch) : launchProcess(launch);
    }
    // A shell passes on only what a shell would keep of the environment, so it starts no other interpreter.
    const suitsShell = !worker && program.path === DEFAULT_SHELL && launch.stdin === "null";
    if (!suitsShell) return this.#processes.run(() => startBy(worker));
    const kind = this.#shellKind ??= { argv: [...program.start, "-s"], commands: SHELL_COMMANDS };
    return this.#processes.run(() => this.#workers.lend(kind, launch.signal, startBy));
  }

  close(): Promise<void> {
    this.folders.close();
    return this.#workers.close();
  }
}
