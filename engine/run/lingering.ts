/**
 * Tells a filter on a template's output, as in `exec > >(sort)`, from a background job. Either may hold the output
 * after the template has ended, but a filter reads a pipe that has come to its end, or that another filter writes.
 *
 * @module
 */

import { shellOutput } from "./spawn.ts";

/** For each process with the mark in its environment: a line `pipe` or `other` for its input, and its descriptors. */
const LIST = `[ -r /proc/self/environ ] || exit 1
for file in $(command -p grep -lF -e "$1" /proc/[0-9]*/environ); do
  fd=\${file%/*}/fd
  if [ -p $fd/0 ] && ! [ $fd/0 -ef /proc/$PPID/fd/0 ]; then echo pipe; else echo other; fi
  LC_ALL=C command -p ls -l $fd
done 2>/dev/null; :`;

/** `mark` is `NAME=value` from the environment of the template's processes. Where there is no telling, one may be. */
export async function filterIsRunning(mark: string): Promise<boolean> {
  const listing = await shellOutput(LIST, [mark]).catch(() => undefined);
  if (listing === undefined) return true;
  const processes = listing.split(/^(?=pipe$|other$)/m).map((text) => ({
    input: text.startsWith("pipe") ? / 0 -> (.*)/.exec(text)?.[1] : undefined,
    outputs: Array.from(text.matchAll(/^l.w.*? \d+ -> (.*)/gm), ([, target]) => target),
  }));
  // Of a chain of filters, the first that still runs has no writer.
  return processes.some(({ input }) => input && !processes.some(({ outputs }) => outputs.includes(input)));
}
