/**
 * YAML, with anchors and merge keys. The library parses, and the values are put together here, since its own
 * would lose the spelling of numbers, the order of keys, and the lines that messages need.
 *
 * @module
 */

import * as yaml from "npm:js-yaml@5.6.0";
import type { Warn } from "../../../system/warning.ts";
import { INVISIBLE, invisibleAdvice } from "../invisible.ts";
import { numeralOf } from "../numbers.ts";
import { documentLists } from "../../origins.ts";
import type { DataReader, ReadOptions } from "../reader.ts";
import { type Ambiguity, olderValueOf, warnOfAmbiguity } from "./version.ts";
import { type Data, isContainer, textOf, type Variables } from "../../value.ts";
import { eventsOf, unclosedError } from "./events.ts";
import { anchorOf, checkExtent } from "./extent.ts";

const { EVENT_ID, SCALAR_STYLE } = yaml;

type NodeEvent = yaml.ScalarEvent | yaml.SequenceEvent | yaml.MappingEvent;

/** What `!!` stands for. */
const STANDARD = "tag:yaml.org,2002:";
/** The standard tags whose values are read as they are written, and the kind of node that each goes on. */
const AS_WRITTEN = new Map<string, NodeEvent["type"]>([
  ["str", EVENT_ID.SCALAR],
  ["timestamp", EVENT_ID.SCALAR],
  ["binary", EVENT_ID.SCALAR],
  ["merge", EVENT_ID.SCALAR],
  ["seq", EVENT_ID.SEQUENCE],
  ["omap", EVENT_ID.SEQUENCE],
  ["pairs", EVENT_ID.SEQUENCE],
  ["map", EVENT_ID.MAPPING],
  ["set", EVENT_ID.MAPPING],
]);
/** The standard tags that convert a scalar. */
const CONVERTING = new Map<string, yaml.ScalarTagDefinition>([
  ["int", yaml.intCoreTag],
  ["float", yaml.floatCoreTag],
  ["bool", yaml.boolCoreTag],
  ["null", yaml.nullCoreTag],
]);

/** The `!e!` of `!e!point`, the `!!` of `!!int`, or the `!` of `!Ref`. */
const TAG_HANDLE = /^!(?:[\w-]*!)?/;
/** Text that was meant as indentation, a list item or a key, but has an invisible character for a space. */
const MISTYPED_ENTRY = new RegExp(`^(?:-|[\\w.-]+:)?${INVISIBLE.source}`);
const INVISIBLE_EDGE = new RegExp(`^${INVISIBLE.source}|${INVISIBLE.source}$`);

/** Several documents are a list, and empty ones are passed over. */
export function parseYaml(original: DataReader, options: ReadOptions): Data {
  const { events, reader, movedEntries } = eventsOf(original);
  // `{\na: 1\n}` is a map. But a quote that runs on into the next entry has more likely lost its partner.
  const swallowed = movedEntries.length > 0 ? firstInsideQuotes(movedEntries, events) : undefined;
  if (swallowed !== undefined) throw unclosedError(swallowed, reader, original);
  checkExtent(events, reader);
  const composer = new Composer(events, reader, options);
  const data = composer.stream();
  warnOfAmbiguity(composer.ambiguities, reader, options);
  return data;
}

function firstInsideQuotes(places: number[], events: yaml.Event[]): number | undefined {
  const scalars = events.filter((event) => event.type === EVENT_ID.SCALAR);
  return places.find((at) => scalars.some(({ valueStart, valueEnd }) => valueStart < at && at < valueEnd));
}

class Composer {
  readonly ambiguities: Ambiguity[] = [];
  readonly #version: ReadOptions["yaml"];
  readonly #events: yaml.Event[];
  readonly #reader: DataReader;
  readonly #warn: Warn;
  readonly #hasInvisibles: boolean;
  readonly #anchors = new Map<string, Data>();
  readonly #unknownTags = new Set<string>();
  #directives: yaml.DocumentDirective[] = [];
  #next = 0;

  constructor(events: yaml.Event[], reader: DataReader, { yaml: version, warn }: ReadOptions) {
    this.#version = version;
    this.#events = events;
    this.#reader = reader;
    this.#warn = warn;
    this.#hasInvisibles = INVISIBLE.test(reader.text);
  }

