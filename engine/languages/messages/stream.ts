/** Cuts standard error into lines for rewriting. What cannot be an interpreter's message passes through as it comes. */

import type { Sink } from "../../run/process.ts";
import { decode, encode } from "../../system/text.ts";
import { MessageRewriter } from "./rewriter.ts";
import type { GeneratedFiles } from "./rules.ts";
import type { Origin } from "../codegen/writer.ts";

/** An unfinished line that may need rewriting is held this long for the rest of it. */
const HOLD_MS = 50;
const LONGEST_HELD = 8192;

export class MessageStream {
  #rewriter: MessageRewriter;
  #write: Sink;
  /** The latest write, which the next must follow. */
  #written: Promise<void> = Promise.resolve();
  #held = "";
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(files: GeneratedFiles, write: Sink) {
    this.#rewriter = new MessageRewriter(files);
    this.#write = write;
  }

  get origin(): Origin | undefined {
    return this.#rewriter.origin;
  }

  write(bytes: Uint8Array): Promise<void> {
    this.#stopTimer();
    const text = this.#held + decode(bytes);
    const unfinished = text.slice(text.lastIndexOf("\n") + 1);
    const isWorthHolding = unfinished.length < LONGEST_HELD && this.#rewriter.awaits(unfinished);
    this.#held = isWorthHolding ? unfinished : "";
    this.#emit(text.slice(0, text.length - this.#held.length));
    if (this.#held) this.#timer = setTimeout(() => this.flush(), HOLD_MS);
    return this.#written;
  }

  flush(): Promise<void> {
    this.#stopTimer();
    this.#emit(this.#held);
    this.#held = "";
    return this.#written.catch(() => {});
  }

  #stopTimer(): void {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
  }

  #emit(text: string): void {
    if (text === "") return;
    const bytes = encode(this.#rewriter.rewrite(text));
    this.#written = this.#written.then(() => this.#write(bytes));
  }
}
