/** Where a piece of data was read from. Only messages, warnings and `--prune` depend on this. */

import { type Data, isContainer, type Variables } from "./value.ts";

const filesOfRecords = new WeakMap<Variables, string>();
const emptyFiles = new WeakMap<object, string>();
/** Each list that stands for the documents of a YAML file, with the place where its second document starts. */
export const documentLists = new WeakMap<Data[], { file: string; line: number }>();
const tables = new WeakSet<Data[]>();

/** Notes that `record` stands for one file of a data folder. */
export function noteFileOf(record: Variables, path: string): void {
  filesOfRecords.set(record, path);
}

/** Which item of a list or a map this is: `3 of posts (posts/figs.md)` for the index 2, or `"web" of services`. */
export function whichItem(key: number | string, item: Data, container: string): string {
  const position = typeof key === "number" ? key + 1 : JSON.stringify(key);
  const file = item instanceof Map ? filesOfRecords.get(item) : undefined;
  const origin = file === undefined ? "" : ` (${file})`;
  return `${position} of ${container}${origin}`;
}

/** Notes that `rows` come from a CSV or TSV file, so that every row has every field that the file knows of. */
export function noteTable(rows: Data[]): void {
  tables.add(rows);
}

export function isTable(data: Data | undefined): data is Data[] {
  return Array.isArray(data) && tables.has(data);
}

/** Notes that this list or map has no items because its file holds nothing, not even `[]` or a header. */
export function noteEmptyFile(container: Data[] | Variables, path: string): void {
  emptyFiles.set(container, path);
}

export function emptyFileOf(data: Data | undefined): string | undefined {
  return isContainer(data) ? emptyFiles.get(data) : undefined;
}
