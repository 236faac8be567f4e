/** Changes to data. Each gives new containers on its way, since YAML's aliases and a build's records share the old. */

import { type TemplateError, usageError } from "../system/error.ts";
import { Post } from "./post.ts";
import { type Data, isContainer, Numeral, type Variables } from "./value.ts";

/** One step into data. A number is a place in a list. A string is a key, or a place if it is digits and meets a list. */
export type DataKey = string | number;

const DIGITS = /^\d+$/;

/** Maps merge at every depth, and a null removes its key. Anything else replaces. */
export function merged(base: Data | undefined, over: Data): Data {
  if (!(over instanceof Map) || (over.size === 0 && base === undefined)) return over;
  const result: Variables = new Map(base instanceof Map ? base : []);
  for (const [key, item] of over) {
    if (item === null) result.delete(key);
    else result.set(key, merged(result.get(key), item));
  }
  return result;
}

function indexOf(key: DataKey): number | undefined {
  return DIGITS.test(`${key}`) ? Number(key) : undefined;
}

function childOf(data: Data | undefined, key: DataKey): Data | undefined {
  if (data instanceof Map) return data.get(`${key}`);
  const index = indexOf(key);
  return Array.isArray(data) && index !== undefined ? data[index] : undefined;
}

export function dataBy(root: Data, keys: readonly DataKey[]): Data | undefined {
  return keys.reduce(childOf, root as Data | undefined);
}

/** `root` with `value` at that place, or with nothing there. Maps and lists are made as needed. */
export function withData(root: Variables, keys: readonly DataKey[], value: Data | undefined): Variables {
  function refusal(depth: number, fault: string): TemplateError {
    return usageError(`cannot set ${spelt(keys)}: ${spelt(keys.slice(0, depth))} ${fault}`);
  }

  function place(old: Data | undefined, depth: number): Data | undefined {
    if (depth === keys.length) return value;
    const key = keys[depth];
    const here = old ?? (typeof key === "number" ? [] : new Map());
    if (!isContainer(here)) throw refusal(depth, "is not a map or a list");
    const inner = place(childOf(here, key), depth + 1);

    if (Array.isArray(here)) {
      const index = indexOf(key) ?? Infinity;
      if (index > here.length) throw refusal(depth, `is a list, so its key is a number up to ${here.length}`);
      return here.toSpliced(index, 1, inner ?? null);
    }
    if (typeof key === "number") throw refusal(depth, "is a map, not a list");
    const map: Variables = new Map(here);
    if (inner === undefined) map.delete(key);
    else map.set(key, inner);
    return map;
  }

  return place(root, 0) as Variables;
}

/** `a.b[0].c` */
function spelt(keys: readonly DataKey[]): string {
  return keys.map((key) => typeof key === "number" ? `[${key}]` : `.${key}`).join("").slice(1);
}

/** Whether a template could tell no difference, so the order of keys and the spelling of numbers count. */
export function isEqual(a: Data | undefined, b: Data | undefined): boolean {
  if (a === b) return true;
  if (a instanceof Numeral) return b instanceof Numeral && a.spelling === b.spelling && a.text === b.text;
  if (a instanceof Post && b instanceof Post) {
    return a.markdown === b.markdown && isEqual(a.unconverted(), b.unconverted());
  }
  if (!isContainer(a) || !isContainer(b)) return false;
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  const ours = [...a.entries()];
  const theirs = [...b.entries()];
  if (ours.length !== theirs.length) return false;
  return ours.every(([key, item], index) => key === theirs[index][0] && isEqual(item, theirs[index][1]));
}
