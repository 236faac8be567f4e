/** tpl's own standard output and standard error. */

import { attempt } from "../engine/system/error.ts";
import { ClosedPipe, writeAll, writeNow } from "../engine/system/streams.ts";

/** Waits for a slow reader without blocking. */
export function send(bytes: Uint8Array): Promise<void> {
  return writeAll(Deno.stdout, bytes);
}

export function print(output: string | Uint8Array): void {
  writeNow(Deno.stdout, output);
}

/** There is nowhere to report that standard error cannot be written. */
export function warn(message: string | Uint8Array): void {
  attempt(() => writeNow(Deno.stderr, message));
}

/** Passes on a template's standard error. Only a closed pipe is an error here. */
export function relay(bytes: Uint8Array): Promise<void> {
  return writeAll(Deno.stderr, bytes).catch((error) => error instanceof ClosedPipe ? Promise.reject(error) : undefined);
}
