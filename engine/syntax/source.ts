/** The bytes of a file, places in it, and questions about the line around a place. */

import { type ErrorDetails, TemplateError } from "../system/error.ts";
import { decode } from "../system/text.ts";
import { TemplateWarning } from "../system/warning.ts";

export const LF = 0x0a;
export const CR = 0x0d;

const PAGE = 2 ** 18;
/** How much of a long line an error shows on each side of the caret. */
const CONTEXT = 80;
/** A control character other than a tab. To write `\p{Cc}` would load Unicode's tables at every start. */
const CONTROL = /[^\t -~\xa0-\uffff]/g;

/** Where the bytes of a large template stay. */
export interface Backing {
  size: number;
  /** Fills all of `buffer` with the bytes that start at `offset`. */
  read(buffer: Uint8Array, offset: number): void;
  close(): void;
}

/** The bytes of one file. A large one is seen through a single reused page, and is never held in memory. */
export class Source {
  readonly name: string;
  readonly size: number;
  /** For a template that is cut from a larger file: how many lines of that stand above it, and columns before it. */
  offset = { lines: 0, columns: 0 };
  #backing: Backing | undefined;
  #isInMemory: boolean;
  #page: Uint8Array;
  #pageStart = 0;
  #lastColumn = { offset: 0, column: 1 };

  constructor(name: string, content: Uint8Array | Backing) {
    this.name = name;
    this.#isInMemory = content instanceof Uint8Array;
    if (content instanceof Uint8Array) {
      this.size = content.length;
      this.#page = content;
    } else {
      this.size = content.size;
      this.#backing = content;
      this.#page = new Uint8Array(new ArrayBuffer(PAGE), 0, 0);
    }
  }

  /** Turns to the page that holds `offset`, and gives the index of `offset` in it. */
  #turnTo(offset: number): number {
    const index = offset - this.#pageStart;
    if (index >= 0 && index < this.#page.length) return index;
    this.#pageStart = offset - offset % PAGE;
    this.#page = new Uint8Array(this.#page.buffer, 0, Math.min(PAGE, this.size - this.#pageStart));
    this.#backing?.read(this.#page, this.#pageStart);
    return offset - this.#pageStart;
  }

  /** The byte at `offset`, or -1 outside the file. */
  at(offset: number): number {
    if (offset < 0 || offset >= this.size) return -1;
    const index = this.#turnTo(offset);
    return this.#page[index];
  }

  /** Whether `mark`, which has one character for each byte, stands at `offset`. */
  has(mark: string, offset: number): boolean {
    for (let i = 0; i < mark.length; i++) if (this.at(offset + i) !== mark.charCodeAt(i)) return false;
    return true;
  }

  /** The offset of the next `byte`, or the size of the file. */
  indexOf(byte: number, from: number): number {
    for (; from < this.size; from = this.#pageStart + this.#page.length) {
      const index = this.#turnTo(from);
      const found = this.#page.indexOf(byte, index);
      if (found >= 0) return this.#pageStart + found;
    }
    return this.size;
  }

  /** A range in parts. Each is good only until this source is next used. */
  *chunks(start: number, end: number): Generator<Uint8Array> {
    while (start < end) {
      const index = this.#turnTo(start);
      const chunk = this.#page.subarray(index, index + Math.min(end - start, PAGE));
      start += chunk.length;
      yield chunk;
    }
  }

  /** A range in one part, which stays good. */
  bytes(start: number, end: number): Uint8Array {
    if (this.#isInMemory) return this.#page.subarray(start, end);
    const bytes = new Uint8Array(end - start);
    let at = 0;
    for (const chunk of this.chunks(start, end)) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    return bytes;
  }

  text(start: number, end: number): string {
    return decode(this.bytes(start, end));
  }

  /** The column of `offset`, in characters. Asked in rising order, all of a file's columns take one pass. */
  column(offset: number): number {
    const known = this.#lastColumn;
    let from = offset;
    while (from > 0 && from !== known.offset && this.at(from - 1) !== LF) from--;
    let column = from === known.offset ? known.column : 1;
    for (; from < offset; from++) if ((this.at(from) & 0xc0) !== 0x80) column++;
    this.#lastColumn = { offset, column };
    return column;
  }

  /** Reads all of it into memory. */
  detach(): void {
    this.#page = this.bytes(0, this.size);
    this.#pageStart = 0;
    this.#isInMemory = true;
  }

  [Symbol.dispose](): void {
    this.#backing?.close();
  }
}

/** A point in a source. */
export interface Place {
  source: Source;
  start: number;
  line: number;
}

export function firstLineOf(source: Source): Place {
  return { source, start: 0, line: source.offset.lines + 1 };
}

/** The position of `place` for an error, with its line and a caret. */
export function detailsAt({ source, start, line }: Place): ErrorDetails {
  const shown = (text: string): string => text.toWellFormed().replace(CONTROL, "?");
  const before = shown(source.text(Math.max(0, start - CONTEXT), start).split("\n").pop() ?? "");
  const after = shown(source.text(start, Math.min(source.size, start + CONTEXT)).split(/\r?\n/)[0]);
  const excerpt = `${before}${after}\n${before.replace(/[^\t]/gu, " ")}^`;
  return { file: source.name, line, column: source.offset.columns + source.column(start), excerpt };
}

export function errorAt(place: Place, reason: string, details: ErrorDetails = {}): TemplateError {
  return new TemplateError(reason, { ...detailsAt(place), ...details });
}

export function warningAt({ source, line }: Place, reason: string, hint: string): TemplateWarning {
  return new TemplateWarning(reason, { file: source.name, line, hint });
}

export function isBlank(byte: number): boolean {
  return byte === 0x20 || byte === 0x09;
}

export function skipBlanks(source: Source, offset: number): number {
  while (isBlank(source.at(offset))) offset++;
  return offset;
}

/** Where the next line starts, if a line break or the end of the file stands at `offset`. */
export function pastBreak(source: Source, offset: number): number | undefined {
  if (source.at(offset) === CR) offset++;
  return offset >= source.size ? source.size : source.at(offset) === LF ? offset + 1 : undefined;
}

/** Where the next line starts, if only blanks are left on this one. */
export function pastBlankRest(source: Source, offset: number): number | undefined {
  return pastBreak(source, skipBlanks(source, offset));
}

/** Where the line starts, if only blanks stand before `offset` on it. */
export function indentStart(source: Source, offset: number): number | undefined {
  while (isBlank(source.at(offset - 1))) offset--;
  return offset === 0 || source.at(offset - 1) === LF ? offset : undefined;
}

export function nextLine(source: Source, offset: number): number {
  return Math.min(source.size, source.indexOf(LF, offset) + 1);
}
