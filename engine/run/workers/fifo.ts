/** A named pipe that takes one output of a worker's pages, one page after another. */

import { attempt } from "../../system/error.ts";
import { encode } from "../../system/text.ts";
import { type Pipe, PIPE_CAPACITY } from "../drain.ts";
import { tick } from "../stop.ts";

/** What a pipe holds on any system. */
const LEAST_CAPACITY = 2 ** 13;
/** How long a page may run before its output is read. */
const QUICK_TICKS = 2;

export class Fifo {
  readonly path: string;
  #reader: Deno.FsFile;
  #buffer = new Uint8Array(PIPE_CAPACITY);
  /** A page may have had to wait for room in the pipe, so later ones are read from the start. */
  #hasBeenFull = false;
  #reading: Promise<unknown> | undefined;

  constructor(path: string) {
    this.path = path;
    using _holder = this.#hold();
    this.#reader = Deno.openSync(path);
  }

  /** The output of one page, which has ended when `ended` settles. After a `stop`, the FIFO is of no more use. */
  pipeUntil(ended: Promise<unknown>): Pipe {
    const started = this.#whenWorthReading(ended);
    let total = 0;
    let wakeUp: Uint8Array | undefined;
    const read = async (): Promise<Uint8Array | undefined> => {
      const wasSlow = await started;
      if (wakeUp) return undefined;
      const count = await this.#reader.read(this.#buffer);
      if (!count) return undefined;
      total += count;
      this.#hasBeenFull ||= wasSlow && total >= LEAST_CAPACITY;
      const bytes = this.#buffer.subarray(0, count);
      return wakeUp ? before(wakeUp, bytes) : bytes;
    };
    return {
      read: () => this.#reading = read(),
      stop: () => void (wakeUp ??= this.#wake()),
    };
  }

  /** Removes the FIFO at once, and closes it when no read is waiting. */
  close(): void {
    attempt(() => Deno.removeSync(this.path));
    const close = (): void => this.#reader.close();
    Promise.resolve(this.#reading).then(close, close);
  }

  /** While tpl has the FIFO open for writing too, opening it cannot block, and reading it cannot end too soon. */
  #hold(): Deno.FsFile {
    return Deno.openSync(this.path, { read: true, write: true });
  }

  /**
   * Each read costs a trip to another thread. So the output of a quick page waits in the pipe, and is read in one.
   * Gives whether the page still runs.
   */
  async #whenWorthReading(ended: Promise<unknown>): Promise<boolean> {
    let hasEnded = false;
    const noteEnd = (): void => void (hasEnded = true);
    const end = ended.then(noteEnd, noteEnd);
    for (let ticks = this.#hasBeenFull ? 0 : QUICK_TICKS; ticks > 0 && !hasEnded; ticks--) {
      await Promise.race([end, tick()]);
    }
    if (hasEnded) return false;
    const holder = this.#hold();
    end.then(() => holder.close());
    return true;
  }

  /** A read cannot be cancelled, and takes up one of Deno's few threads. So this gives it some bytes to return with. */
  #wake(): Uint8Array {
    const bytes = encode(crypto.randomUUID());
    attempt(() => {
      const writer = Deno.openSync(this.path, { write: true });
      writer.write(bytes).catch(() => {}).finally(() => writer.close());
    });
    return bytes;
  }
}

/** What comes before `mark` in `bytes`, or all of them. */
function before(mark: Uint8Array, bytes: Uint8Array): Uint8Array | undefined {
  const at = bytes.findIndex((_, start) => mark.every((byte, index) => bytes[start + index] === byte));
  if (at < 0) return bytes;
  return at > 0 ? bytes.subarray(0, at) : undefined;
}
