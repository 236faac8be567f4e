import { concat } from "../system/text.ts";

const KEPT = 2 ** 20;

/** The last MiB of a template's standard error. */
export class Tail {
  #chunks: Uint8Array[] = [];
  #size = 0;

  readonly write = (bytes: Uint8Array): void => {
    this.#chunks.push(bytes);
    if ((this.#size += bytes.length) > 2 * KEPT) {
      [this.#chunks, this.#size] = [[concat(this.#chunks).slice(-KEPT)], KEPT];
    }
  };

  get text(): string {
    return new TextDecoder().decode(concat(this.#chunks).subarray(-KEPT));
  }
}
