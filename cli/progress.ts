/** What the user sees while many outputs are built. The progress line and the count are for a terminal only. */

import type { Reporter, Result, TaskReport } from "../engine/build/builder.ts";
import { type BuildRequest, STDOUT, type Task } from "../engine/build/request.ts";
import { attempt } from "../engine/system/error.ts";
import { environment } from "../engine/system/grants.ts";
import { ClosedPipe } from "../engine/system/streams.ts";
import { concat } from "../engine/system/text.ts";
import { reportOf } from "./report.ts";
import { print, send, warn } from "./stdio.ts";

const LF = 0x0a;
/** A message with no line break is let through at this length, so that it cannot fill the memory. */
const LONGEST_LINE = 2 ** 20;

type Counts = Record<"changed" | "unchanged" | "failed", number>;

export class Progress implements Reporter {
  #counts: Counts = { changed: 0, unchanged: 0, failed: 0 };
  /** How many outputs there are to build, done or not. */
  #total = 0;
  /** The word for an output that was stale. */
  #changed: string;
  #terminal: boolean;
  #redraws: boolean;
  #line = "";
  #lastReport = "";
  #closed = new AbortController();

  constructor({ check, kind, output }: BuildRequest) {
    this.#changed = check ? "stale" : "written";
    this.#terminal = !(kind === "template" && output === STDOUT) && Deno.stderr.isTerminal();
    this.#redraws = this.#terminal && environment("TERM") !== "dumb";
  }

  /** Aborts when the outputs go to a pipe that nobody reads any more. */
  get signal(): AbortSignal {
    return this.#closed.signal;
  }

  expect(count: number): void {
    this.#total += count;
  }

  /** A task's standard error is passed on in whole lines, so that it does not mix with another's. */
  start(task: Task): TaskReport {
    this.#draw("record" in task ? task.output : task.source);
    let held: Uint8Array = new Uint8Array();
    return {
      stdout: send,
      show: (diff) => this.say(diff, print),
      stderr: (bytes) => {
        const all = concat([held, bytes]);
        const end = all.length > LONGEST_LINE ? all.length : all.lastIndexOf(LF) + 1;
        if (end > 0) this.say(all.subarray(0, end));
        held = all.subarray(end);
      },
      end: (result) => {
        if (held.length > 0) this.say(concat([held, Uint8Array.of(LF)]));
        this.#count(task, result);
      },
    };
  }

  /** Writes above the progress line. */
  say(message: string | Uint8Array, write: (message: string | Uint8Array) => void = warn): void {
    if (this.#line) warn("\r\x1b[K");
    write(message);
    if (this.#line) warn(this.#line);
  }

  /** Replaces the progress line with the count, gives that, and starts counting anew. */
  finish(): Counts {
    const counts = this.#counts;
    const { changed, unchanged, failed } = counts;
    const text = `${changed} ${this.#changed}, ${unchanged} unchanged${failed > 0 ? `, ${failed} failed` : ""}`;
    if (this.#terminal) warn(`${this.#line ? "\r\x1b[K" : ""}tpl: ${text}\n`);
    [this.#line, this.#lastReport, this.#total, this.#counts] = ["", "", 0, { changed: 0, unchanged: 0, failed: 0 }];
    return counts;
  }

  #draw(name: string): void {
    if (!this.#redraws) return;
    const { changed, unchanged, failed } = this.#counts;
    const width = attempt(() => Deno.consoleSize().columns) || 80;
    const line = `[${changed + unchanged + failed + 1}/${this.#total}] ${name.replace(/\p{Cc}/gu, "?")}`;
    this.#line = line.slice(0, width - 1);
    warn(`\r${this.#line}\x1b[K`);
  }

  #count(task: Task, result: Result): void {
    if (result.outcome === "aborted") this.#total--;
    else if (result.outcome !== "failed") this.#counts[result.outcome]++;
    else if (result.error instanceof ClosedPipe) {
      this.#counts.changed++;
      if (task.output === STDOUT) this.#closed.abort(result.error);
    } else {
      this.#counts.failed++;
      // A fault of the template itself is the same for all of its records.
      const report = reportOf(result.error);
      if (!("record" in task) || report !== this.#lastReport) this.say(this.#lastReport = report);
    }
  }
}
