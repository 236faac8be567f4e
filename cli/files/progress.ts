/** What the user sees while many files are built. The progress line and the count are for a terminal only. */

import type { Write } from "../../engine/languages/writer.ts";
import { environment } from "../../engine/grants.ts";
import { concat } from "../../engine/text.ts";
import { attempt } from "../../engine/error.ts";
import { print, warn } from "../streams.ts";

const LF = 0x0a;
/** A message with no line break is let through at this length, so that it cannot fill the memory. */
const LONGEST_LINE = 2 ** 20;

export type Result = "changed" | "unchanged" | "failed";

export class Progress {
  readonly counts: Record<Result, number> = { changed: 0, unchanged: 0, failed: 0 };
  /** How many files there are to build, done or not. */
  total = 0;
  #changed: string;
  #terminal = Deno.stderr.isTerminal();
  #redraws = this.#terminal && environment("TERM") !== "dumb";
  #line = "";

  /** `changed` is the word for an output that was stale. */
  constructor(changed: string) {
    this.#changed = changed;
  }

  starting(name: string): void {
    if (!this.#redraws) return;
    const { changed, unchanged, failed } = this.counts;
    const width = attempt(() => Deno.consoleSize().columns) || 80;
    const line = `[${changed + unchanged + failed + 1}/${this.total}] ${name.replace(/\p{Cc}/gu, "?")}`;
    this.#line = line.slice(0, width - 1);
    warn(`\r${this.#line}\x1b[K`);
  }

  /** Writes above the progress line. */
  say(message: string | Uint8Array, write: (message: string | Uint8Array) => void = warn): void {
    if (this.#line) warn("\r\x1b[K");
    write(message);
    if (this.#line) warn(this.#line);
  }

  readonly show = (diff: string): void => this.say(diff, print);

  /** Standard error for one job, passed on in whole lines so that it does not mix with another's. */
  lines(): { write: Write; end(): void } {
    let held: Uint8Array = new Uint8Array();
    return {
      write: (bytes) => {
        const all = concat([held, bytes]);
        const end = all.length > LONGEST_LINE ? all.length : all.lastIndexOf(LF) + 1;
        if (end > 0) this.say(all.subarray(0, end));
        held = all.subarray(end);
      },
      end: () => held.length > 0 && this.say(concat([held, Uint8Array.of(LF)])),
    };
  }

  /** Replaces the progress line with the count, and starts counting anew. */
  finish(): void {
    const { changed, unchanged, failed } = this.counts;
    const count = `${changed} ${this.#changed}, ${unchanged} unchanged${failed > 0 ? `, ${failed} failed` : ""}`;
    if (this.#terminal) warn(`${this.#line ? "\r\x1b[K" : ""}tpl: ${count}\n`);
    this.#line = "";
    this.total =
      this.counts.changed =
      this.counts.unchanged =
      this.counts.failed =
        0;
  }
}
