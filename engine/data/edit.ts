/** Changes to data. Each gives new containers on its way, since YAML's aliases and a build's records share the old. */

import { usageError } from "../system/error.ts";
import { type Data, isContainer, Numeral, type Variables } from "./value.ts";

/** Maps merge at every depth, and a null removes its key. Anything else replaces. */
export function merged(base: Data | undefined, over: Data): Data {
  if (!(over instanceof Map)) return over;
  const result: Variables = new Map(base instanceof Map ? base : []);
  for (const [key, item] of over) {
    if (item === null) result.delete(key);
    else result.set(key, merged(result.get(key), item));
  }
  return result;
}

function childOf(data: Data | undefined, key: string): Data | undefined {
  if (data instanceof Map) return data.get(key);
  return Array.isArray(data) && /^\d+$/.test(key) ? data[Number(key)] : undefined;
}

export function dataBy(root: Data, keys: readonly string[]): Data | undefined {
  return keys.reduce(childOf, root as Data | undefined);
}

/** `root` with `value` at that place, or with nothing there. Maps are made as needed. */
export function withData(root: Variables, keys: readonly string[], value: Data | undefined): Variables {
  function place(here: Data | undefined, depth: number): Data | undefined {
    if (depth === keys.length) return value;
    const [key, name] = [keys[depth], keys.slice(0, depth).join(".")];
    if (here !== undefined && here !== null && !isContainer(here)) {
      throw usageError(`cannot set ${keys.join(".")}: ${name} is not a map or a list`);
    }
    const inner = place(childOf(here, key), depth + 1);
    if (!Array.isArray(here)) {
      const map: Variables = new Map(here ?? []);
      return inner === undefined ? (map.delete(key), map) : map.set(key, inner);
    }
    if (/^\d+$/.test(key) && Number(key) <= here.length) return here.toSpliced(Number(key), 1, inner ?? null);
    throw usageError(`cannot set ${keys.join(".")}: ${name} is a list, so its key is a number up to ${here.length}`);
  }
  return place(root, 0) as Variables;
}

/** What `text` stands for in place of `old`: a JSON number, a boolean or null, unless the old value is a string. */
export function typed(text: string, old: Data | undefined): Data {
  if (typeof old === "string") return text;
  if (/^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text)) return new Numeral(text);
  return text === "null" ? null : text === "true" || text === "false" ? text === "true" : text;
}

export function isEqual(a: Data | undefined, b: Data | undefined): boolean {
  if (a === b) return true;
  if (a instanceof Numeral) return b instanceof Numeral && a.spelling === b.spelling && a.text === b.text;
  if (!isContainer(a) || !isContainer(b)) return false;
  const [ours, theirs] = [[...a.entries()], [...b.entries()]];
  return Array.isArray(a) === Array.isArray(b) && ours.length === theirs.length &&
    ours.every(([key, item], index) => key === theirs[index][0] && isEqual(item, theirs[index][1]));
}
