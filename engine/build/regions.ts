/** The regions of an ordinary file: where their markers are, and which template each holds. */

import { TemplateError } from "../system/error.ts";
import type { TagRules } from "../syntax/dialects.ts";
import { Source } from "../syntax/source.ts";
import { encode } from "../system/text.ts";

const NAME = /tpl:(begin|output|end)(?![\w`]|[-.:/]\w)/g;
/** One run of marks, or one of the few signs that are words. A quote or a bracket alone needs a blank after it. */
const SIGN = String.raw`\[(?://|comment)\]: *(?:#|<>) *[("]?|(?:@?[Rr][Ee][Mm]|dnl|NB\.|@c|[Cc]|["'([])(?=[ \t])|` +
  String.raw`(?:(?![-+>|$]+[ \t]*$(?<!--[ \t]*))[!#-&(-/:-@[-^{-~⍝]+(?<![(\[])|--\[\[|#=+\[|[.']\\"|'{3}|"{3})`;
const BEFORE = new RegExp(String.raw`^([ \t]*)((?:(?:\{\{-?|<\?php|<%-?) )?(?:${SIGN})|")?([ \t]*)$`, "u");
const LONGEST_BEFORE = 1000;

interface Marker {
  kind: string;
  /** The range of its line, less the line break. */
  start: number;
  end: number;
  indent: string;
  sign: string;
  gap: string;
}

export interface Region {
  template: Source;
  /** The range of the text to replace. */
  start: number;
  end: number;
  /** The line of `tpl:output`, its indentation and its line break. */
  line: number;
  indent: string;
  lineBreak: string;
}

/** What ends a line in this text. CR alone counts only where there is no LF. */
function breakIn(text: string): string {
  return text.includes("\n") ? "\n" : "\r";
}

export function* markersIn(text: string, ending: string = breakIn(text)): Generator<Marker> {
  for (const { 1: kind, index } of text.matchAll(NAME)) {
    const near = text.slice(Math.max(0, index - LONGEST_BEFORE), index);
    const before = near.slice(near.lastIndexOf(ending) + 1);
    const start = index - before.length;
    const [, indent, sign = "", gap] = (before.length < LONGEST_BEFORE && BEFORE.exec(before)) || [];
    if (indent === undefined) continue;
    const stop = text.indexOf(ending, index);
    const end = stop < 0 ? text.length : stop - Number(ending === "\n" && text[stop - 1] === "\r");
    // With a second quote on its line, this is a string and not one of Vim's comments.
    if (sign === '"' && gap === "" && text.slice(index, end).includes('"')) continue;
    yield { kind, start, end, indent, sign, gap };
  }
}

/** `text` has no BOM. Throws if the markers do not pair. */
export function regionsIn(text: string, file: string, tags: TagRules): Region[] {
  const ending = breakIn(text);
  const regions: Region[] = [];
  let [line, counted] = [1, 0];
  let begin: Marker & { line: number } | undefined;
  let output: typeof begin;
  const after = ({ end }: Marker): number => text.indexOf(ending, end) + 1;
  /** One comment from `/* tpl:begin` on, with a star before each later line. */
  const isStarred = (): boolean => /^[/(]\*+$/.test(begin?.sign ?? "") && output?.sign === "*";
  function refuse({ line }: { line: number }, reason: string, hint: string): never {
    throw new TemplateError(reason, { file, line, hint });
  }
  function refuseOpen(): never {
    if (output) refuse(output, "this tpl:output has no tpl:end", "close the region with a line tpl:end");
    refuse(begin!, "this tpl:begin has no tpl:output", "end the template with a line tpl:output");
  }

  function templateOf(output: Marker & { line: number }): Source {
    const own = text.slice(output.start, output.end);
    const [from, to] = [own.indexOf(tags.open.text, own.indexOf("tpl:output")), own.lastIndexOf(tags.close.text)];
    if (own.includes("tpl:end", to)) {
      refuse(output, "this tpl:end is on the line of its tpl:output", "give it its own line");
    }
    if (begin && from >= 0) refuse(output, "this region has two templates", "keep either tpl:begin or these tags");
    if (begin) {
      const lines = text.slice(after(begin), output.start).split(ending).slice(0, -1);
      const { rest, columns } = withoutPrefix(
        lines.map((line) => line.replace(/\r$/, "")),
        isStarred() ? output : begin,
      );
      return sourceAt(file, rest.map((line) => `${line}\n`).join(""), begin.line, columns);
    }
    if (from < 0) refuse(output, "this tpl:output has no template", "put a tag on its line, or a tpl:begin above it");
    const whole = own.slice(from, to > from ? to + tags.close.text.length : undefined);
    return sourceAt(file, whole, output.line - 1, [...own.slice(0, from)].length);
  }

  for (const found of markersIn(text, ending)) {
    for (; counted < found.start; counted = text.indexOf(ending, counted) + 1) line++;
    const marker = { ...found, line };
    if (marker.kind === "end" ? begin && !output : output || (begin && marker.kind === "begin")) refuseOpen();
    if (marker.kind === "begin") begin = marker;
    else if (marker.kind === "output") output = marker;
    else if (!output) refuse(marker, "this tpl:end has no tpl:output", "open the region with a line tpl:output");
    else {
      const [start, lineBreak] = [after(output), text.slice(output.end, after(output))];
      const [{ line }, { indent }] = [output, isStarred() ? begin! : output];
      regions.push({ template: templateOf(output), start, end: marker.start, line, indent, lineBreak });
      begin = output = undefined;
    }
  }
  return begin || output ? refuseOpen() : regions;
}

function sourceAt(file: string, template: string, lines: number, columns: number): Source {
  const source = new Source(file, encode(template));
  source.offset = { lines, columns };
  return source;
}

/** The sign goes whole or not at all, so the `<` of a tag is not taken for that of `<!--`. Empty lines have no say. */
function withoutPrefix(lines: string[], { indent, sign, gap }: Marker): { rest: string[]; columns: number } {
  const full = lines.filter((line) => line.trim() !== "");
  const counted = (prefix: string): string[] =>
    prefix.length > (indent + sign).length ? full.filter((line) => line.trimEnd() !== indent + sign) : full;
  let prefix = "";
  for (const part of [...indent, sign, ...gap]) {
    if (!counted(prefix + part).every((line) => line.startsWith(prefix + part))) break;
    prefix += part;
  }
  return {
    rest: lines.map((line) => line.startsWith(prefix) ? line.slice(prefix.length) : ""),
    columns: prefix.length,
  };
}

/** The lines that look as if they opened a region, whether or not they do. */
export function openersIn(text: string, { open }: TagRules): string[] {
  if (!text.includes("tpl:output")) return [];
  return text.split(/\r\n?|\n/).filter((line) => /^[^\p{L}`]*tpl:output\s/u.test(line) && line.includes(open.text));
}

/** An output as it is to stand in its region. */
export function fitted(output: string, { indent, lineBreak }: Region): string {
  const lines = output.split(/\r?\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines.map((line) => (line && indent + line) + lineBreak).join("");
}