  stream(): Data {
    const documents: Data[] = [];
    while (this.#next < this.#events.length) {
      this.#directives = (this.#events[this.#next++] as yaml.DocumentEvent).directives;
      this.#anchors.clear();
      const start = this.#nextOffset();
      const document = this.#node();
      this.#takeEnd();
      if (document === null) continue;
      documents.push(document);
      if (documents.length === 2) documentLists.set(documents, this.#reader.positionOf(start));
    }
    return documents.length > 1 ? documents : documents[0] ?? new Map();
  }

  /** Steps over the end of a list, map or document, if that comes next. */
  #takeEnd(): boolean {
    if (this.#events[this.#next].type !== EVENT_ID.POP) return false;
    this.#next++;
    return true;
  }

  /** Where the next node starts. One that is empty has no place, so it takes that of a node before it. */
  #nextOffset(): number {
    for (let index = this.#next; index >= 0; index--) {
      const event = this.#events[index];
      if ("start" in event) return event.start;
      if ("valueStart" in event && event.valueStart >= 0) return event.valueStart;
      if ("anchorStart" in event && event.anchorStart >= 0) return event.anchorStart;
    }
    return 0;
  }

  #fail(reason: string, at: number, hint?: string): never {
    throw this.#reader.syntaxError("YAML", reason, at, hint);
  }

  /** A key is text, in both versions. */
  #node(isKey = false): Data {
    const event = this.#events[this.#next++] as NodeEvent | yaml.AliasEvent;
    if (event.type === EVENT_ID.ALIAS) return this.#alias(event);
    const tag = event.tagStart < 0 ? undefined : this.#standardTag(event);
    if (event.type === EVENT_ID.SCALAR) return this.#anchored(event, this.#scalar(event, tag, isKey));
    if (tag !== undefined && AS_WRITTEN.get(tag) !== event.type) this.#misfit(event);
    if (event.type === EVENT_ID.MAPPING) return this.#fillMap(this.#anchored(event, new Map()));
    const items = this.#anchored<Data[]>(event, []);
    while (!this.#takeEnd()) items.push(this.#node());
    return items;
  }

  #anchored<T extends Data>(event: NodeEvent, data: T): T {
    if (event.anchorStart >= 0) this.#anchors.set(anchorOf(event, this.#reader), data);
    return data;
  }

  #alias(event: yaml.AliasEvent): Data {
    const name = anchorOf(event, this.#reader);
    const data = this.#anchors.get(name);
    if (data !== undefined) return data;
    this.#fail(`unidentified alias "${name}"`, event.anchorStart, "put a value that starts with * in quotes");
  }

  /** The name of a node's tag, such as `int`. A tag that is not standard is left out, with a warning. */
  #standardTag(event: NodeEvent): string | undefined {
    const written = this.#reader.text.slice(event.tagStart, event.tagEnd);
    // A lone `!` only says that a scalar is a string.
    if (written === "!") return event.type === EVENT_ID.SCALAR ? "str" : undefined;
    const full = this.#fullTag(written);
    const name = full.startsWith(STANDARD) ? full.slice(STANDARD.length) : "";
    if (AS_WRITTEN.has(name) || CONVERTING.has(name)) return name;
    if (this.#unknownTags.has(written)) return undefined;
    this.#unknownTags.add(written);
    const reason = `the YAML tag ${written} is not known, so its value is read without it`;
    this.#warn(this.#reader.warning(reason, event.tagStart, "remove the tag, or put it in quotes with its value"));
    return undefined;
  }

  #fullTag(written: string): string {
    if (written.startsWith("!<")) return written.slice(2, -1);
    const [handle] = TAG_HANDLE.exec(written)!;
    const suffix = written.slice(handle.length);
    for (const directive of this.#directives) {
      if (directive.kind === "tag" && directive.handle === handle) return directive.prefix + suffix;
    }
    return handle === "!!" ? STANDARD + suffix : written;
  }

  #misfit({ tagStart, tagEnd }: NodeEvent): never {
    this.#fail(`this value cannot have the tag ${this.#reader.text.slice(tagStart, tagEnd)}`, tagStart);
  }

  #scalar(event: yaml.ScalarEvent, tag: string | undefined, isKey: boolean): Data {
    const text = yaml.getScalarValue(this.#reader.text, event);
    if (tag !== undefined) return this.#tagged(text, tag, event);
    if (event.style !== SCALAR_STYLE.PLAIN) return text;
    if (this.#hasInvisibles && this.#isMistyped(text, event)) this.#warnOfInvisible(event);
    const { value, tag: found } = yaml.CORE_SCHEMA.resolveImplicitScalarTag(text);
    const data = typeof value === "number" ? numeralOf(text, found === yaml.floatCoreTag) : value as Data;
    const older = isKey || this.#version === "1.2" ? undefined : olderValueOf(text, data);
    if (this.#version === "1.1") return older ?? data;
    if (older !== undefined) this.ambiguities.push({ text, at: event.valueStart });
    return data;
  }

  #tagged(text: string, tag: string, event: yaml.ScalarEvent): Data {
    const converter = CONVERTING.get(tag);
    if (converter) {
      const older = this.#version === "1.1" ? olderValueOf(text, text) : undefined;
      if (older !== undefined && tag !== "null" && (typeof older === "boolean") === (tag === "bool")) return older;
      const value = converter.resolve(text, true, converter.tagName);
      if (value === yaml.NOT_RESOLVED) this.#misfit(event);
      return typeof value === "number" ? numeralOf(text, tag === "float") : value as Data;
    }
    const kind = AS_WRITTEN.get(tag);
    if (kind === EVENT_ID.SCALAR) return text;
    if (text !== "") this.#misfit(event);
    return kind === EVENT_ID.SEQUENCE ? [] : new Map();
  }

  /** Whether an invisible character has made a string of what looks like an entry, a number, a boolean or a null. */
  #isMistyped(text: string, event: yaml.ScalarEvent): boolean {
    if (MISTYPED_ENTRY.test(text) && this.#startsLine(event)) return true;
    if (!INVISIBLE_EDGE.test(text)) return false;
    const visible = text.split(INVISIBLE).join("").trim();
    return visible !== "" && typeof yaml.CORE_SCHEMA.resolveImplicitScalarTag(visible).value !== "string";
  }

  #startsLine({ valueStart }: yaml.ScalarEvent): boolean {
    let before = valueStart - 1;
    while (this.#reader.text[before] === " ") before--;
    return before < 0 || this.#reader.text[before] === "\n";
  }

  /** The line is good YAML, but does not mean what it seems to. */
  #warnOfInvisible({ valueStart, valueEnd }: yaml.ScalarEvent): void {
    const text = this.#reader.text.slice(valueStart, valueEnd);
    const reason = `an invisible character is read as part of '${text.split("\n", 1)[0].trim()}'`;
    this.#warn(this.#reader.warning(reason, valueStart, invisibleAdvice(text)!));
  }

  #fillMap(map: Variables): Variables {
    /** The keys that only `<<` has given so far, which a later line may still set. */
    let inherited: Set<string> | undefined;
    while (!this.#takeEnd()) {
      const at = this.#nextOffset();
      const isMerge = this.#isMergeKey(this.#events[this.#next]);
      const key = this.#key(at);
      const value = this.#node();
      if (isMerge) {
        inherited ??= new Set();
        this.#inherit(map, value, inherited, at);
        continue;
      }
      const isRepeated = map.has(key) && !inherited?.delete(key);
      if (isRepeated) this.#fail(`duplicated key ${key}`, at, "remove one of the two");
      map.set(key, value);
    }
    return map;
  }

  #isMergeKey(event: yaml.Event): boolean {
    if (event.type !== EVENT_ID.SCALAR) return false;
    if (event.tagStart >= 0) return this.#standardTag(event) === "merge";
    const isPlainPair = event.style === SCALAR_STYLE.PLAIN && event.valueEnd - event.valueStart === 2;
    return isPlainPair && this.#reader.text.startsWith("<<", event.valueStart);
  }

  #key(at: number): string {
    const event = this.#events[this.#next];
    const data = this.#node(true);
    if (isContainer(data)) {
      this.#fail("a key is a list or a map; put a value that starts with { or [ in quotes", at);
    }
    const key = textOf(data) ?? "null";
    const isPlain = event.type === EVENT_ID.SCALAR && event.style === SCALAR_STYLE.PLAIN;
    if (this.#hasInvisibles && isPlain && INVISIBLE_EDGE.test(key)) this.#warnOfInvisible(event);
    return key;
  }

  /** Within `<<: [*a, *b]` the first map wins. Of two `<<` lines the later wins, as it does in Helm and PyYAML. */
  #inherit(map: Variables, sources: Data, inherited: Set<string>, at: number): void {
    const given = new Set<string>();
    for (const source of Array.isArray(sources) ? sources : [sources]) {
      if (!(source instanceof Map)) this.#fail("<< takes a map, or a list of maps", at);
      for (const [key, value] of source) {
        const isOwn = map.has(key) && !inherited.has(key);
        if (isOwn || given.has(key)) continue;
        map.set(key, value);
        given.add(key);
        inherited.add(key);
      }
    }
  }
}
