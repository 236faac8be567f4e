/** Reads the forms that take whole lines: blocks and comments. */

import type { Dialect } from "./dialects.ts";
import { errorAt, nextLine, pastBlankRest, type Place, type Source } from "./source.ts";
import type { Block, Code, Comment, Text } from "./nodes.ts";
import { splitWords } from "./words.ts";

const CLOSERS: Record<string, string> = { "#|": "|#", "#!": "!#", "#?": "?#" };

/** A node, and the offset of the line after it. */
export interface Read {
  node: Block | Code | Comment | Text;
  end: number;
}

/** Every offset that its methods take is the start of a line. */
export class BlockReader {
  #source: Source;
  /** Anything may follow a marker on its line. */
  #loose: boolean;
  #hasTextBlocks: boolean;
  #ppForm: boolean | undefined;

  constructor(source: Source, { markers, extended = false }: Dialect) {
    this.#source = source;
    this.#loose = markers === "loose";
    this.#hasTextBlocks = extended;
  }

  /** Reads the block or comment that opens at `place`, if one does. */
  read(place: Place): Read | undefined {
    const opener = this.#openerAt(place.start, this.#loose);
    if (opener === undefined) return undefined;
    const source = this.#source;
    const from = nextLine(source, place.start);
    const rest = source.text(place.start + 2, from).trimEnd();
    if (opener === "#?" && rest.endsWith("?#")) return { node: { kind: "comment", ...place }, end: from };

    const pp = this.#opensPpForm(place.start);
    const closer = this.#findCloser(place, opener, pp ? "#!" : CLOSERS[opener]);
    const end = nextLine(source, closer);
    const isText = this.#hasTextBlocks && /^:\s*text$/.test(rest);
    if (opener === "#?" || (isText && closer === from)) return { node: { kind: "comment", ...place }, end };
    if (isText) return { node: { kind: "text", source, start: from, line: place.line + 1, end: closer }, end };
    const code = source.text(from, closer).replaceAll("\r\n", "\n");
    if (pp) return { node: { kind: "code", ...place, code, codeLine: place.line + 1, joins: true }, end };
    const command = rest.startsWith(":") ? commandOf(rest.slice(1), place) : undefined;
    return { node: { kind: "block", ...place, code, command }, end };
  }

  /** Whether a `#!` first line opens a block: it must be well formed, and a closer must follow. */
  opensOnFirstLine(): boolean {
    if (this.#openerAt(0, false) === undefined) return false;
    return this.#hasLine(this.#opensPpForm(0) ? "#!" : "!#", nextLine(this.#source, 0));
  }

  /** Whether the line is backslashes and then a marker. On the first line, any `#!` counts as one. */
  isEscaped(start: number): boolean {
    let at = start;
    while (this.#source.has("\\", at)) at++;
    if (at === start || this.#loose) return false;
    return (start === 0 && this.#source.has("#!", at)) || this.#openerAt(at, false) !== undefined ||
      Object.values(CLOSERS).some((closer) => this.#isMarker(closer, at, false));
  }

  #isMarker(marker: string, at: number, loose: boolean): boolean {
    return this.#source.has(marker, at) && (loose || pastBlankRest(this.#source, at + 2) !== undefined);
  }

  #openerAt(at: number, loose: boolean): string | undefined {
    if (!this.#source.has("#", at)) return undefined;
    const marker = `#${String.fromCharCode(this.#source.at(at + 1))}`;
    if (!(marker in CLOSERS)) return undefined;
    return this.#isMarker(marker, at, loose || marker === "#?" || this.#source.has(":", at + 2)) ? marker : undefined;
  }

  #opensPpForm(at: number): boolean {
    return this.#isMarker("#!", at, false) && (this.#ppForm ??= !this.#hasLine("!#", 0));
  }

  #hasLine(marker: string, from: number): boolean {
    for (let at = from; at < this.#source.size; at = nextLine(this.#source, at)) {
      if (this.#isMarker(marker, at, this.#loose)) return true;
    }
    return false;
  }

  #findCloser(place: Place, opener: string, closer: string): number {
    const source = this.#source;
    const what = opener === "#?" ? "comment" : "block";
    let line = place.line + 1;
    for (let at = nextLine(source, place.start); at < source.size; at = nextLine(source, at), line++) {
      // A script's `#!/bin/sh` in a here-document is code, even where markers are loose.
      const loose = this.#loose && !source.has("#!/", at);
      if (this.#isMarker(closer, at, loose)) return at;
      if (what === "block" && this.#openerAt(at, loose) === opener) {
        throw errorAt(place, `this block is still open where another opens, on line ${line}`, {
          hint: `close it with a line ${closer}`,
        });
      }
    }
    const escape = this.#loose ? "" : `, or write \\${opener} for the text ${opener}`;
    throw errorAt(place, `this ${what} never closes`, { hint: `close it with a line ${closer}${escape}` });
  }
}

function commandOf(text: string, place: Place): string[] {
  const words = splitWords(text);
  if (!words) throw errorAt(place, "a quote in this block's command never closes");
  if (!words[0]) throw errorAt(place, "this block names no command", { hint: "name one, or leave out the colon" });
  if (!text.isWellFormed() || text.includes("\0")) throw errorAt(place, "this block's command is not UTF-8 text");
  return words;
}
