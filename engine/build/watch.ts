/**
 * `--watch`. It polls: that works alike on bind mounts and network folders, and for editors that save by rename.
 *
 * @module
 */

import { isEqual } from "../data/edit.ts";
import type { Variables } from "../data/value.ts";
import { attempt } from "../system/error.ts";
import { infoOf, namesIn } from "../system/files.ts";
import { SETTLING_MS, stampOf } from "../load/read.ts";
import { delay, unlessAborted } from "../run/stop.ts";
import { Builder } from "./builder.ts";
import { type Listing, listingOf } from "./listing.ts";
import { Pages } from "./page.ts";
import type { Reporter } from "./reporter.ts";
import { type CommandRequest, type LoadedData, type Task, variablesFor } from "./request.ts";
import { loadVariables } from "./variables.ts";

const SHORTEST_PAUSE_MS = 100;
/** The pause is this many times as long as a look at all the files, so a large tree costs little. */
const PAUSE_FACTOR = 10;

/** The stamp of each file, as it was just before it was read. */
type Stamps = Map<string, string>;

/** One task, as it was last started. */
interface Watched {
  inputs: Stamps;
  variables: Variables | undefined;
  controller: AbortController;
  done: Promise<void>;
}

/** A pipe has no stamp, since it cannot be read again. A folder's time would change with every output in it. */
function stampAt(path: string): string {
  const info = infoOf(path);
  if (info?.isDirectory) return `/${attempt(() => namesIn(path))?.filter((name) => name[0] !== ".").join("/")}`;
  return info?.isFile ? stampOf(info) : "";
}

function keyOf(task: Task): string {
  return `${task.source}\0${task.output}\0${task.kind === "refused" ? task.error.message : task.kind}`;
}

function variablesOf(task: Task, { data }: Listing): Variables | undefined {
  if (task.kind === "copy" || task.kind === "refused") return undefined;
  return variablesFor(task, data.variables);
}

/** Runs until the signal aborts. */
export async function watch(request: CommandRequest, reporter: Reporter, signal: AbortSignal): Promise<never> {
  const pages = new Pages(request, true);
  const builder = new Builder(request, pages, reporter);
  const watched = new Map<string, Watched>();
  let dataInputs: Stamps | undefined;
  let data: LoadedData | undefined;
  let running = 0;

  function start(task: Task, listing: Listing): void {
    const previous = watched.get(keyOf(task));
    // A bad save can loop for ever, so the next save ends it.
    previous?.controller.abort();
    const controller = new AbortController();
    const inputs: Stamps = new Map();
    const onInput = (path: string): void => void inputs.set(path, stampAt(path));
    // Code names such a file only after it has read it. So the stamp from before the run counts, if there is one.
    const before = new Map(previous?.inputs.keys().map((path) => [path, stampAt(path)]));
    const onDependency = (path: string): void => {
      if (!inputs.has(path) && path !== task.output) inputs.set(path, before.get(path) ?? stampAt(path));
    };
    running++;
    const done = Promise.resolve(previous?.done)
      .then(() => builder.add(task, { listing, onInput, onDependency, signal: controller.signal }))
      .then(() => void (--running === 0 && reporter.finish?.()));
    watched.set(keyOf(task), { inputs, variables: variablesOf(task, listing), controller, done });
  }

  /** Gives how long it took, less any wait and any loading of data. */
  async function look(): Promise<number> {
    // An include of many pages is looked at once.
    const stamps: Stamps = new Map();
    const hasChanged = ([path, before]: [string, string]): boolean =>
      before !== (stamps.get(path) ?? stamps.set(path, stampAt(path)).get(path));
    const isNewData = !dataInputs || dataInputs.entries().some(hasChanged);
    if (isNewData) {
      await delay(SETTLING_MS);
      const inputs = dataInputs = new Map();
      data = await loadVariables(request, (path) => inputs.set(path, stampAt(path))).catch((error) =>
        void reporter.fail?.(error)
      );
    }
    if (!data) return 0;
    const begun = performance.now();
    const listing = await listingOf(request, data, pages);
    const due = listing.tasks.filter((task) => {
      const last = watched.get(keyOf(task));
      if (!last || (isNewData && !isEqual(last.variables, variablesOf(task, listing)))) return true;
      return last.inputs.entries().some(hasChanged);
    });
    const spent = performance.now() - begun;
    // The output of a source that has gone is left alone.
    const current = new Set(listing.tasks.map(keyOf));
    for (const [key, { controller, done }] of watched) {
      if (current.has(key)) continue;
      controller.abort();
      await done;
      watched.delete(key);
    }
    if (due.length > 0) await delay(SETTLING_MS);
    for (const task of due) start(task, listing);
    return spent;
  }

  try {
    for (;;) await unlessAborted(delay(Math.min(2000, SHORTEST_PAUSE_MS + await look() * PAUSE_FACTOR)), signal);
  } finally {
    for (const { controller } of watched.values()) controller.abort(signal.reason);
    await Promise.all(Array.from(watched.values(), ({ done }) => done));
    await builder.close();
  }
}
