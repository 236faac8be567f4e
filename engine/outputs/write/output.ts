/** Where a render goes: what every kind of output has in common, and the simplest kind. */

import { fileError } from "../../system/error.ts";
import { systemPath } from "../../system/files.ts";
import { fill, writeAll, writeNow } from "../../system/streams.ts";
import type { Sink } from "../../run/process.ts";
import { unlessAborted } from "../../run/stop.ts";

/** Up to this much of an output waits in memory. */
export const IN_MEMORY = 2 ** 20;

/** Without a commit, it leaves no trace once it is disposed of. */
export interface Output extends Disposable {
  write: Sink;
  /** Called once all is written and the render has succeeded. Gives whether the file was stale. */
  commit(): boolean | Promise<boolean>;
}

/** An output that holds nothing back. */
export function passingTo(write: Sink, isStale = true): Output {
  return { write, commit: () => isStale, [Symbol.dispose]: () => {} };
}

export interface Target {
  path: string;
  /** The mode that it must have. Without one, an old file keeps its own, and a new one follows the umask. */
  mode?: number;
  /** A new file is executable, as far as the umask lets it be. */
  isProgram?: boolean;
  /** Its template has `--omit-empty`. */
  mayBeOmitted?: boolean;
}

/** What is at `path`, or nothing. */
export function infoAt(path: string, stat = Deno.statSync): Deno.FileInfo | undefined {
  try {
    return stat(systemPath(path));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw fileError("write it", error, path);
  }
}

export function modeOf({ mode }: Deno.FileInfo): number {
  return (mode ?? 0) & 0o7777;
}

/** The rest of a file in parts. Each is good only until the next is asked for. */
export function* chunksOfFile(file: Deno.FsFile, size: number): Generator<Uint8Array> {
  const buffer = new Uint8Array(Math.min(Math.max(size, 1), 2 ** 18));
  for (let chunk = fill(file, buffer); chunk.length > 0; chunk = fill(file, buffer)) yield chunk;
}

/** Whether `bytes` are what comes next in `file`. */
export function comesNext(file: Deno.FsFile, bytes: Uint8Array): boolean {
  const next = fill(file, new Uint8Array(bytes.length));
  if (next.length < bytes.length) return false;
  // Four bytes at a time make this several times as fast. Such a view must start at a multiple of four.
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : bytes.slice();
  const count = Math.floor(bytes.length / 4);
  const expected = new Int32Array(aligned.buffer, aligned.byteOffset, count);
  const found = new Int32Array(next.buffer, 0, count);
  for (let at = 0; at < count; at++) if (found[at] !== expected[at]) return false;
  for (let at = count * 4; at < bytes.length; at++) if (next[at] !== bytes[at]) return false;
  return true;
}

/** Deno opens these by path only with `--allow-all`. */
export const STDERR_NAMES: readonly string[] = ["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"];

/** A device or a FIFO is written to directly. With `waits` off, a write blocks until it is done. */
export async function openDevice(path: string, waits: boolean, signal: AbortSignal): Promise<Output> {
  const opening = Deno.open(systemPath(path), { write: true }).catch((error) =>
    Promise.reject(fileError("write it", error, path))
  );
  const file = await unlessAborted(opening, signal);
  return {
    write: (bytes) => waits ? writeAll(file, bytes, path) : writeNow(file, bytes, path),
    commit: () => true,
    [Symbol.dispose]: () => file.close(),
  };
}
