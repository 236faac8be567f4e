/** Bytes to nodes. Text is never copied: its nodes are ranges of the source. */

import { BlockReader } from "./blocks.ts";
import type { Dialect, TagRules } from "./dialects.ts";
import { type CodeRules, refuseStrayFilter, splitFilters } from "./filters.ts";
import {
  errorAt,
  indentStart,
  LF,
  nextLine,
  pastBlankRest,
  pastBreak,
  type Place,
  skipBlanks,
  type Source,
} from "./source.ts";
import type { Node } from "./nodes.ts";
import { findOpener, laterOpeners, opensTag, readTag, stillOpenError, type Tag, trimMarkHint } from "./tags.ts";

const HASH = 0x23;
const BACKSLASH = 0x5c;

export interface TextRules {
  dialect: Dialect;
  trim: boolean;
  /** A `#!` first line is text. */
  keepFirstLine: boolean;
}

export type ParseRules = TextRules & CodeRules;

export function parseSource(source: Source, rules: ParseRules): Node[] {
  return new Parser(source, rules).parse();
}

class Parser {
  #source: Source;
  #rules: ParseRules;
  #blocks: BlockReader | undefined;
  #nodes: Node[] = [];
  #offset = 0;
  #line: number;
  #nextBreak: number;
  /** Where the text that is not yet in a node starts. */
  #textStart = 0;
  #textLine: number;
  /** The end of the latest line that `--trim` applies to. */
  #trimmedUntil = 0;

  constructor(source: Source, rules: ParseRules) {
    this.#source = source;
    this.#rules = rules;
    this.#line = this.#textLine = source.offset.lines + 1;
    if (rules.dialect.markers) this.#blocks = new BlockReader(source, rules.dialect);
    this.#nextBreak = source.indexOf(LF, 0);
  }

