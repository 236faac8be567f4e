/**
 * `--watch`. It polls: that works alike on bind mounts and network folders, and for editors that save by rename.
 *
 * @module
 */

import { isEqual } from "../../data/edit.ts";
import type { Variables } from "../../data/value.ts";
import { SETTLING_MS } from "../../load/read.ts";
import { delay, unlessAborted } from "../../run/stop.ts";
import { Builder } from "../builder.ts";
import { type Listing, listingOf } from "../plan/listing.ts";
import { prunerFor } from "../build.ts";
import { Pages } from "../templates.ts";
import type { Pruner } from "../prune/prune.ts";
import type { Reporter } from "../task.ts";
import { type CommandRequest, type LoadedData, type Task, variablesFor } from "../request.ts";
import { type StampCache, Stamps } from "./stamps.ts";
import { loadVariables } from "../command_data.ts";

const SHORTEST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;
/** The pause is this many times as long as a look at all the files, so a large tree costs little. */
const PAUSE_FACTOR = 10;

/** One task, as it was last started. */
interface Watched {
  stamps: Stamps;
  variables: Variables | undefined;
  controller: AbortController;
  /** Whether it has succeeded. */
  done: Promise<boolean>;
}

function keyOf(task: Task): string {
  return `${task.source}\0${task.output}\0${task.kind === "refused" ? task.error.message : task.kind}`;
}

function variablesOf(task: Task, { data }: Listing): Variables | undefined {
  if (task.kind === "copy" || task.kind === "refused") return undefined;
  return variablesFor(task, data.variables);
}

/** Is told whenever a change has been dealt with. There is no listing while the data has a fault. */
export type OnSettled = (listing: Listing | undefined) => void;

/** Runs until the signal aborts. */
export async function watch(
  request: CommandRequest,
  reporter: Reporter,
  signal: AbortSignal,
  onSettled: OnSettled = () => {},
): Promise<never> {
  const watcher = new Watcher(request, reporter, signal, onSettled);
  try {
    for (;;) {
      const spent = await watcher.look();
      await unlessAborted(delay(Math.min(LONGEST_PAUSE_MS, SHORTEST_PAUSE_MS + spent * PAUSE_FACTOR)), signal);
    }
  } finally {
    await watcher.close();
  }
}

class Watcher {
  #request: CommandRequest;
  #reporter: Reporter;
  #signal: AbortSignal;
  #pages: Pages;
  #builder: Builder;
  #watched = new Map<string, Watched>();
  #running = 0;
  #dataStamps: Stamps | undefined;
  /** Absent while the data has a fault. */
  #data: LoadedData | undefined;
  #pruner: Pruner | undefined;
  /** A task has been started or has gone since the last pruning. */
  #isPruningDue = true;

  #onSettled: OnSettled;
  #listing: Listing | undefined;

  constructor(request: CommandRequest, reporter: Reporter, signal: AbortSignal, onSettled: OnSettled) {
    this.#onSettled = onSettled;
    this.#request = request;
    this.#reporter = reporter;
    this.#signal = signal;
    this.#pages = new Pages(request, true);
    this.#builder = new Builder(request, this.#pages, reporter);
  }

  /** Starts whatever a change affects. Gives how long it took to look at the files, in milliseconds. */
  async look(): Promise<number> {
    const cache: StampCache = new Map();
    const isNewData = this.#dataStamps?.haveChanged(cache) ?? true;
    if (isNewData) await this.#loadData();
    if (!this.#data) return 0;

    const begun = performance.now();
    const listing = this.#listing = await listingOf(this.#request, this.#data, this.#pages);
    const due = listing.tasks.filter((task) => {
      const last = this.#watched.get(keyOf(task));
      if (!last || last.stamps.haveChanged(cache)) return true;
      return isNewData && !isEqual(last.variables, variablesOf(task, listing));
    });
    const spent = performance.now() - begun;

    this.#pruner ??= await prunerFor(this.#request, listing);
    const count = this.#watched.size;
    await this.#forgetAllBut(listing.tasks);
    // New data has had that time already.
    if (due.length > 0 && !isNewData) await delay(SETTLING_MS);
    for (const task of due) this.#start(task, listing);
    if (this.#running === 0 && this.#isPruningDue) await this.#prune(listing).catch(this.#reporter.fail);
    const hasChanged = isNewData || this.#watched.size !== count;
    if (hasChanged && due.length === 0 && this.#running === 0) this.#onSettled(listing);
    // To compare new data takes long, and is no part of a usual look.
    return isNewData ? 0 : spent;
  }

  async close(): Promise<void> {
    for (const { controller } of this.#watched.values()) controller.abort(this.#signal.reason);
    await Promise.all(Array.from(this.#watched.values(), ({ done }) => done));
    await this.#builder.close();
    await this.#pruner?.save();
  }

  async #loadData(): Promise<void> {
    await delay(SETTLING_MS);
    const stamps = new Stamps();
    stamps.begin(this.#dataStamps);
    this.#dataStamps = stamps;
    // A bad save can make a template of --derive loop for ever, so the next save ends it.
    const outdated = new AbortController();
    const timer = setInterval(() => stamps.haveChanged() && outdated.abort(), SHORTEST_PAUSE_MS);
    const signal = AbortSignal.any([this.#signal, outdated.signal]);
    try {
      this.#data = await loadVariables(this.#request, stamps, signal);
    } catch (error) {
      this.#data = undefined;
      this.#listing = undefined;
      if (!signal.aborted) {
        this.#reporter.fail?.(error);
        this.#onSettled(undefined);
      }
    } finally {
      clearInterval(timer);
    }
    stamps.end(this.#data !== undefined);
  }

  #start(task: Task, listing: Listing): void {
    const previous = this.#watched.get(keyOf(task));
    // A bad save can loop for ever, so the next save ends it.
    previous?.controller.abort();
    const controller = new AbortController();
    const stamps = new Stamps();

    const run = async (): Promise<boolean> => {
      await previous?.done;
      stamps.begin(previous?.stamps);
      const { onInput, onDependency } = stamps;
      const assignment = { listing, pruner: this.#pruner, onInput, onDependency, signal: controller.signal };
      const { outcome } = await this.#builder.add(task, assignment);
      const hasSucceeded = outcome !== "failed" && outcome !== "aborted";
      stamps.end(hasSucceeded, task.output);
      this.#running--;
      if (this.#running === 0) {
        this.#reporter.finish?.();
        this.#onSettled(this.#listing);
      }
      return hasSucceeded;
    };
    this.#running++;
    this.#isPruningDue = true;
    this.#watched.set(keyOf(task), { stamps, variables: variablesOf(task, listing), controller, done: run() });
  }

  /** Stops each task whose source or record has gone. Only `--prune` removes its output. */
  async #forgetAllBut(tasks: readonly Task[]): Promise<void> {
    const current = new Set(tasks.map(keyOf));
    for (const [key, { controller, done }] of this.#watched) {
      if (current.has(key)) continue;
      controller.abort();
      await done;
      this.#watched.delete(key);
      this.#isPruningDue = true;
    }
  }

  /** Nothing is removed for as long as any task's last run has failed. */
  async #prune(listing: Listing): Promise<void> {
    this.#isPruningDue = false;
    const pruner = this.#pruner;
    if (!pruner) return;
    const successes = await Promise.all(Array.from(this.#watched.values(), ({ done }) => done));
    const removals = successes.includes(false) ? [] : await pruner.removals(listing);
    await this.#builder.doAll(removals, { listing, pruner, signal: this.#signal });
    if (removals.length > 0) this.#reporter.finish?.();
    await pruner.save();
  }
}
