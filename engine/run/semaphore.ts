import { unlessAborted } from "./stop.ts";

/** Lets only so much work go on at once. The rest waits, in order. */
export class Semaphore {
  #free: number;
  #waiting: (() => void)[] = [];

  constructor(count: number) {
    this.#free = count;
  }

  get isFull(): boolean {
    return this.#free === 0;
  }

  /** Throws the reason of `signal` if that aborts while the work waits. */
  async run<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    if (this.isFull) await this.#wait(signal);
    else this.#free--;
    try {
      return await work();
    } finally {
      this.widen(1);
    }
  }

  /** Takes a place if one comes free within `ms`, and gives whether it did. `widen(1)` gives the place back. */
  async enter(ms: number): Promise<boolean> {
    if (this.isFull) return await this.#wait(AbortSignal.timeout(ms)).then(() => true, () => false);
    this.#free--;
    return true;
  }

  /** Makes room for `count` more. */
  widen(count: number): void {
    this.#free += count;
    while (!this.isFull && this.#waiting.length > 0) {
      this.#free--;
      this.#waiting.shift()!();
    }
  }

  async #wait(signal: AbortSignal | undefined): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#waiting.push(resolve);
    try {
      await unlessAborted(promise, signal);
    } catch (error) {
      const at = this.#waiting.indexOf(resolve);
      const hadPlace = at < 0;
      if (hadPlace) this.widen(1);
      else this.#waiting.splice(at, 1);
      throw error;
    }
  }
}
