/** `--omit-empty`: nothing is passed on from a render that writes only white space. */

import type { Outcome } from "./outcome.ts";
import type { Job } from "./job.ts";

/** A space, or one of tab, line feed, vertical tab, form feed and carriage return. */
function isWhiteSpace(byte: number): boolean {
  return byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
}

/** Holds the job's output back until it has anything but white space. */
export async function omittingEmpty(job: Job, run: (job: Job) => Promise<Outcome>): Promise<Outcome> {
  const held: Uint8Array[] = [];
  let isEmpty = true;

  async function stdout(bytes: Uint8Array): Promise<void> {
    if (!isEmpty) return await job.stdout(bytes);
    held.push(bytes.slice());
    isEmpty = bytes.every(isWhiteSpace);
    if (isEmpty) return;
    for (const chunk of held.splice(0)) await job.stdout(chunk);
  }

  const outcome = await run({ ...job, stdout, sharesStdout: false });
  return { ...outcome, isOmitted: isEmpty };
}
