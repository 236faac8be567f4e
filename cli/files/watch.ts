/**
 * `--watch`. It polls: that works alike on bind mounts and network folders, and for editors that save by rename.
 *
 * @module
 */

import type { Variables } from "../../engine/data/value.ts";
import { attempt } from "../../engine/error.ts";
import { SETTLING_MS, stampOf } from "../../engine/load/read.ts";
import { delay, unlessAborted } from "../../engine/run/stop.ts";
import { loadVariables } from "../page.ts";
import { reportOf } from "../report.ts";
import type { Request } from "../request.ts";
import { onSignals } from "../stopping.ts";
import { requireGrants } from "./builder.ts";
import { Crew } from "./crew.ts";
import { type Task, tasksOf } from "./tasks.ts";

const SHORTEST_PAUSE_MS = 100;
/** The pause is this many times as long as a look at all the files, so a large tree costs little. */
const PAUSE_FACTOR = 10;

/** One task, as it was last started. */
interface Watched {
  /** The stamp of each file, as it was just before it was read. */
  inputs: Map<string, string>;
  controller: AbortController;
  done: Promise<void>;
}

/** Only a regular file has a stamp: a pipe cannot be read again. */
function stampAt(path: string): string {
  const info = attempt(() => Deno.statSync(path));
  return info?.isFile ? stampOf(info) : "";
}

/** Stamps for one round, so that an include of many pages is looked at once. */
function stamper(): (path: string) => string {
  const stamps = new Map<string, string>();
  return (path) => stamps.get(path) ?? stamps.set(path, stampAt(path)).get(path)!;
}

/** Runs until tpl gets a signal. */
export async function watch(request: Request): Promise<never> {
  await requireGrants(request);
  const crew = new Crew(request);
  const watched = new Map<string, Watched>();
  let dataStamp: string | undefined;
  let variables: Variables | undefined;
  let running = 0;

  function start(key: string, task: Task, sources: Map<string, string>, variables: Variables): void {
    const previous = watched.get(key);
    // A bad save can loop for ever, so the next save ends it.
    previous?.controller.abort();
    const controller = new AbortController();
    const inputs = new Map<string, string>();
    const onInput = (path: string): void => void inputs.set(path, stampAt(path));
    running++;
    const done = Promise.resolve(previous?.done)
      .then(() => crew.do(task, { variables, sources, onInput, signal: controller.signal }))
      .then(() => void (--running === 0 && crew.progress.finish()));
    watched.set(key, { inputs, controller, done });
  }

  async function look(): Promise<void> {
    const stamp = stamper();
    const newData = dataStamp !== (dataStamp = request.dataFiles.map(stamp).join());
    if (newData) {
      await delay(SETTLING_MS);
      variables = await loadVariables(request).catch((error) => void crew.progress.say(reportOf(error)));
    }
    if (!variables) return;
    const { tasks, sources } = tasksOf(request);
    const current = new Map(tasks.map((task) => [`${task.source}\0${task.output}\0${task.problem?.message}`, task]));
    const due = [...current].filter(([key, task]) => {
      const inputs = watched.get(key)?.inputs;
      if (!inputs || (newData && task.copyMode === undefined && !task.problem)) return true;
      return [...inputs].some(([path, before]) => stamp(path) !== before);
    });
    // The output of a source that has gone is left alone.
    for (const [key, { controller, done }] of watched) {
      if (current.has(key)) continue;
      controller.abort();
      await done;
      watched.delete(key);
    }
    if (due.length > 0) await delay(SETTLING_MS);
    for (const [key, task] of due) start(key, task, sources, variables);
  }

  const signal = onSignals();
  try {
    for (;;) {
      const begun = performance.now();
      await look();
      const spent = Math.max(0, performance.now() - begun - 2 * SETTLING_MS);
      await unlessAborted(delay(Math.min(2000, SHORTEST_PAUSE_MS + spent * PAUSE_FACTOR)), signal);
    }
  } finally {
    for (const { controller } of watched.values()) controller.abort(signal.reason);
    await Promise.all(Array.from(watched.values(), ({ done }) => done));
    await crew.close();
  }
}
