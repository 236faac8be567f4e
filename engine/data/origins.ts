/** Where a piece of data was read from. Only messages and warnings depend on this. */

import type { Data, Variables } from "./value.ts";

const filesOfRecords = new WeakMap<Variables, string>();
const tables = new WeakSet<Data[]>();

/** Notes that `record` stands for one file of a data folder. */
export function noteFileOf(record: Variables, path: string): void {
  filesOfRecords.set(record, path);
}

export function fileOfRecord(record: Data): string | undefined {
  return record instanceof Map ? filesOfRecords.get(record) : undefined;
}

/** Notes that `rows` come from a CSV or TSV file, so that every row has every field that the file knows of. */
export function noteTable(rows: Data[]): void {
  tables.add(rows);
}

export function isTable(data: Data | undefined): data is Data[] {
  return Array.isArray(data) && tables.has(data);
}
