/** A device or a FIFO, which is written to directly. */

import { fileError } from "../../system/error.ts";
import { systemPath } from "../../system/files.ts";
import { unlessAborted } from "../../run/stop.ts";
import { writeAll, writeNow } from "../../system/streams.ts";
import type { Output } from "./output.ts";

/** Deno opens these by path only with `--allow-all`. */
export const STDERR_NAMES: readonly string[] = ["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"];

/** With `waits` off, a write blocks until it is done. */
export async function openDevice(path: string, waits: boolean, signal: AbortSignal): Promise<Output> {
  const opening = Deno.open(systemPath(path), { write: true }).catch((error) =>
    Promise.reject(fileError("write it", error, path))
  );
  const file = await unlessAborted(opening, signal);
  return {
    write: (bytes) => waits ? writeAll(file, bytes, path) : writeNow(file, bytes, path),
    commit: () => true,
    close: () => file.close(),
  };
}
