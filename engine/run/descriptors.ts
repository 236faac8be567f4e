/** Keeps the renders of one process within its limit on open descriptors. Those past it wait their turn. */

import { systemShell } from "../system/grants.ts";
import { Semaphore } from "./semaphore.ts";
import { shellOutput } from "./spawn.ts";

/** What one render may need: its pipes, and those of the shell that ends it. */
const PER_RENDER = 7;
/** Among others, for a build's idle workers and the files that it keeps open. */
const SPARE = 96;
/** So many renders fit under any limit, which is therefore not asked for until more are wanted. */
const FEW = 8;
/** The limit where the shell cannot tell it. */
const USUAL_LIMIT = 256;
/** Prints the limit, and then the number of descriptors that tpl has open. */
const ASK = "ulimit -n; set -- /proc/$PPID/fd/*; echo $#";

const renders = new Semaphore(FEW);
let isLimitAsked = false;

export function withDescriptors<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
  if (renders.isFull && !isLimitAsked) {
    isLimitAsked = true;
    mostRenders().then((most) => renders.widen(Math.max(0, most - FEW)));
  }
  return renders.run(work, signal);
}

async function mostRenders(): Promise<number> {
  const answer = systemShell() ? await shellOutput(ASK, []).catch(() => "") : "";
  const [limit, open] = answer.replace("unlimited", `${2 ** 20}`).split("\n").map(Number);
  const free = (limit || USUAL_LIMIT) - (open || 0) - SPARE;
  return Math.floor(free / PER_RENDER);
}
