/**
 * Tells a filter on a template's output, as in `exec > >(sort)`, from a background job. Either may hold the output
 * after the template has ended, but a filter reads a pipe that has come to its end, or that another filter writes.
 *
 * @module
 */

import { shellOutput } from "./spawn.ts";

/** For each process with a mark in its environment: a line `pipe` or `other` for its input, and its descriptors. */
const LIST = `[ -r /proc/self/environ ] || exit 1
for file in $(command -p grep -lF -e "$1" /proc/[0-9]*/environ); do
  fd=\${file%/*}/fd
  if [ -p $fd/0 ] && ! [ $fd/0 -ef /proc/$PPID/fd/0 ]; then echo pipe; else echo other; fi
  LC_ALL=C command -p ls -l $fd
done 2>/dev/null; :`;

/** Where a process starts in that listing. */
const NEXT_PROCESS = /^(?=pipe$|other$)/m;
/** `lr-x------ 1 me me 64 May 1 12:00 0 -> pipe:[7]` gives `pipe:[7]`. */
const STANDARD_INPUT = / 0 -> (.*)/;
/** The same for any descriptor that is open for writing, as in `l-wx------ 1 me me 64 May 1 12:00 1 -> pipe:[8]`. */
const WRITTEN = /^l.w.*? \d+ -> (.*)/gm;

interface Ends {
  /** Absent unless it is a pipe. */
  input: string | undefined;
  outputs: string[];
}

/** Each of the template's processes has one of the `marks` in its environment. Where there is no telling, it is true. */
export async function filterIsRunning(marks: readonly string[]): Promise<boolean> {
  const listing = await shellOutput(LIST, [marks.join("\n")]).catch(() => undefined);
  if (listing === undefined) return true;
  const processes = listing.split(NEXT_PROCESS).map(endsOf);
  const written = new Set(processes.flatMap(({ outputs }) => outputs));
  // Of a chain of filters, the first that still runs has no writer.
  return processes.some(({ input }) => input !== undefined && !written.has(input));
}

function endsOf(text: string): Ends {
  const input = text.startsWith("pipe") ? STANDARD_INPUT.exec(text)?.[1] : undefined;
  return { input, outputs: Array.from(text.matchAll(WRITTEN), ([, target]) => target) };
}
