/** Writes a regular file whole or not at all. */

import { attempt, fileError, onFile, TemplateError } from "../../system/error.ts";
import { MOST_LINKS, systemPath } from "../../system/files.ts";
import { writeAllSync } from "../../system/streams.ts";
import { dirname, join } from "../../system/paths.ts";
import { namelessFile } from "../../system/temporary.ts";
import { chunksOfFile, comesNext, IN_MEMORY, infoAt, modeOf, type Output, type Target } from "./output.ts";

const EPERM = 1;
const EACCES = 13;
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

interface Manner {
  /** The new content reaches the disk before it takes the place of the old. */
  durable?: boolean;
  /** It is known that there is no old file. */
  vacant?: boolean;
  /** The file is somebody's source. It must still hold just this, and may be replaced only by a rename. */
  replaces?: Uint8Array;
  /** Called just before the first write to the disk, so that an output that is given up leaves no folder behind. */
  makeFolder?(): void;
}

/** A small output waits in memory. Then even SIGKILL leaves no temporary file, unless it comes during the commit. */
export class Replacement implements Output {
  #target: Target;
  #manner: Manner;
  #chunks: Uint8Array[] = [];
  #size = 0;
  #spool: Spool | undefined;

  constructor(target: Target, manner: Manner) {
    this.#target = target;
    this.#manner = manner;
  }

  readonly write = (bytes: Uint8Array): void => {
    this.#size += bytes.length;
    if (this.#size <= IN_MEMORY) this.#chunks.push(bytes.slice());
    else onFile("write it", this.#target.path, () => writeAllSync(this.#spooled().file, bytes));
  };

  commit(): boolean {
    return onFile("write it", this.#target.path, () => {
      const { mode } = this.#target;
      const standing = this.#manner.vacant
        ? { path: systemPath(this.#target.path), old: undefined }
        : standingAt(this.#target.path);
      const { path, old } = standing;
      if (old && this.#holds(standing, this.#size, this.#content())) {
        if (mode === undefined || mode === modeOf(old)) return false;
        Deno.chmodSync(path, mode);
      } else if (!this.#rename(standing)) {
        this.#overwrite(standing);
      }
      return true;
    });
  }

  [Symbol.dispose](): void {
    const spool = this.#spool;
    spool?.file.close();
    if (spool?.path) attempt(() => Deno.removeSync(spool.path!));
  }

  #spooled(standing?: Standing): Spool {
    if (this.#spool) return this.#spool;
    this.#manner.makeFolder?.();
    const spool = this.#spool = openSpool(this.#target, standing ?? standingAt(this.#target.path));
    for (const chunk of this.#chunks.splice(0)) writeAllSync(spool.file, chunk);
    return spool;
  }

  #content(): Iterable<Uint8Array> {
    this.#spool?.file.seekSync(0, Deno.SeekMode.Start);
    return this.#spool ? chunksOfFile(this.#spool.file, this.#size) : this.#chunks;
  }

  #holds({ path, old }: Standing, size: number, content: Iterable<Uint8Array>): boolean {
    if (old?.size !== size) return false;
    using file = attempt(() => Deno.openSync(path));
    if (!file) return false;
    for (const chunk of content) if (!comesNext(file, chunk)) return false;
    return true;
  }

  /** Gives false if the file can only be written in place: a mount point, or where its owner or folder forbids it. */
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
    const { durable, replaces } = this.#manner;
    if (old && durable) file.syncDataSync();
    if (replaces && !this.#holds(standingAt(this.#target.path), replaces.length, [replaces])) {
      throw new TemplateError("it changed while tpl ran, so it is left as it is", { file: this.#target.path });
    }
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
  #overwrite({ path, old }: Standing): void {
    if (this.#manner.replaces) {
      const hint = "it is a mount point, its folder cannot be written, or it has another owner: work on a copy";
      throw new TemplateError("-i cannot replace it in one step", { file: this.#target.path, hint });
    }
    using file = Deno.openSync(path, { write: true });
    const { mode } = this.#target;
    if (mode !== undefined && mode !== modeOf(old!)) Deno.chmodSync(path, mode);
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

/** Writes a small file of tpl's own, whole or not at all. */
export function replaceFile(path: string, content: Uint8Array, manner: Manner = {}): void {
  using output = new Replacement({ path }, manner);
  output.write(content);
  output.commit();
}

/** Makes the folder for a file of tpl's own. An output's folder needs a mode too, so `Places` makes that. */
export async function ensureFolderOf(path: string): Promise<void> {
  const { ensureDirSync } = await import("jsr:@std/fs@1.0.24/ensure-dir");
  onFile(`make the folder ${dirname(path)}`, path, () => ensureDirSync(systemPath(dirname(path))));
}

function hasNumber(error: unknown, errno: number): boolean {
  return `${error}`.includes(`(os error ${errno})`);
}

function standingAt(path: string): Standing {
  for (let links = 0; links < MOST_LINKS; links++) {
    const old = infoAt(path = systemPath(path), Deno.lstatSync);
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
  const mode = known === undefined ? target.isProgram ? 0o777 : 0o666 : known & 0o600;
  try {
    return { file: Deno.openSync(path, { read: true, write: true, createNew: true, mode }), path };
  } catch (error) {
    // A file may be writable in a folder that is not, as one that is mounted into a container is.
    const isBarred = [EPERM, EACCES, EROFS].some((errno) => hasNumber(error, errno));
    if (old && (isBarred || old.dev !== infoAt(folder)?.dev)) return { file: namelessFile(), path: undefined };
    throw fileError(`write in the folder ${folder}`, error, target.path);
  }
}
