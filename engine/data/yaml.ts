/** YAML 1.2, with anchors and merge keys. */

import * as yaml from "npm:js-yaml@5.6.0";
import { DATA_DEPTH, DATA_SIZE } from "../system/limits.ts";
import { numeralOf } from "./numbers.ts";
import type { DataReader } from "./reader.ts";
import { type Data, isContainer, type Numeral, textOf, type Variables } from "./value.ts";

/** What a node costs beyond its text, as quotes and a comma do in JSON. */
const NODE_SIZE = 3;

const HINTS: [RegExp, string][] = [
  [/tab char/, "indent with spaces"],
  [/duplicated/, "remove one of the two"],
  [/unknown .*tag/, "put a value that starts with ! in quotes"],
  [/alias/, "put a value that starts with * in quotes"],
  [/indentation/, "line it up with its siblings, or put a value that holds a colon in quotes"],
  [/escape/, "write \\\\ for a backslash, or use single quotes"],
];

/** The library compares keys by identity when one overrides a merged one, so each key's first form is kept. */
const numerals = new Map<string, Numeral>();
const keyForms = new Map<string, unknown>();

function keepingSpelling(tag: yaml.ScalarTagDefinition<number>, isFloat: boolean): yaml.TagDefinition {
  return yaml.defineScalarTag(tag.tagName, {
    ...tag,
    resolve(source, isExplicit, name): Numeral | typeof yaml.NOT_RESOLVED {
      if (tag.resolve(source, isExplicit, name) === yaml.NOT_RESOLVED) return yaml.NOT_RESOLVED;
      if (isExplicit) return numeralOf(source, isFloat);
      return numerals.get(source) ?? numerals.set(source, numeralOf(source, isFloat)).get(source)!;
    },
  });
}

function asString(name: string): yaml.TagDefinition {
  return yaml.defineScalarTag(`tag:yaml.org,2002:${name}`, { resolve: (source) => source, identify: () => false });
}

function keyOf(key: unknown): string {
  return textOf(key as Data) ?? "null";
}

const SCHEMA = yaml.CORE_SCHEMA.withTags(
  keepingSpelling(yaml.intCoreTag, false),
  keepingSpelling(yaml.floatCoreTag, true),
  asString("timestamp"),
  asString("binary"),
  yaml.mergeTag,
  yaml.defineMappingTag<Variables>("tag:yaml.org,2002:map", {
    create: () => new Map(),
    addPair(map, key, value): string {
      if (isContainer(key as Data)) return "a key is a list or a map; put a value that starts with { or [ in quotes";
      if (typeof key !== "string") keyForms.set(keyOf(key), key);
      map.set(keyOf(key), value as Data);
      return "";
    },
    has: (map, key) => map.has(keyOf(key)),
    keys: (map) => map.keys().map((key) => keyForms.has(key) ? keyForms.get(key) : key),
    get: (map, key) => map.get(keyOf(key)),
    identify: () => false,
  }),
);

/** Reads the text up to `end`. Several documents are a list, and empty ones are passed over. */
export function parseYaml(reader: DataReader, end: number = reader.text.length): Data {
  const source = reader.text.slice(0, end);
  try {
    const events = yaml.parseEvents(source, { maxDepth: 2 * DATA_DEPTH.most + 2 });
    checkLimits(events, reader);
    const all = yaml.constructFromEvents(events, { source, schema: SCHEMA, maxTotalMergeKeys: -1 }) as Data[];
    const documents = all.filter((document) => document !== null);
    return documents.length > 1 ? documents : documents[0] ?? new Map();
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw error;
    const at = Math.min(error.mark?.position ?? 0, source.trimEnd().length);
    if (error.reason.includes("maxDepth")) reader.checkDepth(Infinity, at);
    throw reader.error(`bad YAML: ${error.reason}`, at, HINTS.find(([pattern]) => pattern.test(error.reason))?.[1]);
  } finally {
    numerals.clear();
    keyForms.clear();
  }
}

/** How large and how deep a node is, with its aliases expanded. */
interface Extent {
  size: number;
  depth: number;
}

/** Adds up what the aliases stand for, and expands none. One within its own anchor has no end. */
function checkLimits(events: yaml.Event[], reader: DataReader): void {
  const { ALIAS, DOCUMENT, POP, SCALAR } = yaml.EVENT_ID;
  const anchors = new Map<string, Extent>();
  const open: { extent: Extent; from: number }[] = [];
  let total = 0;
  for (const event of events) {
    let extent: Extent;
    const anchor = "anchorStart" in event ? reader.text.slice(event.anchorStart, event.anchorEnd) : "";
    if (event.type === POP) {
      const closed = open.pop()!;
      extent = Object.assign(closed.extent, { size: total - closed.from });
    } else if (event.type === ALIAS) {
      extent = anchors.get(anchor) ?? { size: 0, depth: 0 };
      reader.checkDepth(open.length - 1 + extent.depth, event.anchorStart);
      if ((total += extent.size) > DATA_SIZE.most) {
        throw reader.error(`with this alias expanded, the data is larger than ${DATA_SIZE.name}`, event.anchorStart);
      }
    } else if (event.type === SCALAR) {
      extent = { size: NODE_SIZE + event.valueEnd - event.valueStart, depth: 0 };
      total += extent.size;
    } else {
      if (event.type !== DOCUMENT) reader.checkDepth(open.length, event.start);
      open.push({ extent: extent = { size: Infinity, depth: 1 }, from: total });
      total += NODE_SIZE;
    }
    if (anchor && event.type !== ALIAS) anchors.set(anchor, extent);
    const parent = open.at(-1)?.extent;
    if (parent && parent !== extent) parent.depth = Math.max(parent.depth, extent.depth + 1);
  }
}
