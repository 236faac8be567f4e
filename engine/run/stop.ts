/** Stopping a render from outside: by a timeout, by the caller, or by a signal. */

import { STATUS, TemplateError } from "../system/error.ts";
import { mayDetach, shellOutput } from "./spawn.ts";

const LONGEST_TIMER = 2 ** 31 - 1;
const TICK_MS = 10;
const NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGALRM: 14, SIGTERM: 15 } as const;

type StopSignal = keyof typeof NUMBERS;
const STOP_SIGNALS = Object.keys(NUMBERS) as StopSignal[];

/** As the reason of an abort: tpl got a signal, and the template's processes are to get the same. */
export class Interrupted extends TemplateError {
  readonly signal: StopSignal;

  constructor(signal: StopSignal) {
    super(`stopped by ${signal}`, { status: 128 + NUMBERS[signal] });
    this.signal = signal;
  }
}

/** What to throw for an aborted signal. */
export function abortError({ reason }: AbortSignal, file: string): TemplateError {
  if (reason instanceof TemplateError) return reason;
  return reason instanceof DOMException && reason.name === "TimeoutError"
    ? new TemplateError("the render timed out", { file, status: STATUS.timeout, cause: reason })
    : new TemplateError("the render was aborted", { file, status: 128 + NUMBERS.SIGTERM, cause: reason });
}

/** The result of `work`, unless `signal` aborts first: then its reason is thrown, and the work is left behind. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

export function delay(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

let nextTick: Promise<void> | undefined;

/**
 * Settles within 10 ms. All callers share one timer. It is not that of `setTimeout`, whose
 * first use takes Deno as long as a small template does.
 */
export function tick(): Promise<void> {
  return nextTick ??= new Promise((resolve) => {
    AbortSignal.timeout(TICK_MS).addEventListener("abort", () => {
      nextTick = undefined;
      resolve();
    });
  });
}

/** Waits for `work` to settle, but no longer than `ms`. */
export async function within(work: Promise<unknown>, ms: number): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await Promise.race([work.catch(() => {}), new Promise((resolve) => timer = setTimeout(resolve, ms))]);
  clearTimeout(timer);
}

/** Gives `work` a signal that aborts with `outer`, or after `seconds`. */
export async function withTimeout<T>(
  seconds: number | undefined,
  file: string,
  outer: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  if (seconds === undefined) return await work(outer);
  const controller = new AbortController();
  const expire = (): void =>
    controller.abort(new TemplateError(`timed out after ${seconds} s`, { file, status: STATUS.timeout }));
  const passOn = (): void => controller.abort(outer.reason);
  const timer = setTimeout(expire, Math.min(seconds * 1000, LONGEST_TIMER));
  if (outer.aborted) passOn();
  outer.addEventListener("abort", passOn);
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    outer.removeEventListener("abort", passOn);
  }
}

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
