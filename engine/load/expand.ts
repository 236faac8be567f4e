/** A template as one flat run of pieces: includes in place and indented, comments gone, neighbouring text joined. */

import { pastBreak } from "../syntax/lines.ts";
import type { Block, Code, Node, Span, Text, Value } from "../syntax/nodes.ts";
import { LF, type Place } from "../syntax/source.ts";
import type { Unit } from "./includes.ts";

/** Text is cut after this many ranges, so that includes which multiply do not fill the memory. */
const MOST_SPANS = 8192;

/** Text from one or more ranges. */
export interface Passage {
  kind: "passage";
  place: Place;
  spans: Span[];
  size: number;
}

export type Piece = Passage | Code | Value | Block;

interface Frame {
  unit: Unit;
  next: number;
  indent: Span[];
}

/** The bytes of a passage. Each part is good only until the next is asked for. */
export function* chunksOf(passage: Passage): Generator<Uint8Array> {
  for (const { source, start, end } of passage.spans) yield* source.chunks(start, end);
}

export function* expand(root: Unit): Generator<Piece> {
  const stack: Frame[] = [{ unit: root, next: 0, indent: [] }];
  let passage: Passage | undefined;
  /** Nothing is on the current line of an indented include yet. */
  let fresh = true;

  function add(place: Place, span: Span): void {
    passage ??= { kind: "passage", place, spans: [], size: 0 };
    passage.spans.push(span);
    passage.size += span.end - span.start;
  }
  function startLine(place: Place, indent: Span[]): void {
    if (fresh) { for (const span of indent) add(place, span); }
    fresh = false;
  }
  function take(): Passage[] {
    const taken = passage ? [passage] : [];
    passage = undefined;
    return taken;
  }

  while (stack.length > 0) {
    const frame = stack[stack.length - 1];
    const { unit, indent } = frame;
    const node: Node | undefined = unit.nodes[frame.next++];
    if (node === undefined) {
      stack.pop();
    } else if (node.kind === "include") {
      const own = node.indent && node.indent.end > node.indent.start ? [node.indent] : [];
      if (node.indent) fresh = true;
      stack.push({ unit: unit.includes.get(node)!, next: 0, indent: [...indent, ...own] });
    } else if (node.kind === "text") {
      for (const span of indent.length > 0 ? linesOf(node) : [node]) {
        if (pastBreak(span.source, span.start) !== span.end) startLine(node, indent);
        add(node, span);
        fresh = span.source.at(span.end - 1) === LF;
        if (passage!.spans.length >= MOST_SPANS) yield* take();
      }
    } else if (node.kind !== "comment") {
      const writes = node.kind === "value" ||
        (node.kind === "code" && fresh && !addsNoLine(unit.nodes, frame.next - 1));
      if (writes) startLine(node, indent);
      if (passage) yield take()[0];
      yield node;
    }
  }
  yield* take();
}

function* linesOf({ source, start, end }: Text): Generator<Span> {
  while (start < end) {
    let stop = start;
    while (stop < end && source.at(stop++) !== LF);
    yield { source, start, end: stop };
    start = stop;
  }
}

/** Whether the code tags from `index` on end in a dropped line break. */
function addsNoLine(nodes: Node[], index: number): boolean {
  for (; index < nodes.length; index++) {
    const node = nodes[index];
    if (node.kind !== "code") return false;
    if (node.joins) return true;
  }
  return false;
}
