/** Between data and a caller's own values. */

import { usageError } from "../system/error.ts";
import { RAW_BYTES } from "../system/text.ts";
import { isEqual } from "./edit.ts";
import { emptyFileOf } from "./origins.ts";
import { parseJson } from "./readers/json.ts";
import { DataReader } from "./readers/reader.ts";
import { type Data, Double, Numeral, type Plain, type Variables } from "./value.ts";

/** Where each container that `plainOf` made came from, for what JavaScript cannot hold: spellings, and keys' order. */
const origins = new WeakMap<object, Data[] | Variables>();

const INTEGER = /^-?\d+$/;
/** Half of a surrogate pair that does not stand for a byte. */
const STRAY_SURROGATE = /[\ud800-\udc7f\udd00-\udfff]/gu;

function numberOf({ text }: Numeral): number | bigint {
  const isHugeInteger = INTEGER.test(text) && !Number.isSafeInteger(Number(text));
  return isHugeInteger ? BigInt(text) : Number(text);
}

export function plainOf(data: Data): Plain {
  if (data instanceof Numeral) return numberOf(data);
  if (typeof data !== "object" || data === null) return data;
  const plain = Array.isArray(data)
    ? data.map(plainOf)
    : Object.fromEntries(data.entries().map(([key, item]) => [key, plainOf(item)]));
  origins.set(plain, data);
  return plain;
}

/** What JSON makes nothing of, or something else. */
function lossOf(value: unknown): string | undefined {
  if (typeof value === "function" || typeof value === "symbol") return `a ${typeof value}`;
  if (typeof value === "number" && !Number.isFinite(value)) return `${value}`;
  const kind = [Map, Set, WeakMap, WeakSet, RegExp, Promise, Error].find((kind) => value instanceof kind);
  return kind && `a value of the class ${kind.name}`;
}

/** Takes the values as `JSON.stringify` sees them, and a bigint as a number. `onLoss` is told of each that is lost. */
export function variablesOf(vars: object, onLoss?: (path: string, what: string) => void): Variables {
  const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };
  const paths = new WeakMap<object, string>();
  function replacer(this: object, key: string, value: unknown): unknown {
    const path = paths.has(this) ? `${paths.get(this)}.${Array.isArray(this) ? "*" : key}` : "vars";
    if (typeof value === "object" && value !== null) paths.set(value, path);
    const loss = lossOf(value);
    if (loss) onLoss?.(path, loss);
    return typeof value === "bigint" ? rawJSON(`${value}`) : value;
  }
  let json: string;
  try {
    json = JSON.stringify(vars, replacer);
  } catch (error) {
    throw usageError(`vars cannot be written as JSON: ${error instanceof Error ? error.message : error}`);
  }
  return restored(parseJson(new DataReader("vars", json), false), vars, undefined) as Variables;
}

/** `data` was made from `value`. What that still holds of its origin is taken from there. */
function restored(data: Data, value: unknown, origin: Data | undefined): Data {
  if (origin instanceof Numeral && Object.is(numberOf(origin), value)) return origin;
  if (data instanceof Numeral && typeof value === "number") return new Double(data.text);
  // A lone surrogate of this kind is how a caller gives a byte that is not UTF-8.
  const hasRawBytes = typeof value === "string" && data === value.toWellFormed() && value.search(RAW_BYTES) >= 0;
  if (hasRawBytes) return value.replace(STRAY_SURROGATE, "\ufffd");
  if (typeof value !== "object" || value === null) return data;

  const members = value as Record<string, unknown>;
  const before = origins.get(value);
  if (emptyFileOf(before) !== undefined && isEqual(data, before)) return before!;
  if (Array.isArray(data)) {
    const oldItems = Array.isArray(before) ? before : [];
    return data.map((item, index) => restored(item, members[index], oldItems[index]));
  }
  if (!(data instanceof Map)) return data;

  const oldMap: Variables = before instanceof Map ? before : new Map();
  // JavaScript puts keys that are numbers first, so those that were loaded go back to their places.
  const keptKeys = oldMap.keys().filter((key) => data.has(key));
  const map: Variables = new Map();
  for (const key of new Set([...keptKeys, ...data.keys()])) {
    map.set(key, restored(data.get(key)!, members[key], oldMap.get(key)));
  }
  return map;
}
