/** What tpl says when it drops, overrides or cannot use something. A warning never changes the output or the status. */

import { positionOf } from "./error.ts";

/** Where a warning points, and what to do about it. */
export interface WarningDetails {
  /** The template, include or data file that it is about. */
  file?: string;
  /** The line in that file, from 1. */
  line?: number;
  /** What to write instead. */
  hint?: string;
}

/** Something that is probably a mistake. The command prints it, and the library passes it to `onWarning`. */
export class TemplateWarning {
  /** `file:line: reason`, with as much of the position as is known. */
  readonly message: string;
  /** What is wrong, without the position. */
  readonly reason: string;
  /** The template, include or data file that it is about. */
  readonly file: string | undefined;
  /** The line in that file, from 1. */
  readonly line: number | undefined;
  /** What to write instead. */
  readonly hint: string | undefined;

  /** The position is put before `reason` to make the message. */
  constructor(reason: string, { file, line, hint }: WarningDetails = {}) {
    this.message = positionOf({ file, line }) + reason;
    this.reason = reason;
    this.file = file;
    this.line = line;
    this.hint = hint;
  }

  /** The warning as the command prints it, without the last line break. */
  toString(): string {
    return this.hint ? `tpl: ${this.message}\n  ${this.hint}` : `tpl: ${this.message}`;
  }
}

export type Warn = (warning: TemplateWarning) => void;

/** Passes each warning on once, however many pages give it. */
export function onceEach(warn: Warn): Warn {
  const seen = new Set<string>();
  return (warning) => {
    const text = `${warning}`;
    if (seen.has(text)) return;
    // A server runs for long, and a warning may quote what a visitor has sent.
    if (seen.size > 10_000) seen.clear();
    seen.add(text);
    warn(warning);
  };
}
