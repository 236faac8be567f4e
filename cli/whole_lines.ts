const LF = 0x0a;
/** A message with no line break is let through at this length, so that it cannot fill the memory. */
const LONGEST_LINE = 2 ** 20;

/** Passes a task's standard error on in whole lines, so that it does not mix with another's. */
export class WholeLines {
  #pass: (lines: Uint8Array) => void;
  #held: Uint8Array = new Uint8Array();

  constructor(pass: (lines: Uint8Array) => void) {
    this.#pass = pass;
  }

  readonly write = (bytes: Uint8Array): void => {
    const all = new Uint8Array(this.#held.length + bytes.length);
    all.set(this.#held);
    all.set(bytes, this.#held.length);
    const end = all.length > LONGEST_LINE ? all.length : all.lastIndexOf(LF) + 1;
    if (end > 0) this.#pass(all.subarray(0, end));
    this.#held = all.subarray(end);
  };

  /** Ends a last line that has no line break. */
  flush(): void {
    if (this.#held.length > 0) this.write(Uint8Array.of(LF));
  }
}
