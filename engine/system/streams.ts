/** Reading and writing all of a buffer. The reader of a pipe or a device may be slow or gone. */

import { fileError, STATUS, TemplateError } from "./error.ts";
import { encode } from "./text.ts";

/** Takes bytes that are good only during the call. */
export type Write = (bytes: Uint8Array) => void;

export interface Reader {
  readSync(buffer: Uint8Array): number | null;
}

interface Writer {
  write(bytes: Uint8Array): Promise<number>;
  writeSync(bytes: Uint8Array): number;
}

export function writeAllSync(writer: Writer, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += writer.writeSync(bytes.subarray(at));
}

/** Reads until `buffer` is full or the input ends, and gives the part that was filled. */
export function fill(reader: Reader, buffer: Uint8Array): Uint8Array {
  let length = 0;
  while (length < buffer.length) {
    const count = reader.readSync(buffer.subarray(length));
    if (!count) break;
    length += count;
  }
  return buffer.subarray(0, length);
}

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
export async function writeAll(writer: Writer, bytes: Uint8Array, file?: string): Promise<void> {
  try {
    for (let at = 0; at < bytes.length;) at += await writer.write(bytes.subarray(at));
  } catch (error) {
    throw writeError(error, file);
  }
}

export function writeNow(writer: Writer, output: string | Uint8Array, file?: string): void {
  try {
    writeAllSync(writer, typeof output === "string" ? encode(output) : output);
  } catch (error) {
    throw writeError(error, file);
  }
}
