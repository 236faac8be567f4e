/** The regions of an ordinary file: how their markers pair, which template each holds, and what may replace it. */

import type { TagRules } from "../../syntax/dialects.ts";
import { Source } from "../../syntax/source.ts";
import { TemplateError } from "../../system/error.ts";
import { encode } from "../../system/text.ts";
import { TemplateWarning } from "../../system/warning.ts";
import { breakIn, isMarker, type Marker, type MarkerKind, type MarkerMention, mentionsIn } from "./markers.ts";
import { looksMeant, OWN_LINE, straysIn, swallowedMarker } from "./stray_markers.ts";
import { uncommented } from "./uncomment.ts";

/** The sign of a comment that may have a star before each later line: `/*`, `/**` or `(*`. */
const STARRED_OPENER = /^[/(]\*+$/;
const LETTER_OR_DIGIT = /[\p{L}\p{N}]/u;

export interface Region {
  template: Source;
  /** The range of the text to replace. */
  start: number;
  end: number;
  /** The line of `tpl:output`, its indentation and its line break. */
  line: number;
  indent: string;
  lineBreak: string;
  /** The comment sign of its `tpl:end`. */
  sign: string;
  /** The names of markers on the line of `tpl:output` and in the text to replace. None of them counts. */
  strays: MarkerMention[];
  /** What follows the name `tpl:output` on its line. */
  restOfLine: string;
}

/** `text` has no BOM. Throws if the markers do not pair. */
export function regionsIn(text: string, file: string, tags: TagRules): Region[] {
  return new RegionReader(text, file, tags).read();
}

/** Warns of a file with no region, or else of each line outside the outputs that has a marker which does not count. */
export function markerWarnings(text: string, file: string, tags: TagRules, regions: Region[]): TemplateWarning[] {
  const exempt = new Set(regions.flatMap(({ strays }) => strays.map(({ line }) => line)));
  const meant = straysIn(text).filter((stray) => !exempt.has(stray.line) && looksMeant(text, stray, tags));
  if (regions.length === 0) {
    const hint = meant.length > 0 ? adviceOn(meant[0]) : undefined;
    return [new TemplateWarning("it has no region, so it is left as it is", { file, hint })];
  }
  return Array.from(Map.groupBy(meant, ({ line }) => line), ([line, [{ kind }]]) => {
    return new TemplateWarning(`this tpl:${kind} does not count as a marker`, { file, line, hint: OWN_LINE });
  });
}

/**
 * Warns of `tpl:output version <$= $v $>`, where the template is only the tag. Words beside a code tag are more likely
 * a note to the reader.
 */
export function lostWordsWarning(
  { restOfLine, line }: Region,
  file: string,
  { open, close }: TagRules,
): TemplateWarning | undefined {
  const first = restOfLine.indexOf(open.text);
  const last = restOfLine.lastIndexOf(open.text);
  const closer = restOfLine.lastIndexOf(close.text);
  if (first < 0 || closer < last) return undefined;
  const isValueAt = (at: number): boolean => restOfLine.startsWith(`${open.text}=`, at);
  const before = isValueAt(first) ? restOfLine.slice(0, first) : "";
  const after = isValueAt(last) ? restOfLine.slice(closer + close.text.length) : "";
  if (!LETTER_OR_DIGIT.test(before + after)) return undefined;
  const reason = "the words before the first tag or after the last tag of this line are left out of the output";
  const hint = `to write them, put an empty tag, ${open.text} ${close.text}, on their other side`;
  return new TemplateWarning(reason, { file, line, hint });
}

function adviceOn({ kind, line }: MarkerMention): string {
  return `the tpl:${kind} on line ${line} does not count, so ${OWN_LINE}`;
}

/** An output as it is to stand in its region. */
export function fitted(output: string, { indent, lineBreak }: Region): string {
  const lines = output.split(/\r?\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines.map((line) => (line && indent + line) + lineBreak).join("");
}

/** Throws unless it is safe to put `output`, which has been fitted, in place of the region's text. */
export function checkReplacement(text: string, file: string, tags: TagRules, region: Region, output: string): void {
  const { line } = region;
  if (mentionsIn(output, region.lineBreak.at(-1)).some(isMarker)) {
    throw new TemplateError("the output of this region holds a marker, which would break the next run", { file, line });
  }
  const strays = region.strays.filter(({ at }) => at >= region.start);
  const stray = swallowedMarker(text, { strays, sign: region.sign }, output, tags);
  if (!stray) return;
  const reason = `this region would swallow a later tpl:${stray.kind}, which does not count on line ${stray.line}`;
  throw new TemplateError(reason, { file, line, hint: `${OWN_LINE}. If that line is old output, delete it` });
}

class RegionReader {
  #text: string;
  #file: string;
  #tags: TagRules;
  #ending: string;
  /** The markers of the region that is open. */
  #begin: Marker | undefined;
  #output: Marker | undefined;
  /** The names that did not count, since the last region. */
  #strays: MarkerMention[] = [];

  constructor(text: string, file: string, tags: TagRules) {
    this.#text = text;
    this.#file = file;
    this.#tags = tags;
    this.#ending = breakIn(text);
  }

  read(): Region[] {
    const regions: Region[] = [];
    for (const mention of mentionsIn(this.#text, this.#ending)) {
      if (!isMarker(mention)) this.#strays.push(mention);
      else if (mention.kind === "end") regions.push(this.#close(mention));
      else this.#open(mention);
    }
    this.#checkNoneOpen();
    return regions;
  }

  #open(marker: Marker): void {
    if (marker.kind === "begin" || this.#output) this.#checkNoneOpen();
    if (marker.kind === "begin") this.#begin = marker;
    else this.#output = marker;
  }

  #close(end: Marker): Region {
    const begin = this.#begin;
    const output = this.#output;
    if (!output) {
      this.#checkNoneOpen();
      throw this.#unpaired(end, "output", "open the region with a line tpl:output");
    }
    const start = this.#lineAfter(output);
    const region = {
      template: this.#templateOf(begin, output),
      start,
      end: end.start,
      line: output.line,
      indent: begin && isStarred(begin, output) ? begin.indent : output.indent,
      lineBreak: this.#text.slice(output.end, start),
      sign: end.sign,
      strays: this.#strays.filter(({ at }) => at > output.at),
      restOfLine: this.#text.slice(output.at + "tpl:output".length, output.end),
    };
    this.#begin = undefined;
    this.#output = undefined;
    this.#strays = [];
    return region;
  }

  #checkNoneOpen(): void {
    if (this.#output) throw this.#unpaired(this.#output, "end", "close the region with a line tpl:end");
    if (this.#begin) throw this.#unpaired(this.#begin, "output", "end the template with a line tpl:output");
  }

  #unpaired(marker: Marker, partner: MarkerKind, hint: string): TemplateError {
    return this.#error(marker, `this tpl:${marker.kind} has no tpl:${partner}`, this.#adviceOnStray(partner) ?? hint);
  }

  /** A marker that is missing may be there, in a place where it does not count. */
  #adviceOnStray(kind: MarkerKind): string | undefined {
    const stray = this.#strays.findLast((stray) => stray.kind === kind && looksMeant(this.#text, stray, this.#tags));
    return stray && adviceOn(stray);
  }

  #error({ line }: Marker, reason: string, hint: string): TemplateError {
    return new TemplateError(reason, { file: this.#file, line, hint });
  }

  #lineAfter({ end }: Marker): number {
    return this.#text.indexOf(this.#ending, end) + 1;
  }

  #templateOf(begin: Marker | undefined, output: Marker): Source {
    const { open, close } = this.#tags;
    const own = this.#text.slice(output.start, output.end);
    const firstTag = own.indexOf(open.text, output.at - output.start);
    const lastCloser = own.lastIndexOf(close.text);
    if (own.includes("tpl:end", lastCloser)) {
      throw this.#error(output, "this tpl:end is on the line of its tpl:output", "give it its own line");
    }
    if (begin && firstTag >= 0) {
      throw this.#error(output, "this region has two templates", "keep either tpl:begin or these tags");
    }
    if (begin) return this.#templateBetween(begin, output);
    if (firstTag < 0) {
      const hint = this.#adviceOnStray("begin") ?? "put a tag on its line, or a tpl:begin above it";
      throw this.#error(output, "this tpl:output has no template", hint);
    }
    const end = lastCloser > firstTag ? lastCloser + close.text.length : own.length;
    return this.#sourceAt(own.slice(firstTag, end), output.line - 1, [...own.slice(0, firstTag)].length);
  }

  #templateBetween(begin: Marker, output: Marker): Source {
    const between = this.#text.slice(this.#lineAfter(begin), output.start);
    const commented = between.split(this.#ending).slice(0, -1).map((line) => line.replace(/\r$/, ""));
    const { lines, columns } = uncommented(commented, isStarred(begin, output) ? output : begin);
    return this.#sourceAt(lines.map((line) => `${line}\n`).join(""), begin.line, columns);
  }

  /** `lines` and `columns` stand before the template in the file, so that messages give the file's own positions. */
  #sourceAt(template: string, lines: number, columns: number): Source {
    const source = new Source(this.#file, encode(template));
    source.offset = { lines, columns };
    return source;
  }
}

/** Whether the template is one comment from `/* tpl:begin` on, with a star before each later line. */
function isStarred(begin: Marker, output: Marker): boolean {
  return STARRED_OPENER.test(begin.sign) && output.sign === "*";
}
