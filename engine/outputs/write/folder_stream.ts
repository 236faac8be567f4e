/** `--out-dir -`: a folder's outputs as one stream, which `kubectl apply -f -` can read. */

import { LF } from "../../syntax/source.ts";
import { send } from "../../system/stdio.ts";
import { decode, encode } from "../../system/text.ts";
import { openHeld } from "./buffered.ts";
import type { Output } from "./output.ts";

const YAML_NAME = /\.ya?ml$/i;
const DOCUMENT_START = /^---(?:\s|$)/;
const BOM = /^\ufeff/;
/** Enough for a BOM, three dashes and what follows them. */
const HEAD_SIZE = 7;

/** Keeps every output until all have succeeded. */
export class FolderStream {
  #outputs = new Map<string, { buffer: Output; head: number[] }>();
  #isAtLineStart = true;
  /** How many bytes of the output that is being printed are still to be left out. */
  #skip = 0;

  readonly open = (path: string): Output => {
    const buffer = openHeld((bytes) => this.#send(bytes));
    const head: number[] = [];
    return {
      write(bytes): void | Promise<void> {
        head.push(...bytes.subarray(0, HEAD_SIZE - head.length));
        return buffer.write(bytes);
      },
      commit: () => Boolean(this.#outputs.set(path, { buffer, head })),
      [Symbol.dispose]: () => this.#outputs.has(path) || buffer[Symbol.dispose](),
    };
  };

  async print(): Promise<void> {
    let followsYaml = false;
    for (const path of [...this.#outputs.keys()].sort()) {
      const { buffer, head } = this.#outputs.get(path)!;
      const start = decode(new Uint8Array(head));
      if (YAML_NAME.test(path)) {
        if (followsYaml && !DOCUMENT_START.test(start.replace(BOM, ""))) await send(encode("---\n"));
        // In the middle of a stream, readers take a BOM for a part of the first key.
        if (followsYaml && BOM.test(start)) this.#skip = 3;
        followsYaml = true;
      }
      this.#isAtLineStart = false;
      await buffer.commit();
      if (!this.#isAtLineStart) await send(encode("\n"));
    }
  }

  [Symbol.dispose](): void {
    for (const { buffer } of this.#outputs.values()) buffer[Symbol.dispose]();
  }

  async #send(bytes: Uint8Array): Promise<void> {
    const rest = bytes.subarray(this.#skip);
    this.#skip -= bytes.length - rest.length;
    if (rest.length > 0) this.#isAtLineStart = rest.at(-1) === LF;
    await send(rest);
  }
}
