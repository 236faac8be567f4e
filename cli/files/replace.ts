/** Writes a regular file whole or not at all. */

import { attempt, fileError } from "../../engine/error.ts";
import { writeAllSync } from "../../engine/load/read.ts";
import { dirname, join } from "../../engine/paths.ts";
import { namelessFile } from "../../engine/temporary.ts";
import { chunksOfFile, comesNext, infoAt, modeOf, type Output, type Target } from "./output.ts";

/** Up to this much waits in memory. Then even SIGKILL leaves no temporary file, unless it comes during the commit. */
const IN_MEMORY = 2 ** 20;
const MOST_LINKS = 40;
const EBUSY = 16;
const EROFS = 30;

/** The new content. A path means that it lies beside the target, ready to be renamed over it. */
interface Spool {
  file: Deno.FsFile;
  path: string | undefined;
}

/** Where a write would land once symlinks are followed, and the file that is there, if any. */
interface Standing {
  path: string;
  old: Deno.FileInfo | undefined;
}

export class Replacement implements Output {
  #target: Target;
  #durable: boolean;
  #vacant: boolean;
  #chunks: Uint8Array[] = [];
  #size = 0;
  #spool: Spool | undefined;

  /**
   * With `durable`, the new content reaches the disk before it takes the place of the old. With `vacant`, it is known
   * that there is no old file.
   */
  constructor(target: Target, { durable = false, vacant = false }: { durable?: boolean; vacant?: boolean }) {
    this.#vacant = vacant;
    this.#target = target;
    this.#durable = durable;
  }

  readonly write = (bytes: Uint8Array): void => {
    this.#size += bytes.length;
    if (this.#size <= IN_MEMORY) this.#chunks.push(bytes.slice());
    else this.#guarded(() => writeAllSync(this.#spooled().file, bytes));
  };

  commit(): boolean {
    return this.#guarded(() => {
      const { mode } = this.#target;
      const standing = this.#vacant ? { path: this.#target.path, old: undefined } : standingAt(this.#target.path);
      const { path, old } = standing;
      if (old && this.#equals(old)) {
        if (mode === undefined || mode === modeOf(old)) return false;
        Deno.chmodSync(path, mode);
      } else if (!this.#rename(standing)) {
        this.#overwrite();
      }
      return true;
    });
  }

  close(): void {
    const spool = this.#spool;
    spool?.file.close();
    if (spool?.path) attempt(() => Deno.removeSync(spool.path!));
  }

  #guarded<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw fileError("write it", error, this.#target.path);
    }
  }

  #spooled(standing?: Standing): Spool {
    if (this.#spool) return this.#spool;
    const spool = this.#spool = openSpool(this.#target, standing ?? standingAt(this.#target.path));
    for (const chunk of this.#chunks.splice(0)) writeAllSync(spool.file, chunk);
    return spool;
  }

  #content(): Iterable<Uint8Array> {
    this.#spool?.file.seekSync(0, Deno.SeekMode.Start);
    return this.#spool ? chunksOfFile(this.#spool.file, this.#size) : this.#chunks;
  }

  #equals(old: Deno.FileInfo): boolean {
    if (old.size !== this.#size) return false;
    using file = attempt(() => Deno.openSync(this.#target.path));
    if (!file) return false;
    for (const chunk of this.#content()) if (!comesNext(file, chunk)) return false;
    return true;
  }

  /** Gives false if the file can only be written in place: it is a mount point, or its owner could not be kept. */
  #rename(standing: Standing): boolean {
    const { old } = standing;
    const spool = this.#spooled(standing);
    const { file, path } = spool;
    if (path === undefined) return false;
    if (old) {
      const { uid, gid } = file.statSync();
      const owned = (uid === old.uid && gid === old.gid) ||
        attempt(() => (Deno.chownSync(path, old.uid, old.gid), true));
      if (!owned) return false;
    }
    const mode = this.#target.mode ?? (old && modeOf(old));
    if (mode !== undefined) Deno.chmodSync(path, mode);
    if (old && this.#durable) file.syncDataSync();
    try {
      Deno.renameSync(path, standing.path);
    } catch (error) {
      if (old && hasNumber(error, EBUSY)) return false;
      throw error;
    }
    spool.path = undefined;
    return true;
  }

  /** The file grows first. If the disk is full, that fails and is undone while the old bytes are still whole. */
  #overwrite(): void {
    using file = Deno.openSync(this.#target.path, { write: true });
    const oldSize = file.seekSync(0, Deno.SeekMode.End);
    try {
      const blanks = new Uint8Array(2 ** 16).fill(0x0a);
      for (let left = this.#size - oldSize; left > 0; left -= blanks.length) {
        writeAllSync(file, blanks.subarray(0, left));
      }
    } catch (error) {
      file.truncateSync(oldSize);
      throw error;
    }
    file.seekSync(0, Deno.SeekMode.Start);
    for (const chunk of this.#content()) writeAllSync(file, chunk);
    file.truncateSync(this.#size);
  }
}

function hasNumber(error: unknown, errno: number): boolean {
  return `${error}`.includes(`(os error ${errno})`);
}

function standingAt(path: string): Standing {
  for (let links = 0; links < MOST_LINKS; links++) {
    const old = infoAt(path, Deno.lstatSync);
    if (!old?.isSymlink) return { path, old };
    path = join(dirname(path), Deno.readLinkSync(path));
  }
  throw new Error("too many levels of symbolic links");
}

function openSpool(target: Target, { path: real, old }: Standing): Spool {
  const folder = dirname(real);
  const path = join(folder, `.tpl-${Deno.pid}-${Math.random().toString(36).slice(2)}`);
  // It is never more readable than the target. Only a new file's mode is left to the umask.
  const known = target.mode ?? (old && modeOf(old));
  const mode = known === undefined ? 0o666 : known & 0o600;
  try {
    return { file: Deno.openSync(path, { read: true, write: true, createNew: true, mode }), path };
  } catch (error) {
    // A file that is mounted into a container may be writable in a folder that is not.
    const mounted = old && (hasNumber(error, EROFS) || old.dev !== infoAt(folder)?.dev);
    if (mounted) return { file: namelessFile(), path: undefined };
    throw fileError(`write in the folder ${folder}`, error, target.path);
  }
}
