/** A template as one flat run of pieces: includes in place and indented, comments gone, neighbouring text joined. */

import { withoutComments } from "../syntax/comments.ts";
import { pastBreak } from "../syntax/lines.ts";
import type { Block, Code, Include, Node, Span, Text, Value } from "../syntax/nodes.ts";
import { LF, type Place } from "../syntax/source.ts";
import { Alignment, type TagRole } from "./alignment.ts";
import type { Included, Unit } from "./includes.ts";
import type { Template } from "./template.ts";

/** Text is cut after this many ranges, so that includes which multiply do not fill the memory. */
const MOST_SPANS = 8192;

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

/** `roleOf` reads the code of a tag. A caller that writes no tags need not give it. */
export function* expand(template: Template, roleOf: (code: string) => TagRole = () => "silent"): Generator<Piece> {
  const alignment = new Alignment(template, roleOf);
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
    for (const [index, node] of unit.nodes.entries()) {
      if (node.kind === "include") yield* ofInclude(node, unit.includes.get(node)!, indent);
      else if (node.kind === "text") yield* ofText(node, indent);
      else if (node.kind === "value") yield* ofValue(node, indent);
      else if (node.kind === "block") yield* [...take(), node];
      else if (node.kind === "code" && !isComment(node, template)) yield* ofCode(node, indent, unit, index);
    }
  }

  function* ofInclude(node: Include, { units, chooser }: Included, outer: Span[]): Generator<Piece> {
    const indent = node.indent && node.indent.end > node.indent.start ? [...outer, node.indent] : outer;
    if (node.indent) fresh = startsLine = true;
    if (!chooser) {
      for (const unit of units) yield* ofUnit(unit, indent);
      return;
    }
    const before = { fresh, startsLine, lead: alignment.lead };
    if (outer.length > 0) handOver(node);
    yield* [...take(), chooser];
    for (const [choice, unit] of units.entries()) {
      yield* [...take(), { kind: "branch", place: node, choice }];
      ({ fresh, startsLine, lead: alignment.lead } = before);
      yield* ofUnit(unit, indent);
      if (outer.length > 0) handOver(node);
    }
    if (units.length > 0) yield* [...take(), { kind: "branch", place: node, choice: undefined }];
  }

  function* ofText(node: Text, indent: Span[]): Generator<Piece> {
    alignment.passText(node);
    for (const span of indent.length > 0 ? linesOf(node) : [node]) {
      if (pastBreak(span.source, span.start) !== span.end) startLine(node, indent);
      add(node, span);
      fresh = startsLine = span.source.at(span.end - 1) === LF;
      if (passage!.spans.length >= MOST_SPANS) yield* take();
    }
  }

  function ofValue(node: Value, indent: Span[]): Piece[] {
    startLine(node, indent);
    return [...take(), alignment.placed(node, indent)];
  }

  /** A tag such as `<$ date $>` stands for the text of its line, and is indented as that would be. */
  function ofCode(node: Code, indent: Span[], unit: Unit, index: number): Piece[] {
    alignment.passCode(node);
    if (indent.length > 0) {
      const isOnLine = !node.joins && (startsLine || isFollowedByOutput(unit, index, template));
      if (isOnLine && roleOf(node.code) === "text") startLine(node, indent);
      handOver(node);
      startsLine &&= node.joins;
    }
    return [...take(), node];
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

/** Whether text or a value comes right after the node at `index`, so that its line is certain to be written. */
function isFollowedByOutput({ nodes }: Unit, index: number, template: Template): boolean {
  let next = index + 1;
  while (next < nodes.length && isComment(nodes[next], template)) next++;
  return nodes[next]?.kind === "text" || nodes[next]?.kind === "value";
}
