/** tpl's own standard output and standard error. */

import { attempt, fileError, STATUS, TemplateError } from "../engine/error.ts";
import { writeAllSync } from "../engine/load/read.ts";
import { encode } from "../engine/text.ts";

/** The reader of the output has gone. That ends tpl, and nothing is said. */
export class ClosedPipe extends TemplateError {
  constructor() {
    super("the output is closed", { status: STATUS.closedPipe });
  }
}

function writeError(error: unknown, file?: string): TemplateError {
  return error instanceof Deno.errors.BrokenPipe ? new ClosedPipe() : fileError("write the output", error, file);
}

/** Waits without blocking, so that a signal or a timeout is seen while a reader is slow. */
export async function writeAll(
  writer: { write(bytes: Uint8Array): Promise<number> },
  bytes: Uint8Array,
  file?: string,
): Promise<void> {
  try {
    for (let at = 0; at < bytes.length;) at += await writer.write(bytes.subarray(at));
  } catch (error) {
    throw writeError(error, file);
  }
}

export function writeNow(
  writer: { writeSync(bytes: Uint8Array): number },
  output: string | Uint8Array,
  file?: string,
): void {
  try {
    writeAllSync(writer, typeof output === "string" ? encode(output) : output);
  } catch (error) {
    throw writeError(error, file);
  }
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
