/** Copies one output of a process to its end, without waiting for a background job that holds it. */

import { tick } from "./stop.ts";

/** What a pipe holds on most systems. */
export const PIPE_CAPACITY = 2 ** 16;

/** Takes output. The bytes are good until the promise settles, and no more come before that. */
export type Sink = (bytes: Uint8Array) => void | Promise<void>;

/** One output of a process. */
export interface Pipe {
  /** Gives nothing at the end. */
  read(): Promise<Uint8Array | undefined>;
  /** Makes a read that waits settle soon, and later reads give nothing. */
  stop(): void;
}

/** How long a pipe is waited on once its process has ended. Only a background job or a filter can hold it then. */
export interface Patience {
  /** Only ticks spent waiting for the pipe count, so neither a slow sink nor a busy event loop can cost output. */
  ticks: number;
  /** The count starts anew for as long as this says so. */
  isWorthMore?(): Promise<boolean>;
}

/** A filter may have ended just now, with its last bytes still on their way. */
const LAST_TICKS = 2;

/** Gives whether the pipe came to its end. If `ended` rejects, the caller must stop the pipe. */
export async function drain(pipe: Pipe, sink: Sink, ended: Promise<unknown>, patience: Patience): Promise<boolean> {
  let state: "reading" | "writing" | "done" = "reading";
  let hasGivenUp = false;
  const isDone = (): boolean => state === "done";

  async function wait(ticks: number): Promise<void> {
    while (ticks >= 0 && !isDone()) {
      await tick();
      if (state === "reading") ticks--;
    }
  }

  async function giveUpInTime(): Promise<void> {
    do await wait(patience.ticks); while (!isDone() && await patience.isWorthMore?.());
    if (patience.isWorthMore) await wait(LAST_TICKS);
    if (isDone()) return;
    hasGivenUp = true;
    pipe.stop();
  }

  ended.then(giveUpInTime, () => {});
  try {
    for (let bytes = await pipe.read(); bytes; bytes = await pipe.read()) {
      state = "writing";
      await sink(bytes);
      state = "reading";
    }
  } finally {
    state = "done";
  }
  return !hasGivenUp;
}
