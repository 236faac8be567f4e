/** A template as one flat run of pieces: includes in place and indented, comments gone, neighbouring text joined. */

import { pastBreak } from "../syntax/lines.ts";
import type { Block, Code, Node, Span, Text, Value } from "../syntax/nodes.ts";
import { LF, type Place } from "../syntax/source.ts";
import type { Unit } from "./includes.ts";

/** Text is cut after this many ranges, so that includes which multiply do not fill the memory. */
const MOST_SPANS = 8192;

/** In any of the languages: code that goes on with an earlier tag, code that prints, and code that most likely does not. */
const CONTINUES =
  /^\s*(?:[})]|;;|[^\s(]+\)\s|(?:elif|elsif|else|fi|done|do|then|end|esac|when|except|finally|catch)\b)/;
const PRINTS = /\b(?:echo|printf?|puts|cat|write|log)\b/;
const SILENT =
  /^\s*(?:$|#|\/\/|[\w$@]+\s*[-+]?=|(?:for|while|until|if|case|unless|const|let|var|my|local|export|import|set)\b)|(?:[{(:|]|\bdo)\s*$/;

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
      if (node.indent) fresh = startsLine = true;
      stack.push({ unit: unit.includes.get(node)!, next: 0, indent: [...indent, ...own] });
    } else if (node.kind === "text") {
      for (const span of indent.length > 0 ? linesOf(node) : [node]) {
        if (pastBreak(span.source, span.start) !== span.end) startLine(node, indent);
        add(node, span);
        fresh = startsLine = span.source.at(span.end - 1) === LF;
        if (passage!.spans.length >= MOST_SPANS) yield* take();
      }
    } else if (node.kind !== "comment") {
      if (node.kind === "value") startLine(node, indent);
      if (node.kind === "code" && indent.length > 0) {
        if (startsLine && mayPrint(node)) startLine(node, indent);
        if (fresh !== undefined) current(node).endsLine = fresh;
        fresh = undefined;
        startsLine &&= node.joins;
      }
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

/** A tag such as `<$ date $>` stands for the text of its line, and is indented as that would be. */
function mayPrint({ code, joins }: Code): boolean {
  return !joins && !CONTINUES.test(code) && (PRINTS.test(code) || !SILENT.test(code));
}
