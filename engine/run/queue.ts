/** Keeps the renders of one process within its limit on open descriptors. Those past it wait their turn. */

import { systemShell } from "../system/grants.ts";
import { shellOutput } from "./spawn.ts";
import { unlessAborted } from "./stop.ts";

/** What one render may need: its pipes, and those of the shell that ends it. */
const PER_RENDER = 7;
const SPARE = 32;
/** So many fit under any limit, which is therefore not asked for until more are wanted. */
const FEW = 8;
const ASK = "ulimit -n; set -- /proc/$PPID/fd/*; echo $#";

let free = FEW;
let asked = false;
const waiting = new Set<() => void>();

function release(count: number): void {
  for (free += count; free > 0 && waiting.size > 0; free--) {
    const [next] = waiting;
    waiting.delete(next);
    next();
  }
}

async function widen(): Promise<void> {
  asked = true;
  const answer = systemShell() ? await shellOutput(ASK, []).catch(() => "") : "";
  const [limit, open] = answer.split("\n").map((line) => line === "unlimited" ? 2 ** 20 : Number(line));
  release(Math.max(0, Math.floor(((limit || 256) - (open || 0) - SPARE) / PER_RENDER) - FEW));
}

export async function inTurn<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
  if (free > 0) free--;
  else {
    const { promise, resolve } = Promise.withResolvers<void>();
    waiting.add(resolve);
    if (!asked) widen();
    await unlessAborted(promise, signal).catch((error) => {
      if (!waiting.delete(resolve)) release(1);
      throw error;
    });
  }
  try {
    return await work();
  } finally {
    release(1);
  }
}
