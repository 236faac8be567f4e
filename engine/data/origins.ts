/** Where a piece of data was read from. Only messages, warnings and `--prune` depend on this. */

import { type Data, isContainer, type Variables } from "./value.ts";

/** Each record that stands for one file of a data folder, with the path of that file. */
export const filesOfRecords = new WeakMap<Variables, string>();
/** Each list or map that has no items because its file holds nothing, not even `[]` or a header, with that file. */
export const emptyFiles = new WeakMap<object, string>();
/** Each list that stands for the documents of a YAML file, with the place where its second document starts. */
export const documentLists = new WeakMap<Data[], { file: string; line: number }>();
/** The lists that come from a CSV or TSV file, in which every row has every field that the file knows of. */
export const tables = new WeakSet<Data[]>();

/** Which item of a list or a map this is: `3 of posts (posts/figs.md)` for the index 2, or `"web" of services`. */
export function whichItem(key: number | string, item: Data, container: string): string {
  const position = typeof key === "number" ? key + 1 : JSON.stringify(key);
  const file = item instanceof Map ? filesOfRecords.get(item) : undefined;
  const origin = file === undefined ? "" : ` (${file})`;
  return `${position} of ${container}${origin}`;
}

export function emptyFileOf(data: Data | undefined): string | undefined {
  return isContainer(data) ? emptyFiles.get(data) : undefined;
}
