/** Where a value stood in its file. That is kept only for the few kinds of value that a later warning may be about. */

import type { DataPosition } from "./reader.ts";
import type { Data, Numeral } from "../value.ts";

/** Each YAML number such as `0644`, which loses its zero outside a shell. */
export const zeroPaddedNumbers = new WeakMap<Numeral, DataPosition>();

let hasZeroPadded = false;

export function noteZeroPadded(numeral: Numeral, position: DataPosition): void {
  zeroPaddedNumbers.set(numeral, position);
  hasZeroPadded = true;
}

/** Whether any such number has been read. */
export function isAnyZeroPadded(): boolean {
  return hasZeroPadded;
}

/** Each list that stands for the documents of a YAML file, with the place where its second document starts. */
export const documentLists = new WeakMap<Data[], DataPosition>();