  parse(): Node[] {
    const source = this.#source;
    const tags = this.#rules.dialect.tags;
    if (source.has("#!", 0) && !this.#rules.keepFirstLine && !this.#blocks?.opensOnFirstLine()) {
      this.#dropFirstLine();
    }
    let opener = -1;
    while (this.#offset < source.size) {
      if (this.#blocks && this.#readLineForm(this.#blocks)) continue;
      if (opener < this.#offset) opener = tags ? findOpener(source, tags, this.#offset) : source.size;
      this.#advance(opener, this.#blocks !== undefined);
      if (tags && this.#offset === opener && opener < source.size) this.#readTag(tags);
    }
    this.#cut(source.size, source.size);
    return this.#nodes;
  }

  #dropFirstLine(): void {
    const source = this.#source;
    const end = nextLine(source, 0);
    if (this.#rules.dialect.cleans && /\r[^\r\n]/.test(source.text(0, Math.min(end, 4096)))) {
      // The whole file would be taken for its first line, and nothing written.
      throw errorAt(this.#here(), "the lines of this file end in CR alone", { hint: "save it with LF or CRLF" });
    }
    this.#cut(0, end);
  }

  /** Moves to `limit`, counting lines. With `markers`, it stops early at a line that may start with one. */
  #advance(limit: number, markers: boolean): void {
    while (this.#nextBreak < limit) {
      this.#offset = this.#nextBreak + 1;
      this.#line++;
      const first = this.#source.at(this.#offset);
      this.#nextBreak = this.#source.indexOf(LF, this.#offset);
      if (markers && (first === HASH || first === BACKSLASH)) return;
    }
    this.#offset = limit;
  }

  /** Leaves a range out of the text, and puts `node` in its place. */
  #cut(start: number, end: number, node?: Node): void {
    if (start > this.#textStart) {
      this.#nodes.push({
        kind: "text",
        source: this.#source,
        start: this.#textStart,
        line: this.#textLine,
        end: start,
      });
    }
    if (node) this.#nodes.push(node);
    this.#advance(end, false);
    this.#textStart = end;
    this.#textLine = this.#line;
  }

  #here(): Place {
    return { source: this.#source, start: this.#offset, line: this.#line };
  }

  #readLineForm(blocks: BlockReader): boolean {
    const start = this.#offset;
    if (start > 0 && this.#source.at(start - 1) !== LF) return false;
    if (blocks.isEscaped(start)) {
      this.#cut(start, start + 1);
      return true;
    }
    const read = blocks.read(this.#here());
    if (read) this.#cut(start, read.end, read.node);
    return read !== undefined;
  }

  #readTag(rules: TagRules): void {
    const place = this.#here();
    const { source, start, line } = place;
    if (!opensTag(source, rules, start)) {
      const escape = start + rules.open.bytes.length;
      return this.#cut(escape, escape + 1);
    }
    const tag = readTag(source, rules, start);
    if (!tag) {
      const { open, close, escape } = rules;
      const rest = source.text(start, Math.min(source.size, start + 4096)).replaceAll(escape + close.text, close.text);
      throw errorAt(place, "this tag never closes", {
        hint: trimMarkHint(rest, rules) ??
          `close it with ${close.text}, or write ${open.text}${escape} for the text ${open.text}`,
      });
    }
    const code = this.#rules.dialect.cleans ? tag.body.replaceAll("\r\n", "\n") : tag.body;
    const joined = tag.joins ? (rules.spacedJoiner ? pastBlankRest : pastBreak)(source, tag.end) : undefined;
    const end = joined ?? tag.end;

    if (tag.kind === "comment") return this.#cut(start, end, { kind: "comment", source, start, line });
    if (tag.kind === "include" || tag.kind === "verbatim") return this.#readInclude(place, tag, end);
    const { extended } = this.#rules.dialect;
    const value = extended && tag.kind !== "code" ? splitFilters(code, place, this.#rules) : { code, filters: [] };
    if (extended) refuseStrayFilter(value.code, place, this.#rules, `${rules.open.text}=`);
    if (tag.kind !== "code") {
      if (rules.emptyValues || value.code.trim() !== "") {
        return this.#cut(start, end, { kind: "value", source, start, line, ...value, raw: tag.kind === "raw" });
      }
      throw errorAt(place, "this tag holds no value");
    }

    const from = this.#rules.trim ? this.#trimmedFrom(rules, start, tag) : undefined;
    const joins = from !== undefined || joined !== undefined;
    const to = from === undefined ? end : pastBlankRest(source, tag.end) ?? skipBlanks(source, tag.end);
    this.#cut(from ?? start, to, { kind: "code", source, start, line, code, codeLine: line, joins });
  }

  #readInclude(place: Place, tag: Tag, end: number): void {
    const { source, start } = place;
    const path = tag.body.trim().replace(/^(["'])(.*)\1$/s, "$2");
    if (path === "") throw errorAt(place, "this tag names no file to include");
    const { tags, extended } = this.#rules.dialect;
    const hasLostCloser = extended && laterOpeners(path, tags!).length > 0;
    if (hasLostCloser) throw stillOpenError(place, path, tags!);
    const node = { kind: "include", ...place, path, verbatim: tag.kind === "verbatim" } as const;
    const from = indentStart(source, start);
    const to = pastBlankRest(source, tag.end);
    if (from === undefined || to === undefined || this.#rules.dialect.inlineIncludes) {
      this.#cut(start, end, { ...node, indent: undefined });
    } else {
      this.#cut(from, to, { ...node, indent: { source, start: from, end: start } });
    }
  }

  /** If the line of this code tag holds only code tags and blanks: where the cut for the tag starts. */
  #trimmedFrom(rules: TagRules, start: number, first: Tag): number | undefined {
    if (start < this.#trimmedUntil) return start;
    const source = this.#source;
    const from = indentStart(source, start);
    if (from === undefined) return undefined;
    for (let tag: Tag | undefined = first; tag?.kind === "code";) {
      const next = skipBlanks(source, tag.end);
      const lineEnd = pastBreak(source, next);
      if (lineEnd !== undefined) {
        this.#trimmedUntil = lineEnd;
        return from;
      }
      tag = opensTag(source, rules, next) ? readTag(source, rules, next) : undefined;
    }
    return undefined;
  }
}
