/** The standard output and standard error of the process. Only the command uses them: the library never does. */

import { attempt } from "./error.ts";
import { ClosedPipe, writeAll, writeNow } from "./streams.ts";

/** Waits for a slow reader without blocking. */
export function send(bytes: Uint8Array): Promise<void> {
  return writeAll(Deno.stdout, bytes);
}

export function print(output: string | Uint8Array): void {
  writeNow(Deno.stdout, output);
}

/** There is nowhere to report that standard error cannot be written. */
export function printError(message: string | Uint8Array): void {
  attempt(() => writeNow(Deno.stderr, message));
}

/** Passes on a template's standard error. Only a closed pipe is an error here. */
export function relay(bytes: Uint8Array): Promise<void> {
  return writeAll(Deno.stderr, bytes).catch((error) => error instanceof ClosedPipe ? Promise.reject(error) : undefined);
}
