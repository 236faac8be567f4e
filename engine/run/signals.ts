/** Signals, as an abort signal. */

import { mayDetach, shellOutput } from "./spawn.ts";
import { delay, Interrupted, STOP_SIGNALS } from "./stop.ts";

const listeners = new Map<Deno.Signal, () => void>();
let interrupts: AbortSignal | undefined;

/** From the first call on, a signal no longer ends tpl by itself. So this is called after any read that may block. */
export function onSignals(): AbortSignal {
  if (interrupts) return interrupts;
  const controller = new AbortController();
  for (const name of STOP_SIGNALS) listeners.set(name, () => controller.abort(new Interrupted(name)));
  listeners.forEach((listener, name) => Deno.addSignalListener(name, listener));
  return interrupts = controller.signal;
}

/** For work that comes before a read that may block. Afterwards a signal ends tpl by itself again, if it did before. */
export async function whileCatchingSignals<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  if (interrupts) return await work(interrupts);
  const signal = onSignals();
  const result = await work(signal);
  signal.throwIfAborted();
  listeners.forEach((listener, name) => Deno.removeSignalListener(name, listener));
  interrupts = undefined;
  return result;
}

/** After Ctrl-C, a shell goes on with its loop or script unless tpl dies of the signal itself. */
export async function dieOfInterrupt(): Promise<void> {
  if (!interrupts || mayDetach()) return;
  Deno.removeSignalListener("SIGINT", listeners.get("SIGINT")!);
  await shellOutput('kill -s INT "$1"', [`${Deno.pid}`]).then(() => delay(100), () => {});
}
