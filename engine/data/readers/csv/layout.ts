/** Which separator a table has, and which row is its header. A CSV file says neither. */

import type { DataReader } from "../reader.ts";
import { readRows, type Row, separatorName, type Splitting } from "./rows.ts";
import { judgePaddedTitle, judgeTitle, type TitleVerdict } from "./title.ts";

/** The separator and the header are chosen by this many rows that are not empty. */
const SAMPLE = 20;

const SEPARATORS = [",", ";", "\t"];
/** Excel's first line that names the separator: `sep=;`, perhaps in quotes or with empty cells after it. */
export const SEPARATOR_LINE = /^("?)sep=([^"\n])\1[,;\t]*(?:\r?\n|\r|$)/i;

export interface TableLayout extends Splitting {
  /** Absent if the file is empty. */
  header: Row | undefined;
  /** A `sep=` line gave the separator. */
  isDeclared?: boolean;
  /** The row above the header, if it may just as well be the header. */
  doubtfulTitle?: Row;
}

/** One way to read the start of a file. The highest score wins. */
interface Candidate extends TableLayout {
  score: number;
  /** The rows above the header may just as well be the start of a table with one column. */
  isAmbiguous?: boolean;
}

/** Steps over a `sep=` line. `usual` is the separator that the file's ending stands for. */
export function layoutOf(reader: DataReader, usual: string): TableLayout {
  const declared = SEPARATOR_LINE.exec(reader.text);
  if (declared) {
    reader.at = declared[0].length;
    return { ...candidateFor(reader, declared[2], usual, true), isDeclared: true };
  }
  const separators = [...new Set([usual, ...SEPARATORS])];
  const candidates = separators.map((separator) => candidateFor(reader, separator, usual, false));
  const best = candidates.reduce((best, other) => other.score > best.score ? other : best);
  const isOneColumn = best.header?.cells.length === 1;
  if (isOneColumn || best.isAmbiguous) {
    const piped = pipedLayoutOf(reader);
    if (piped) return piped;
  }
  if (!best.isAmbiguous) return best;
  const reason = "this row may be a header below a title, or one value in a table with a single column";
  const hint = `remove the title, or put each value that holds ${separatorName(best.separator)} in double quotes`;
  throw reader.error(reason, best.header!.start, hint);
}

/** Databases export tables with `|`. Text holds that sign too, so each row must have exactly the header's cells. */
function pipedLayoutOf(reader: DataReader): TableLayout | undefined {
  const rows = sampleOf(reader, { separator: "|" });
  const [header] = rows;
  const isEven = rows.every(({ cells, fault }) => !fault && cells.length === header.cells.length);
  return isEven && rows.length > 1 && header.width > 1 ? { separator: "|", header } : undefined;
}

function sampleOf(reader: DataReader, splitting: Splitting): Row[] {
  const rows: Row[] = [];
  readRows(reader, splitting, (row) => rows.push(row) < SAMPLE);
  return rows;
}

function candidateFor(reader: DataReader, separator: string, usual: string, isDeclared: boolean): Candidate {
  const splitting = { separator, ignoresQuotes: separator === "\t" && usual === "\t" && hasBareQuotes(reader) };
  const rows = sampleOf(reader, splitting);

  const isSplit = rows.length > 0 && rows[0].cells.length > 1;
  const oneColumn = { ...splitting, header: rows[0], score: isSplit ? 1 : 0 };
  const titleRows = rows.findIndex(({ width }) => width > 1);
  if (titleRows < 0) return oneColumn;

  const table = rows.slice(titleRows);
  if (isSplit && titleRows > 0) {
    const padded = judgePaddedTitle(rows.slice(0, titleRows), table, separator);
    const header = padded === "one column" ? rows[0] : table[0];
    const doubtfulTitle = padded === "unclear" ? rows[0] : undefined;
    return { ...splitting, header, doubtfulTitle, score: scoreOf(table, separator, true) };
  }
  let verdict: TitleVerdict = "title";
  if (!isSplit) {
    const isStray = usual === "\t" && separator !== usual;
    if (isStray || !isTable(table)) return oneColumn;
    const isSure = isDeclared || separator === "\t";
    if (!isSure) verdict = judgeTitle(rows.slice(0, titleRows), table, separator);
  }
  if (verdict === "one column") return oneColumn;
  const score = scoreOf(table, separator, titleRows > 0);
  return { ...splitting, header: table[0], score, isAmbiguous: verdict === "unclear" };
}

/** Always more than that of a single column. It grows with the number of rows that are as long as the header. */
function scoreOf(table: Row[], separator: string, hasTitle: boolean): number {
  const [header] = table;
  const evenRows = table.filter(({ cells, fault }) => !fault && cells.length === header.cells.length).length;
  let score = 2 + SAMPLE + evenRows;
  if (hasTitle || evenRows === 1) score -= SAMPLE;
  // The rest only settles ties. Text and numbers are full of commas, and more columns are less likely to be chance.
  if (separator === "," && evenRows > 1) score -= 0.5;
  return score - 0.5 / header.width;
}

/** In a table of one column, a stray separator must not turn the rows above it into a title. */
function isTable(rows: Row[]): boolean {
  const splitRows = rows.filter(({ cells }) => cells.length > 1).length;
  const isMostlySplit = splitRows > 1 && 2 * splitRows > rows.length;
  return isMostlySplit && rows[0].cells.some((cell) => /\p{L}/u.test(cell));
}

/**
 * Spreadsheets quote cells in TSV as they do in CSV, but databases and scripts write `"Big" nails` as it is. A file is
 * of the second kind if it cannot be of the first, and no quoted cell seems to hold a tab or a line break.
 */
function hasBareQuotes(reader: DataReader): boolean {
  if (!reader.text.includes('"')) return false;
  let hasFault = false;
  readRows(reader, { separator: "\t" }, ({ fault }) => {
    hasFault = fault !== undefined;
    return !hasFault;
  });
  if (!hasFault) return false;

  let columns = 1;
  let isWhole = true;
  readRows(reader, { separator: "\t", ignoresQuotes: true }, ({ cells }) => {
    if (columns === 1) columns = cells.length;
    const endsCellFromAbove = cells.length < columns && cells.some(closesQuoteOnly);
    isWhole = !endsCellFromAbove;
    return isWhole;
  });
  return isWhole;
}

function closesQuoteOnly(cell: string): boolean {
  return cell.endsWith('"') && !cell.slice(0, -1).replaceAll('""', "").includes('"');
}
