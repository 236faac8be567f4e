/** A template as one flat run of pieces: includes in place and indented, comments gone, neighbouring text joined. */

import { LF, pastBreak, type Place } from "../syntax/source.ts";
import type { Block, Code, Include, Node, Span, Text, Value } from "../syntax/nodes.ts";
import { significant } from "../syntax/tokens.ts";
import { Alignment, type TagKind } from "./alignment.ts";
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

/** `tagKind` reads the code of a tag. A caller that writes no tags need not give it. */
export function expand(template: Template, tagKind: (code: string) => TagKind = () => "silent"): Generator<Piece> {
  return new Expansion(template, tagKind).pieces();
}

/** It is a class because V8 takes long to make a generator function, and would make nested ones anew for each page. */
class Expansion {
  #template: Template;
  #tagKind: (code: string) => TagKind;
  #alignment: Alignment;
  #passage: Passage | undefined;
  /** Nothing is on the current line of the output yet. Unknown after code. */
  #fresh: boolean | undefined = true;
  /** The same, for the line of the template. */
  #startsLine = true;

  constructor(template: Template, tagKind: (code: string) => TagKind) {
    this.#template = template;
    this.#tagKind = tagKind;
    this.#alignment = new Alignment(template, tagKind);
  }

  *pieces(): Generator<Piece> {
    yield* this.#ofUnit(this.#template.root, []);
    yield* this.#take();
  }

  *#ofUnit(unit: Unit, indent: Span[]): Generator<Piece> {
    for (const [index, node] of unit.nodes.entries()) {
      if (isComment(node, this.#template)) continue;
      if (node.kind === "include") yield* this.#ofInclude(node, unit.includes.get(node)!, indent);
      else if (node.kind === "text") yield* this.#ofText(node, indent);
      else if (node.kind === "value") yield* this.#ofValue(node, indent);
      else if (node.kind === "block") yield* [...this.#take(), node];
      else if (node.kind === "code") yield* this.#ofCode(node, indent, unit, index);
    }
  }

  *#ofInclude(node: Include, { units, chooser }: Included, outer: Span[]): Generator<Piece> {
    const indent = node.indent && node.indent.end > node.indent.start ? [...outer, node.indent] : outer;
    if (node.indent) this.#fresh = this.#startsLine = true;
    if (!chooser) {
      for (const unit of units) yield* this.#ofUnit(unit, indent);
      return;
    }
    const before = { fresh: this.#fresh, startsLine: this.#startsLine, lead: this.#alignment.lead };
    if (outer.length > 0) this.#handOver(node);
    yield* [...this.#take(), chooser];
    for (const [choice, unit] of units.entries()) {
      yield* [...this.#take(), { kind: "branch", place: node, choice }];
      this.#fresh = before.fresh;
      this.#startsLine = before.startsLine;
      this.#alignment.lead = before.lead;
      yield* this.#ofUnit(unit, indent);
      if (outer.length > 0) this.#handOver(node);
    }
    if (units.length > 0) yield* [...this.#take(), { kind: "branch", place: node, choice: undefined }];
  }

  *#ofText(node: Text, indent: Span[]): Generator<Piece> {
    this.#alignment.passText(node);
    for (const span of indent.length > 0 ? linesOf(node) : [node]) {
      if (pastBreak(span.source, span.start) !== span.end) this.#startLine(node, indent);
      this.#add(node, span);
      this.#fresh = this.#startsLine = span.source.at(span.end - 1) === LF;
      if (this.#passage!.spans.length >= MOST_SPANS) yield* this.#take();
    }
  }

  #ofValue(node: Value, indent: Span[]): Piece[] {
    this.#startLine(node, indent);
    return [...this.#take(), this.#alignment.placed(node, indent)];
  }

  /** A tag such as `<$ date $>` stands for the text of its line, and is indented as that would be. */
  #ofCode(node: Code, indent: Span[], unit: Unit, index: number): Piece[] {
    this.#alignment.passCode(node);
    if (indent.length > 0) {
      const isOnLine = !node.joins && (this.#startsLine || isFollowedByOutput(unit, index, this.#template));
      if (isOnLine && this.#tagKind(node.code) === "text") this.#startLine(node, indent);
      this.#handOver(node);
      this.#startsLine &&= node.joins;
    }
    return [...this.#take(), node];
  }

  #current(place: Place): Passage {
    return this.#passage ??= { kind: "passage", place, spans: [], size: 0 };
  }

  #add(place: Place, span: Span): void {
    const passage = this.#current(place);
    passage.spans.push(span);
    passage.size += span.end - span.start;
  }

  #startLine(place: Place, indent: Span[]): void {
    if (this.#fresh) { for (const span of indent) this.#add(place, span); }
    if (this.#fresh === undefined && indent.length > 0) this.#current(place).indent = indent;
    this.#fresh = this.#startsLine = false;
  }

  /** From here on, the flag must tell. */
  #handOver(place: Place): void {
    if (this.#fresh !== undefined) this.#current(place).endsLine = this.#fresh;
    this.#fresh = undefined;
  }

  #take(): Passage[] {
    const taken = this.#passage ? [this.#passage] : [];
    this.#passage = undefined;
    return taken;
  }
}

function isComment(node: Node, { tokenize }: Template): boolean {
  return node.kind === "comment" || (node.kind === "code" && significant(tokenize(node.code)).length === 0);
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
