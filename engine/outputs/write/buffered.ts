/** Output that is held back until it is known to be right. Only a little of it waits in memory. */

import { writeAllSync } from "../../system/streams.ts";
import type { Sink } from "../../run/process.ts";
import { asTemporary, namelessFile } from "../../system/temporary.ts";
import { chunksOfFile, IN_MEMORY, type Output } from "./output.ts";

/** On a commit, once `turn` has come, all of it goes to `sink`. */
export function openHeld(sink: Sink, turn?: Promise<unknown>): Output {
  const chunks: Uint8Array[] = [];
  let size = 0;
  let file: Deno.FsFile | undefined;
  return {
    write(bytes): void {
      size += bytes.length;
      if (size <= IN_MEMORY) chunks.push(bytes.slice());
      else asTemporary(() => writeAllSync(file ??= namelessFile(), bytes));
    },
    async commit(): Promise<boolean> {
      await turn;
      for (const chunk of chunks) await sink(chunk);
      file?.seekSync(0, Deno.SeekMode.Start);
      for (const chunk of file ? chunksOfFile(file, size) : []) await sink(chunk);
      return true;
    },
    [Symbol.dispose]: () => file?.close(),
  };
}
