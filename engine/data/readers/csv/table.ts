/** CSV and TSV, as people and spreadsheets save them. */

import { countBreaks } from "../../../system/text.ts";
import type { Warn } from "../../../system/warning.ts";
import { tables } from "../../origins.ts";
import { DataReader } from "../reader.ts";
import type { Variables } from "../../value.ts";
import { layoutOf } from "./layout.ts";
import { readRows, type Row, separatorName, type Splitting } from "./rows.ts";

/** The first line ends in CR alone, as old Macs save it. */
const ENDS_IN_CR = /^[^\r\n]*\r(?!\n)/;
/** DOS ends a file with this. */
const END_MARK = "\x1a";
/** A cell that was typed with a space after the separator before it. */
const SPACED_CELL = /^ +\S/;

/** Short rows are filled up with empty fields, which take memory that the size of the file does not show. */
const FIELDS_IN_ANY_FILE = 1_000_000;
const FIELDS_PER_CHARACTER = 10;

/** `usual` is the separator that the file's ending stands for. */
export function parseCsv({ name, text }: DataReader, usual: string, warn: Warn): Variables[] {
  const reader = new DataReader(name, withLineFeeds(text));
  const layout = layoutOf(reader, usual);
  const { header, separator } = layout;
  if (!header) return [];

  const laterNames = header.cells.slice(1, header.width);
  const isSpaced = laterNames.length > 0 && laterNames.every((cell) => SPACED_CELL.test(cell));
  if (isSpaced && !layout.isDeclared) {
    const tight = unspaced(reader.text, separator);
    if (tight !== reader.text) return parseCsv(new DataReader(name, tight), separator, warn);
  }
  if (layout.doubtfulTitle) {
    const hint = "if it is the header, give each column a name; if not, remove it";
    const reason = "this row is taken for a title, and the next one for the header";
    warn(reader.warning(reason, layout.doubtfulTitle.start, hint));
  }
  checkProportion(reader, layout, header);
  const records = recordsOf(reader, layout, header, warn);
  tables.add(records);
  return records;
}

function withLineFeeds(text: string): string {
  const lines = text.replace(ENDS_IN_CR.test(text) ? /\r\n?/g : /\r\n/g, "\n");
  return lines.endsWith(END_MARK) ? lines.slice(0, -1) : lines;
}

/** For a table that was typed with a space after each separator, as its header shows. */
function unspaced(text: string, separator: string): string {
  // The start of a field, its spaces, and the field itself if it is in quotes, so that spaces inside those stay.
  const field = new RegExp(`(^|[${separator}]) *("[^"]*(?:""[^"]*)*")?`, "gm");
  return text.replace(field, (whole, before: string, quoted = "") => before ? before + quoted : whole);
}

function checkProportion(reader: DataReader, splitting: Splitting, header: Row): void {
  const mostRows = (FIELDS_IN_ANY_FILE + FIELDS_PER_CHARACTER * reader.text.length) / header.width;
  if (countBreaks(reader.text) <= mostRows) return;
  let rows = 0;
  readRows(reader, splitting, () => ++rows <= mostRows);
  if (rows <= mostRows) return;
  const reason = `the header has ${header.width} columns, and most rows have far fewer`;
  throw reader.error(reason, header.start, "remove the columns that are not used");
}

function recordsOf(reader: DataReader, splitting: Splitting, header: Row, warn: Warn): Variables[] {
  const keys = columnNamesOf(header, reader);
  const records: Variables[] = [];
  /** A column with no name is left out, unless it holds something. */
  const unnamed = new Set<number>();
  /** Where each row starts that fills the last column and then has one empty cell more. */
  const overlong: number[] = [];
  const quotingHint = `put a field that holds ${separatorName(splitting.separator)} in double quotes`;
  readRows(reader, splitting, ({ cells, width, start, fault }) => {
    if (fault) throw reader.error(fault, start, 'put the field in quotes, and write "" for each quote in it');
    if (start <= header.start) return true;
    if (width > keys.length) {
      const isUnderEmptyName = width <= header.cells.length;
      const hint = isUnderEmptyName ? "give each column a name, in a header of one row" : quotingHint;
      throw reader.error(`this row has ${width} fields, and the header ${keys.length}`, start, hint);
    }
    if (width === keys.length && cells.length > header.cells.length) overlong.push(start);
    const record: Variables = new Map();
    for (let column = 0; column < keys.length; column++) {
      const value = cells[column] ?? "";
      if (keys[column] === "") {
        if (value === "") continue;
        unnamed.add(column);
      }
      record.set(keys[column], value);
    }
    if (unnamed.size > 1) throw reader.error("two columns have no name", header.start, "name them in the header");
    records.push(record);
    return true;
  });
  // Some programs end every row with a separator. In a few rows, it is more likely that a cell such as 1,200 was split.
  if (overlong.length > 0 && overlong.length * 2 <= records.length) {
    const reason = "this row has more separators than the header, so its cells may be shifted";
    warn(reader.warning(reason, overlong[0], `${quotingHint}, or remove the last one`));
  }
  if (unnamed.size === 0) return records;
  for (const record of records) if (!record.has("")) record.set("", "");
  return records;
}

function columnNamesOf({ cells, width, start }: Row, reader: DataReader): string[] {
  const names = cells.slice(0, width).map((cell) => cell.trim());
  const seen = new Set<string>();
  for (const name of names) {
    if (name !== "" && seen.has(name)) throw reader.error(`two columns are named ${name}`, start, "rename one of them");
    seen.add(name);
  }
  return names;
}
