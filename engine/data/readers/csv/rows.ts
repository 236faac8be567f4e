/** The rows of CSV or TSV text, as the library splits them. */

import Papa from "npm:papaparse@5.7.2";
import type { DataReader } from "../reader.ts";

/** The part of the library that is used. It comes with no types. */
interface Library {
  parse(text: string, config: {
    delimiter: string;
    newline: string;
    /** Whether a quote is a character like any other. By default the library looks whether there is one. */
    fastMode: boolean | undefined;
    step(result: { data: string[]; errors: { code: string }[]; meta: { cursor: number } }, parser: Parser): void;
  }): void;
}

interface Parser {
  abort(): void;
}

/** How the text is cut into cells. */
export interface Splitting {
  separator: string;
  /** A quote is a character like any other. */
  ignoresQuotes?: boolean;
}

export interface Row {
  cells: string[];
  /** How many cells there are up to the last that is filled. */
  width: number;
  start: number;
  /** An empty row stands above it. */
  followsGap: boolean;
  /** What is wrong with its quotes. */
  fault: string | undefined;
}

/** Gives `visit` each row from the reader's place on that is not empty, for as long as it says to go on. */
export function readRows({ text, at }: DataReader, splitting: Splitting, visit: (row: Row) => boolean): void {
  let start = at;
  let followsGap = false;
  (Papa as Library).parse(text.slice(at), {
    delimiter: splitting.separator,
    newline: "\n",
    fastMode: splitting.ignoresQuotes || undefined,
    step({ data: cells, errors, meta }, parser): void {
      const width = cells.findLastIndex((cell) => cell.trim() !== "") + 1;
      const fault = errors.length > 0 ? faultOf(errors[0].code) : undefined;
      const isEmpty = width === 0 && !fault;
      if (!isEmpty && !visit({ cells, width, start, followsGap, fault })) parser.abort();
      followsGap = isEmpty;
      start = at + meta.cursor;
    },
  });
}

function faultOf(code: string): string {
  return code === "MissingQuotes" ? "a quote never closes" : "text follows a closing quote";
}

/** A separator as a message shows it. */
export function separatorName(separator: string): string {
  return separator === "\t" ? "a tab" : `'${separator}'`;
}
