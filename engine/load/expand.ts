/** A template as one flat run of pieces: includes in place and indented, comments gone, neighbouring text joined. */

import { withoutComments } from "../syntax/comments.ts";
import { pastBreak } from "../syntax/lines.ts";
import type { Block, Code, Include, Node, Span, Text, Value } from "../syntax/nodes.ts";
import { LF, type Place } from "../syntax/source.ts";
import type { Included, Unit } from "./includes.ts";
import type { Template } from "./template.ts";

/** Text is cut after this many ranges, so that includes which multiply do not fill the memory. */
const MOST_SPANS = 8192;

/** In any of the languages: code that goes on with an earlier tag, code that prints, and statements that do not. */
const CONTINUES =
  /^\s*(?:[})]|;;|[^\s(]+\)\s|(?:elif|elsif|else|fi|done|do|then|end|esac|when|except|finally|catch)\b)/;
const PRINTS = /\b(?:echo|printf?|puts|cat|write|log)\b/;
const SILENT =
  /^\s*(?:[\w$@]+\s*[-+]?=|(?:for|while|until|if|case|unless|const|let|var|my|local|export|import|set)\b)|(?:[{(:|]|\bdo)\s*$/;

/**
 * Text from one or more ranges. After a code tag in an indented include, only the running program knows whether it is
 * at the start of a line, so it keeps a flag for that.
 */
export interface Passage {
  kind: "passage";
  place: Place;
  spans: Span[];
  size: number;
  /** Indentation to write first, if the flag is set. */
  indent?: Span[];
  /** What to set the flag to afterwards. */
  endsLine?: boolean;
}

/** What follows, up to the next of these, is the file of that number among an include's choices. The last has none. */
export interface Branch {
  kind: "branch";
  place: Place;
  choice: number | undefined;
}

export type Piece = Passage | Branch | Code | Value | Block;

/** The bytes of a passage. Each part is good only until the next is asked for. */
export function* chunksOf(passage: Passage): Generator<Uint8Array> {
  for (const { source, start, end } of passage.spans) yield* source.chunks(start, end);
}

export function* expand(template: Template): Generator<Piece> {
  let passage: Passage | undefined;
  /** Nothing is on the current line of the output yet. Unknown after code. */
  let fresh: boolean | undefined = true;
  /** The same, for the line of the template. */
  let startsLine = true;

  const current = (place: Place): Passage => passage ??= { kind: "passage", place, spans: [], size: 0 };
  function add(place: Place, span: Span): void {
    current(place).spans.push(span);
    current(place).size += span.end - span.start;
  }
  function startLine(place: Place, indent: Span[]): void {
    if (fresh) { for (const span of indent) add(place, span); }
    if (fresh === undefined && indent.length > 0) current(place).indent = indent;
    fresh = startsLine = false;
  }
  /** From here on, the flag must tell. */
  function handOver(place: Place): void {
    if (fresh !== undefined) current(place).endsLine = fresh;
    fresh = undefined;
  }
  function take(): Passage[] {
    const taken = passage ? [passage] : [];
    passage = undefined;
    return taken;
  }

  function* ofUnit(unit: Unit, indent: Span[]): Generator<Piece> {
    for (const node of unit.nodes) {
      if (node.kind === "include") yield* ofInclude(node, unit.includes.get(node)!, indent);
      else if (node.kind === "text") yield* ofText(node, indent);
      else if (!isComment(node, template)) yield* ofCode(node as Code | Value | Block, indent);
    }
  }

  function* ofInclude(node: Include, { units, chooser }: Included, outer: Span[]): Generator<Piece> {
    const indent = node.indent && node.indent.end > node.indent.start ? [...outer, node.indent] : outer;
    if (node.indent) fresh = startsLine = true;
    if (!chooser) {
      for (const unit of units) yield* ofUnit(unit, indent);
      return;
    }
    const before = { fresh, startsLine };
    if (outer.length > 0) handOver(node);
    yield* [...take(), chooser];
    for (const [choice, unit] of units.entries()) {
      yield* [...take(), { kind: "branch", place: node, choice }];
      ({ fresh, startsLine } = before);
      yield* ofUnit(unit, indent);
      if (outer.length > 0) handOver(node);
    }
    if (units.length > 0) yield* [...take(), { kind: "branch", place: node, choice: undefined }];
  }

  function* ofText(node: Text, indent: Span[]): Generator<Piece> {
    for (const span of indent.length > 0 ? linesOf(node) : [node]) {
      if (pastBreak(span.source, span.start) !== span.end) startLine(node, indent);
      add(node, span);
      fresh = startsLine = span.source.at(span.end - 1) === LF;
      if (passage!.spans.length >= MOST_SPANS) yield* take();
    }
  }

  function ofCode(node: Code | Value | Block, indent: Span[]): Piece[] {
    if (node.kind === "value") startLine(node, indent);
    if (node.kind === "code" && indent.length > 0) {
      if (startsLine && standsForText(node, template)) startLine(node, indent);
      handOver(node);
      startsLine &&= node.joins;
    }
    return [...take(), node.kind === "value" ? indented(node, indent) : node];
  }

  yield* ofUnit(template.root, []);
  yield* take();
}

function isComment(node: Node, { rules }: Template): boolean {
  return node.kind === "comment" || (node.kind === "code" && withoutComments(node.code, rules.comment).trim() === "");
}

function* linesOf({ source, start, end }: Text): Generator<Span> {
  while (start < end) {
    let stop = start;
    while (stop < end && source.at(stop++) !== LF);
    yield { source, start, end: stop };
    start = stop;
  }
}

/** A filter that indents goes along with the include that it stands in. */
function indented(node: Value, indent: Span[]): Value {
  if (indent.length === 0 || node.filters.length === 0) return node;
  const blanks = indent.map(({ source, start, end }) => source.text(start, end)).join("");
  return { ...node, filters: node.filters.map((filter) => ({ ...filter, blanks: blanks + filter.blanks })) };
}

/**
 * A tag such as `<$ date $>` stands for the text of its line, and is indented as that would be. A shell cannot tell
 * whether a command has printed, so this goes by the kind of statement.
 */
function standsForText({ code, joins }: Code, { rules }: Template): boolean {
  const bare = withoutComments(code, rules.comment);
  return !joins && !CONTINUES.test(bare) && (PRINTS.test(bare) || !SILENT.test(bare));
}
