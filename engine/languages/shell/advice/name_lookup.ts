/** The data that a name in shell code can stand for: top-level data, a record of `--each`, or an item of a loop. */

import { type Data, isContainer, type Variables } from "../../../data/value.ts";
import type { Plan } from "../../language.ts";
import type { Loop } from "../data/outline.ts";
import { entriesSpelt, spellingOf } from "../data/variables.ts";

/** Of a long list, a check that need not see every item looks at this many. */
export const MOST_ITEMS = 200;

/** Some data, and the keys that lead to it from a top-level name or an ITEM. */
export interface Match {
  path: (string | number)[];
  data: Data;
}

/** Gives the data of a top-level name or an ITEM. */
type Roots = (name: string) => Data | undefined;

export class NameLookup {
  #plan: Plan;
  #loops: Loop[];

  constructor(plan: Plan, loops: Loop[]) {
    this.#plan = plan;
    this.#loops = loops;
  }

  /**
   * Gives what `written` means at the top level, and then for each item that it may be about. Its keys are joined by
   * `_` or `.`, and are spelt as the data has them or as a shell does. The result is lazy, since lists may be long.
   */
  *of(written: string, entered: Loop[] = []): Generator<Match[]> {
    const { variables, template, records } = this.#plan;
    const record = template.each?.item;
    if (record !== undefined && isContainer(records) && startsWithName(written, record)) {
      for (const data of records.values()) {
        yield matchesIn((name) => name === record ? data : variables.get(name), written);
      }
    } else {
      yield matchesIn((name) => variables.get(name), written);
    }
    for (const loop of this.loopsFor(written)) {
      if (entered.includes(loop)) continue;
      for (const data of this.#itemsOf(loop, [...entered, loop])) {
        yield matchesInItem(loop, data, written);
      }
    }
  }

  /** The same, without saying which belong together. */
  all(written: string): IteratorObject<Match> {
    return this.of(written).flatMap((matches) => matches);
  }

  /** Whether the name comes from a loop over its own items. `of` sees only the first level of such a tree. */
  isRecursive(name: string, entered: Loop[] = []): boolean {
    return this.loopsFor(name).some((loop) =>
      entered.includes(loop) || this.isRecursive(loop.name, [...entered, loop])
    );
  }

  /** The loops whose ITEM the name starts with. */
  loopsFor(written: string): Loop[] {
    return this.#loops.filter(({ item }) => startsWithName(written, item));
  }

  *#itemsOf(loop: Loop, entered: Loop[]): Generator<Data> {
    for (const matches of this.of(loop.name, entered)) {
      for (const { data } of matches) {
        if (isContainer(data)) yield* data.values();
      }
    }
  }
}

function startsWithName(written: string, name: string): boolean {
  return written === name || written.startsWith(`${name}_`) || written.startsWith(`${name}.`);
}

export function matchesIn(roots: Roots, written: string): Match[] {
  return splitsOf(written).flatMap(([name, rest]) => {
    const data = roots(name);
    return data === undefined ? [] : descend({ path: [name], data }, rest);
  });
}

/** What `written` means while `item` is the loop's ITEM. */
export function matchesInItem(loop: Loop, item: Data, written: string): Match[] {
  return matchesIn((name) => name === loop.item ? item : undefined, written);
}

function descend(match: Match, written: string | undefined): Match[] {
  if (written === undefined) return [match];
  const { path, data } = match;
  if (!isContainer(data)) return [];
  return splitsOf(written).flatMap(([head, rest]) => {
    const entries = entriesWritten(data, head);
    return entries.flatMap(([key, inner]) => descend({ path: [...path, key], data: inner }, rest));
  });
}

function entriesWritten(container: Data[] | Variables, written: string): [string | number, Data][] {
  const spelling = spellingOf(written);
  const entries = entriesSpelt(container, new Set([spelling]));
  return written === spelling ? entries : entries.filter(([key]) => key === written);
}

/** Each way to take a first key off: `a_b` gives `a` with `b`, and `a_b` with nothing. */
function splitsOf(written: string): [head: string, rest: string | undefined][] {
  const splits = Array.from(written.matchAll(/[_.]/g), ({ index }): [string, string | undefined] => [
    written.slice(0, index),
    written.slice(index + 1),
  ]);
  return [...splits, [written, undefined]];
}
