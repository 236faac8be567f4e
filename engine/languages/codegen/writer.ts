/** Writes a generated program, and remembers which line of a template each of its lines came from. */

import type { Place } from "../../syntax/source.ts";
import type { Write } from "../../system/streams.ts";
import { countBreaks, encode } from "../../system/text.ts";

const BUFFER = 2 ** 16;

/** A line of a template or an include. */
export interface Origin {
  file: string;
  line: number;
  /** The generated line is tpl's own, not the user's code. */
  own: boolean;
}

export interface LineMap {
  /** The origin of a line of a generated file, if it has one. */
  locate(line: number): Origin | undefined;
  /** For an interpreter that counts lines from the start of a function: a map for each function, by name. */
  functions?: Map<string, LineMap>;
}

/** The map of a file whose line 0 is `line` of the file of `place`. */
export function shifted({ source }: Place, line: number): LineMap {
  return { locate: (offset) => ({ file: source.name, line: line + offset, own: false }) };
}

/** Some generated lines, from `from` on, and where the first `count` of them came from. */
interface Stretch extends Origin {
  from: number;
  count: number;
}

/** Lines that many programs hold, ready to be written. */
export interface EncodedLines {
  bytes: Uint8Array;
  count: number;
}

export function encodedLinesOf(lines: string[]): EncodedLines {
  const text = lines.map((line) => `${line}\n`).join("");
  return { bytes: encode(text), count: countBreaks(text) };
}

export class Writer implements LineMap {
  readonly functions: Map<string, LineMap> = new Map();
  /** The number of the line that comes next. */
  line = 1;
  /** While it is set, all that is added goes through this, which must keep its lines. */
  quote: ((text: string) => string) | undefined;
  #write: Write;
  #pending = "";
  #stretches: Stretch[] = [];

  constructor(write: Write) {
    this.#write = write;
  }

  /** Adds lines that count as part of what came before. Before any origin, they have none. */
  raw(text: string): void {
    this.line += countBreaks(text) + 1;
    this.#pending += `${this.quote?.(text) ?? text}\n`;
    if (this.#pending.length >= BUFFER) this.flush();
  }

  /** The same, for lines that are already bytes. They do not go through `quote`. */
  encoded({ bytes, count }: EncodedLines): void {
    this.flush();
    this.#write(bytes);
    this.line += count;
  }

  /** Adds a statement of tpl's own, made for `place`. */
  statement(text: string, place: Place): void {
    this.#stretches.push({ file: place.source.name, line: place.line, own: true, from: this.line, count: 1 });
    this.raw(text);
  }

  /** Adds the user's code, line for line. It starts on `line` of the file of `place`. */
  code(text: string, place: Place, line: number = place.line): void {
    const from = this.line;
    this.raw(text);
    this.#stretches.push({ file: place.source.name, line, own: false, from, count: this.line - from });
  }

  flush(): void {
    this.#write(encode(this.#pending));
    this.#pending = "";
  }

  locate(line: number): Origin | undefined {
    const stretch = this.#stretches.findLast(({ from }) => from <= line);
    return stretch && { ...stretch, line: stretch.line + Math.min(line - stretch.from, stretch.count - 1) };
  }
}
