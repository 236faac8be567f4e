/** YAML's text to the library's flat list of events, each of which holds offsets into that text. */

import { type Event, parseEvents, YAMLException } from "npm:js-yaml@5.6.0";
import type { TemplateError } from "../../../system/error.ts";
import { DATA_DEPTH, DATA_SIZE } from "../../../system/limits.ts";
import { INVISIBLE } from "../invisible.ts";
import { DataReader } from "../reader.ts";

/** The library's words for a line inside brackets or quotes that is not indented past its key. */
const TOO_FAR_LEFT = "deficient indentation";

/** Each repair reads the file again. This many characters in all take a few seconds. */
const MOST_REREAD = DATA_SIZE.most;

const HINTS: [reason: RegExp, hint: string][] = [
  [/tab char/, "indent with spaces"],
  [/deficient/, "close the bracket or quote above, or indent this line with spaces, past its key"],
  [/alias/, "put a value that starts with * in quotes"],
  [/indentation/, "line it up with its siblings, or put a value that holds a colon in quotes"],
  [/escape/, "write \\\\ for a backslash, or use single quotes"],
];

/** Hints that go by the line, for faults to which the library gives a misleading name. */
const LINE_HINTS: [line: RegExp, hint: string][] = [
  // `{{- if debug }}` or `{% if debug %}`
  [/^\s*\{[{%]/, "this is a template's tag: give tpl the rendered file, or put the text in quotes"],
  // `host: {{ name }}.example` or `- {{ name }}:80`
  [/^\s*(?:- +)*(?:-|[\w.-]+:) +\{\{/, "put a value that starts with {{ in quotes"],
  // `user: @ann`
  [/^\s*(?:- +)*(?:-|[\w.-]+:) +[@`%]/, "put a value that starts with @, ` or % in quotes"],
];

/** An invisible character where YAML needs a plain space: before a key, after its colon, or after a dash. */
const FALSE_SPACE = new RegExp(`^ *(?:- +)*(?:-|[\\w.-]+:?)?${INVISIBLE.source}`, "m");
/** What stands before a key on its line: `  - ` in `  - name: x`. */
const MARGIN = /^[ ?-]*/gm;
/** The end of a line after which indentation is content: `run: |`, `text: >- # note`. */
const BLOCK_SCALAR_HEADER = /\s[|>][-+\d]*[ \t]*(?:#.*)?$/m;
/** A list or map with no other inside, up to a closing bracket that starts its line: `ports: [\n  80\n` before `]`. */
const UP_TO_CLOSER = /: +[[{][^[\]{}]*\n(?= *[\]}])/g;
/** A line that starts an entry of a map or a list: `name: x`, `- x`. */
const ENTRY = /^ *(?:[\w.-]+:|-)(?:\s|$)/;

export interface YamlEvents {
  events: Event[];
  /** The text that the offsets refer to. It has the file's lines, some of them indented further. */
  reader: DataReader;
  /** Where each line starts that was indented further although it looks like an entry of its own. */
  movedEntries: number[];
}

/**
 * The standard wants each line inside brackets or quotes indented past its key, and so does the library. Helm, Compose
 * and PyYAML do not, and people write for those. Blanks at the start of such a line mean nothing, so they are added.
 */
export function eventsOf(original: DataReader): YamlEvents {
  let reader = original;
  let padding: string | undefined;
  const movedEntries: number[] = [];
  for (let reread = 0;; reread += reader.text.length) {
    try {
      return { events: parseEvents(reader.text, { maxDepth: 2 * DATA_DEPTH.most + 2 }), reader, movedEntries };
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      const at = Math.min(error.mark?.position ?? 0, reader.text.trimEnd().length);
      if (error.reason.includes("maxDepth")) reader.checkDepth(Infinity, at);
      const start = reader.lineStart(at);
      const isRepairable = error.reason === TOO_FAR_LEFT && canIndent(reader, start, at, padding);
      if (!isRepairable || reread > MOST_REREAD) throw refusal(error.reason, at, { reader, movedEntries }, original);
      padding ??= paddingFor(reader.text);
      if (ENTRY.test(reader.lineAround(at))) movedEntries.push(start);
      reader = new DataReader(reader.name, indentedFrom(reader.text, start, padding));
    }
  }
}

/** A line that has its padding already would gain nothing from more. */
function canIndent({ text }: DataReader, start: number, at: number, padding: string | undefined): boolean {
  const isPadded = padding !== undefined && text.startsWith(padding, start);
  const hasContent = at < text.trimEnd().length;
  return hasContent && !isPadded && /^[ \t]*$/.test(text.slice(start, at));
}

/** Enough blanks to move a line past any key of `text`. */
function paddingFor(text: string): string {
  let widest = 0;
  for (const [margin] of text.matchAll(MARGIN)) widest = Math.max(widest, margin.length);
  return " ".repeat(widest + 1);
}

/** Indents the line at `start`. To save reading the file again for each, later closing brackets are indented too. */
function indentedFrom(text: string, start: number, padding: string): string {
  const rest = text.slice(start);
  const safe = BLOCK_SCALAR_HEADER.exec(rest)?.index ?? rest.length;
  const later = rest.slice(0, safe).replace(UP_TO_CLOSER, (opened) => opened + padding);
  return text.slice(0, start) + padding + later + rest.slice(safe);
}

function refusal(reason: string, at: number, read: Omit<YamlEvents, "events">, original: DataReader): TemplateError {
  const { reader, movedEntries } = read;
  // A bracket or quote that never closes swallows the entries below it, and the library stops only further down.
  if (movedEntries.length > 0) return unclosedError(movedEntries[0], reader, original);

  // The library notices a false space only on a later line.
  const falseSpace = FALSE_SPACE.exec(reader.text.slice(0, at));
  const place = falseSpace ? falseSpace.index + falseSpace[0].length - 1 : at;
  const hint = hintFor(reader.lineAround(place), LINE_HINTS) ?? hintFor(reason, HINTS);
  return original.syntaxError("YAML", reason, offsetIn(original, place, reader), hint);
}

function hintFor(text: string, hints: [RegExp, string][]): string | undefined {
  return hints.find(([pattern]) => pattern.test(text))?.[1];
}

/** For an entry at `at` in `padded` that turns out to stand inside brackets or quotes. */
export function unclosedError(at: number, padded: DataReader, original: DataReader): TemplateError {
  const hint = "close the bracket or quote above, or indent this line past its key";
  return original.syntaxError("YAML", "this line is inside brackets or quotes", offsetIn(original, at, padded), hint);
}

/** The place in `original` that is at `at` in `padded`. Only the starts of lines differ, so it counts from the end. */
function offsetIn(original: DataReader, at: number, padded: DataReader): number {
  if (padded === original) return at;
  const lines = original.text.split("\n", padded.positionOf(at).line);
  const lineEnd = lines.join("\n").length;
  const restOfLine = padded.text.slice(at).split("\n", 1)[0];
  return lineEnd - Math.min(restOfLine.length, lines.at(-1)!.length);
}
