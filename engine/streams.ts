/** Writing to a pipe or a device, whose reader may be slow or gone. */

import { fileError, STATUS, TemplateError } from "./error.ts";
import { writeAllSync } from "./load/read.ts";
import { encode } from "./text.ts";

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
