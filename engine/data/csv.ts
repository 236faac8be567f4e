/** CSV and TSV, as people and spreadsheets save them. */

import Papa from "npm:papaparse@5.7.2";
import { DataReader } from "./reader.ts";
import type { Variables } from "./value.ts";

/** The separator and the header are chosen by this many rows that are not empty. */
const SAMPLE = 20;

/** The part of the library that is used. It comes with no types. */
interface Library {
  parse(text: string, config: {
    delimiter: string;
    newline: string;
    step(result: { data: string[]; errors: { code: string }[]; meta: { cursor: number } }, parser: Parser): void;
  }): void;
}
interface Parser {
  abort(): void;
}

interface Row {
  cells: string[];
  /** How many cells there are up to the last that is filled. */
  width: number;
  start: number;
  fault: string | undefined;
}

/** One way to read the start of a file. */
interface Layout {
  separator: string;
  header: Row | undefined;
  score: number;
}

/** `usual` is the separator that the file's ending stands for. */
export function parseCsv({ name, text }: DataReader, usual: string): Variables[] {
  const lines = text.replace(/^[^\r\n]*\r(?!\n)/.test(text) ? /\r\n?/g : /\r\n/g, "\n");
  const reader = new DataReader(name, lines.endsWith("\x1a") ? lines.slice(0, -1) : lines);
  const [line = "", , named] = /^("?)sep=([^"\n])\1[,;\t]*(?:\n|$)/i.exec(reader.text) ?? [];
  reader.at = line.length;
  const layouts = (named ? [named] : [...new Set([usual, ",", ";", "\t"])]).map((one) => layoutOf(reader, one, usual));
  const { separator, header } = layouts.reduce((best, other) => other.score > best.score ? other : best);
  if (!header) return [];
  const isSpaced = header.width > 1 && header.cells.slice(1, header.width).every((cell) => /^ +\S/.test(cell));
  if (isSpaced && !named && reader.text !== unspaced(reader.text, separator)) {
    return parseCsv(new DataReader(name, unspaced(reader.text, separator)), separator);
  }

  const keys = keysOf(header, reader);
  const records: Variables[] = [];
  /** A column with no name is left out, unless it holds something. */
  const unnamed = new Set<number>();
  readRows(reader, separator, ({ cells, width, start, fault }) => {
    if (fault) throw reader.error(fault, start, 'put the field in quotes, and write "" for each quote in it');
    if (start <= header.start) return true;
    if (width > keys.length) {
      const hint = `put a field that holds ${separator === "\t" ? "a tab" : `'${separator}'`} in double quotes`;
      throw reader.error(`this row has ${width} fields, and the header ${keys.length}`, start, hint);
    }
    const record: Variables = new Map();
    keys.forEach((key, index) => {
      if (key === "" && !cells[index]) return;
      if (key === "" && unnamed.add(index).size > 1) throw reader.error("two columns have no name", header.start);
      record.set(key, cells[index] ?? "");
    });
    return records.push(record) > 0;
  });
  if (unnamed.size > 0) { for (const record of records) record.set("", record.get("") ?? ""); }
  return records;
}

/** For a table that was typed with a space after each separator, as its header shows. */
function unspaced(text: string, separator: string): string {
  const field = new RegExp(`(^|${separator}) *("[^"]*(?:""[^"]*)*")?`, "gm");
  return text.replace(field, (whole, before: string, quoted = "") => before ? before + quoted : whole);
}

/** Gives `visit` each row that is not empty, for as long as it says to go on. */
function readRows({ text, at }: DataReader, separator: string, visit: (row: Row) => boolean): void {
  let start = at;
  (Papa as Library).parse(text.slice(at), {
    delimiter: separator,
    newline: "\n",
    step({ data: cells, errors: [error], meta }, parser): void {
      const width = cells.findLastIndex((cell) => cell.trim() !== "") + 1;
      const fault = error && (error.code === "MissingQuotes" ? "a quote never closes" : "text follows a closing quote");
      if ((width > 0 || fault) && !visit({ cells, width, start, fault })) parser.abort();
      start = at + meta.cursor;
    },
  });
}

function layoutOf(reader: DataReader, separator: string, usual: string): Layout {
  const rows: Row[] = [];
  readRows(reader, separator, (row) => rows.push(row) < SAMPLE);
  const fuller = rows.findIndex(({ width }) => width > 1);
  const table = rows.slice(Math.max(0, fuller));
  const isSplit = rows[0]?.cells.length > 1;
  const mayHaveTitle = usual !== "\t" || separator === usual;
  if (fuller < 0 || !(isSplit || (mayHaveTitle && isTable(table)))) {
    return { separator, header: rows[0], score: Number(isSplit) };
  }
  const [header] = table;
  const even = table.filter(({ cells, fault }) => !fault && cells.length === header.cells.length).length;
  // A title counts against a layout, and so does a comma: text and numbers are full of those.
  const doubts = (fuller > 0 || even === 1 ? SAMPLE : 0) + (separator === "," && even > 1 ? 0.5 : 0) +
    0.5 / header.width;
  return { separator, header, score: 2 + SAMPLE + even - doubts };
}

/** In a table of one column, a stray separator must not turn the rows above it into a title. */
function isTable(rows: Row[]): boolean {
  const split = rows.filter(({ cells }) => cells.length > 1).length;
  return split > 1 && 2 * split > rows.length && rows[0].cells.some((cell) => /\p{L}/u.test(cell));
}

function keysOf({ cells, width, start }: Row, reader: DataReader): string[] {
  const keys = cells.slice(0, width).map((cell) => cell.trim());
  const seen = new Set<string>();
  const twice = keys.find((key) => key !== "" && seen.size === seen.add(key).size);
  if (twice !== undefined) throw reader.error(`two columns are named ${twice}`, start, "rename one of them");
  return keys;
}
