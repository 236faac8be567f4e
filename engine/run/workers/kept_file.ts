/** A temporary file that serves one page after another, and is written only where it must change. */

import { attempt } from "../../system/error.ts";
import { type Write, writeAllSync } from "../../system/streams.ts";
import { asTemporary } from "../../system/temporary.ts";
import { isScript, openTemporary, type Section, writeSections } from "../workspace/workspace.ts";

/** To open a file costs more than to write a page's program. So this many stay open, in all builds together. */
const MOST_OPEN = 24;
let openCount = 0;

/**
 * A time of change for a file or folder, so that any later change shows. The present would not do, since a file
 * system's clock may stand still for up to two seconds.
 */
export function pastTime(): Date {
  return new Date((Math.floor(Date.now() / 2000) - 1) * 2000);
}

/** Whether a file or folder is still the same one, with the same mode. */
export function isSameEntry(now: Deno.FileInfo | undefined, before: Deno.FileInfo): now is Deno.FileInfo {
  return now !== undefined && now.ino === before.ino && now.mode === before.mode;
}

export class KeptFile {
  #path: string;
  #handle: Deno.FsFile | undefined;
  #made: Deno.FileInfo | undefined;
  #size = 0;
  /** The keys of each section that it holds, and where that ends. */
  #sections: { keys: readonly unknown[]; end: number }[] = [];
  /** Set if it has sections. Otherwise its content is not used again. */
  #changedAt: Date | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  write<T>(fill: (write: Write) => T): T {
    this.#sections = [];
    this.#changedAt = undefined;
    return this.#writeFrom(0, fill);
  }

  compose(sections: readonly Section[]): void {
    const held = this.#sections;
    let same = 0;
    while (same < sections.length && hasSameKeys(sections[same].keys, held[same]?.keys)) same++;
    if (same === sections.length && same === held.length) return;

    held.length = same;
    const start = held.at(-1)?.end ?? 0;
    const rest = sections.slice(same);
    this.#changedAt = pastTime();
    const ends = this.#writeFrom(start, (write) => writeSections(rest, write));
    rest.forEach(({ keys }, index) => held.push({ keys, end: start + ends[index] }));
  }

  /** Whether the page has left it alone. A file that it has linked or moved is the user's, and must not be written. */
  isUntouched(mayHaveMoved: boolean): boolean {
    const handle = mayHaveMoved ? undefined : this.#handle;
    const now = attempt(() => handle?.statSync() ?? Deno.lstatSync(this.#path));
    if (!this.#made || !isSameEntry(now, this.#made)) return false;
    const hasSameContent = !this.#changedAt || now.mtime?.getTime() === this.#changedAt.getTime();
    return hasSameContent && now.size === this.#size && now.nlink === 1;
  }

  close(): void {
    if (!this.#handle) return;
    this.#handle.close();
    this.#handle = undefined;
    openCount--;
  }

  #writeFrom<T>(start: number, fill: (write: Write) => T): T {
    const file = this.#open();
    // If the write fails, the file must not pass for untouched.
    const made = this.#made ?? file.statSync();
    this.#made = undefined;
    try {
      let end = start;
      if (this.#size > 0) file.seekSync(start, Deno.SeekMode.Start);
      const result = fill((bytes) => {
        asTemporary(() => writeAllSync(file, bytes));
        end += bytes.length;
      });
      // Cut before the write, a file would be flushed to disk when it is closed.
      if (end < this.#size) asTemporary(() => file.truncateSync(end));
      const time = this.#changedAt;
      if (time) attempt(() => file.utimeSync(time, time));
      this.#size = end;
      this.#made = made;
      return result;
    } finally {
      if (file !== this.#handle) file.close();
    }
  }

  #open(): Deno.FsFile {
    if (this.#handle) return this.#handle;
    const file = openTemporary(this.#path);
    // A script cannot be run while it is open for writing.
    if (openCount >= MOST_OPEN || isScript(this.#path)) return file;
    openCount++;
    return this.#handle = file;
  }
}

function hasSameKeys(keys: readonly unknown[], others: readonly unknown[] | undefined): boolean {
  return keys.length === others?.length && keys.every((key, index) => key === others[index]);
}
