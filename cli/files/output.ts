/** Where a render goes, and how that is chosen. */

import { attempt, fileError, TemplateError } from "../../engine/error.ts";
import { fill } from "../../engine/load/read.ts";
import type { Sink } from "../../engine/run/process.ts";

export interface Output {
  write: Sink;
  /** Called once all is written and the render has succeeded. Gives whether the file was stale. */
  commit(): boolean;
  /** Always called last. Without a commit, it leaves no trace. */
  close(): void;
}

export interface Target {
  path: string;
  /** The mode that it must have. Without one, an old file keeps its own, and a new one follows the umask. */
  mode?: number;
}

/** What is at `path`, or nothing. */
export function infoAt(path: string, stat = Deno.statSync): Deno.FileInfo | undefined {
  try {
    return stat(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw fileError("write it", error, path);
  }
}

/** The same for every name of one file. */
export function identityOf({ dev, ino }: Deno.FileInfo): string {
  return `${dev}:${ino}`;
}

export function modeOf({ mode }: Deno.FileInfo): number {
  return (mode ?? 0) & 0o7777;
}

/** Refuses an output that is a folder, or is one of `inputs` or `sources` under any name. */
export function checkTarget(
  path: string,
  inputs: Iterable<string>,
  sources?: Map<string, string>,
): Deno.FileInfo | undefined {
  const info = infoAt(path);
  if (info?.isDirectory) throw new TemplateError("cannot write it: it is a folder", { file: path });
  if (!info?.isFile) return info;
  const identity = identityOf(info);
  const input = sources?.get(identity) ??
    [...inputs].find((input) => attempt(() => identityOf(Deno.statSync(input))) === identity);
  if (input !== undefined) throw new TemplateError(`will not write over ${input}, which is an input`, { file: path });
  return info;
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
  for (let i = 0; i < bytes.length; i++) if (next[i] !== bytes[i]) return false;
  return true;
}
