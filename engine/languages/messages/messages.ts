/**
 * The standard error of one run. An interpreter's messages are rewritten to name the template's file and line, and what
 * cannot be such a message passes through as it comes. A run that says nothing does not load this module.
 *
 * @module
 */

import type { Sink } from "../../run/process.ts";
import { decode, encode } from "../../system/text.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import { adviceOn } from "../advice/hints.ts";
import type { Plan } from "../language.ts";
import { FaultFinder } from "../shell/failures/faults.ts";
import { loadRewriter, type MessageRewriter } from "./rewriter.ts";
import type { GeneratedFiles } from "./rules.ts";

/** An unfinished line that may need rewriting is held this long for the rest of it. */
const HOLD_MS = 50;
/** How many characters are kept of a line, and of the end of all that was said. */
const KEPT = 2 ** 13;

export async function openMessages(plan: Plan, files: GeneratedFiles, write: Sink): Promise<Messages> {
  return new Messages(plan, (await loadRewriter())(files), write);
}

export class Messages {
  readonly rewriter: MessageRewriter;
  #plan: Plan;
  #write: Sink;
  #faults: FaultFinder | undefined;
  /** Only before they are rewritten can the shell's messages be told from the template's. */
  #readRaw = lineReader((line) => this.#faults?.readRaw(line));
  #readRewritten = lineReader((line) => this.#faults?.readRewritten(line));
  /** The latest write, which the next must follow. */
  #written: Promise<void> = Promise.resolve();
  #held = "";
  #said = "";
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(plan: Plan, rewriter: MessageRewriter, write: Sink) {
    this.rewriter = rewriter;
    this.#plan = plan;
    this.#write = write;
    if (plan.template.language === "shell") this.#faults = new FaultFinder(plan, rewriter.files.path);
  }

  /** Why the run has failed, even if its status is 0. */
  get fault(): string | undefined {
    return this.#faults?.fault;
  }

  /** The likely mistake behind the messages. */
  advice(hasFailed: boolean): Promise<TemplateWarning | undefined> {
    return adviceOn(this.#plan, this.#said, hasFailed, this.#faults?.unsetName);
  }

  write(bytes: Uint8Array): Promise<void> {
    const raw = decode(bytes);
    this.#readRaw(raw);
    const text = this.#held + raw;
    const unfinished = text.slice(text.lastIndexOf("\n") + 1);
    const isWorthHolding = unfinished.length < KEPT && this.rewriter.awaits(unfinished);
    this.#emit(text, isWorthHolding ? unfinished.length : 0);
    return this.#written;
  }

  /** Writes what is held back, and waits for all writes. It never throws. */
  flush(): Promise<void> {
    this.#emit(this.#held, 0);
    return this.#written.catch(() => {});
  }

  /** Writes all of `text` but its last `heldLength` characters. */
  #emit(text: string, heldLength: number): void {
    const end = text.length - heldLength;
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    this.#held = text.slice(end);
    if (this.#held) this.#timer = setTimeout(() => this.flush(), HOLD_MS);
    if (end === 0) return;
    const rewritten = this.rewriter.rewrite(text.slice(0, end));
    this.#said = (this.#said + rewritten).slice(-KEPT);
    this.#readRewritten(rewritten);
    this.#written = this.#written.then(() => this.#write(encode(rewritten)));
  }
}

/** Gives a function that takes text in any parts, and passes on each whole line that could be a message. */
function lineReader(take: (line: string) => void): (text: string) => void {
  let unfinished = "";
  return (text) => {
    const lines = (unfinished + text).split("\n");
    unfinished = lines.pop()!.slice(-KEPT);
    for (const line of lines) {
      if (line.includes(": ")) take(line.slice(-KEPT));
    }
  };
}
