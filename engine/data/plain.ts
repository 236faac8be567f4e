/** Between data and a caller's own values. */

import { usageError } from "../system/error.ts";
import { RAW_BYTES } from "../system/text.ts";
import { parseJson } from "./json.ts";
import { DataReader } from "./reader.ts";
import { type Data, Numeral, type Plain, type Variables } from "./value.ts";

/** Where each container that `plainOf` made came from, for what JavaScript cannot hold: spellings, and keys' order. */
const origins = new WeakMap<object, Data[] | Variables>();

function numberOf({ text }: Numeral): number | bigint {
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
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

/** Takes the values as `JSON.stringify` sees them, and a bigint as a number. */
export function variablesOf(vars: Readonly<Record<string, unknown>>): Variables {
  const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };
  let json: string;
  try {
    json = JSON.stringify(vars, (_, value: unknown) => typeof value === "bigint" ? rawJSON(`${value}`) : value);
  } catch (error) {
    throw usageError(`vars cannot be written as JSON: ${error instanceof Error ? error.message : error}`);
  }
  return restored(parseJson(new DataReader("vars", json), false), vars, undefined) as Variables;
}

/** `data` was made from `value`. What that still holds of its origin is taken from there. */
function restored(data: Data, value: unknown, origin: Data | undefined): Data {
  if (origin instanceof Numeral && Object.is(numberOf(origin), value)) return origin;
  // A lone surrogate of this kind is how a caller gives a byte that is not UTF-8.
  if (typeof value === "string" && data === value.toWellFormed() && value.search(RAW_BYTES) >= 0) {
    return value.replace(/[\ud800-\udc7f\udd00-\udfff]/gu, "\ufffd");
  }
  if (typeof value !== "object" || value === null) return data;
  const [members, before] = [value as Record<string, unknown>, origins.get(value)];
  if (Array.isArray(data)) return data.map((item, at) => restored(item, members[at], (before as Data[])?.[at]));
  if (!(data instanceof Map)) return data;
  const known: Variables = before instanceof Map ? before : new Map();
  const keys = new Set([...known.keys().filter((key) => data.has(key)), ...data.keys()]);
  return new Map(keys.values().map((key) => [key, restored(data.get(key)!, members[key], known.get(key))]));
}
