/** Which nested keys of large data a program may go without. */

import { type Data, isContainer, type Variables } from "../../../data/value.ts";

/** dash takes minutes to set a million variables. Up to this many nested keys, a page that is alone gets them all. */
const MOST_KEYS = 25_000;
/** Up to this many bytes of lists, each of many pages gets them all. */
const MOST_SHARED_BYTES = 2 ** 13;
/** About what a variable takes in a program, apart from its text. */
const BYTES_PER_KEY = 32;
/** A map with this many keys is used as a list is. */
const LARGE_MAP = 100;

/** Where a program gets only the nested keys that its template names. */
export type Thrift = "nowhere" | "in collections" | "everywhere";

export interface Weight {
  /** Nested keys, at every depth. */
  keys: number;
  bytes: number;
  /** The part of `bytes` that lies inside collections. */
  collected: number;
}

const weights = new WeakMap<object, Weight>();

/** A list, or a map that is used as one. */
export function isCollection(data: Data[] | Variables): boolean {
  return Array.isArray(data) || data.size >= LARGE_MAP;
}

/** Whether work on it is worth keeping for other pages. */
export function isLarge(container: Data[] | Variables): boolean {
  const { keys, bytes } = weightOf(container);
  return keys >= LARGE_MAP || bytes > MOST_SHARED_BYTES;
}

export function weightOf(container: Data[] | Variables): Weight {
  const known = weights.get(container);
  if (known) return known;
  const weight = weightOfValues(container.values());
  if (isCollection(container)) weight.collected = weight.bytes;
  // To remember each row of a table would cost more than it saves.
  if (weight.keys >= LARGE_MAP) weights.set(container, weight);
  return weight;
}

function weightOfValues(values: Iterable<Data>): Weight {
  const total: Weight = { keys: 0, bytes: 0, collected: 0 };
  for (const value of values) {
    total.keys += 1;
    total.bytes += BYTES_PER_KEY + (typeof value === "string" ? value.length : 0);
    if (!isContainer(value)) continue;
    const inner = weightOf(value);
    total.keys += inner.keys;
    total.bytes += inner.bytes;
    total.collected += inner.collected;
  }
  return total;
}

/** How far the size of the data makes it worth leaving keys out. */
export function thriftFor(variables: Variables, sharesData: boolean): Thrift {
  const { keys, collected } = weightOfValues(variables.values());
  if (keys - variables.size > MOST_KEYS) return "everywhere";
  return sharesData && collected > MOST_SHARED_BYTES ? "in collections" : "nowhere";
}

/** Some names of variables, and each start of one up to a `_`, since that may be a list or a map on the way to it. */
export class WantedNames {
  /** For `a_b_c`, the name `a` has `b` and `b_c`, since a key may hold a `_` too. */
  #endings = new Map<string, Set<string>>();

  constructor(names: Iterable<string>) {
    for (const name of names) {
      const starts = startsOf(name);
      starts.forEach((start, index) => {
        const endings = this.#endings.get(start) ?? new Set();
        for (const longer of starts.slice(index + 1)) endings.add(longer.slice(start.length + 1));
        this.#endings.set(start, endings);
      });
    }
  }

  has(name: string): boolean {
    return this.#endings.has(name);
  }

  /** The keys, as a shell spells them, that are wanted from the list or map of that name. */
  keysOf(name: string): ReadonlySet<string> {
    return this.#endings.get(name) ?? NO_KEYS;
  }
}

const NO_KEYS: ReadonlySet<string> = new Set();

/** `a`, `a_b` and `a_b_c` for the last of these. */
export function startsOf(name: string): string[] {
  const starts: string[] = [];
  for (let end = name.indexOf("_", 1); end > 0; end = name.indexOf("_", end + 1)) starts.push(name.slice(0, end));
  return [...starts, name];
}
