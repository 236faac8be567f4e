/** Questions about the line around an offset. */

import { CR, LF, type Source } from "./source.ts";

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
