/**
 * Rows without a separator above rows that have one can be two things:
 *
 *     Prices             note
 *     name;price         water daily; no frost
 *     fig;1              full sun; stake it
 *
 * The first is a table under a title. The second is a table of one column, whose values happen to hold a separator.
 *
 * @module
 */

import type { Row } from "./rows.ts";

export type TitleVerdict = "title" | "one column" | "unclear";

interface Column {
  name: string;
  values: string[];
}

/** A number, an amount or a date: `12`, `-1,50`, `$3`, `2024-01-02`. */
const FIGURE = /^[-+\p{Sc}]*\s?\d/u;
/** An e-mail or web address. */
const ADDRESS = /\w@\w|:\/\//;
/** Words that name a column far more often than they fill a cell: `Name`, `user_id`, `E-mail`. */
const COLUMN_WORD = /^(?:\w+[ _])?(?:id|name|e-?mail|title|date|price|description|phone|address|city|country)$/i;
const CAPITAL = /^\p{Lu}/u;
/** As in `Members 2026`. */
const YEAR = /\b(?:19|20)\d\d\b/;
/** A column's name seldom has more words than this. */
const WORDS_OF_A_NAME = 2;

/** `above` are the rows without a separator, and `table` starts with the row that would be the header. */
export function judgeTitle(above: Row[], table: Row[], separator: string): TitleVerdict {
  const [header, ...body] = table;
  const firstLine = above[0].cells[0].trim();
  const names = header.cells.slice(0, header.width).map((cell) => cell.trim());
  const columns = names.map((name, index) => ({ name, values: valuesAt(index, body) }));

  const standsApart = header.followsGap && !body.every((row) => row.followsGap);
  const hasColumnWord = names.some((name) => COLUMN_WORD.test(name));
  const hasTypedColumn = columns.some((column) => differsIn(FIGURE, column) || differsIn(ADDRESS, column));
  const signsOfHeader = [standsApart, hasColumnWord, hasTypedColumn].filter(Boolean).length;

  // Sentences have a space after a comma or a semicolon, and programs write none. So such a header needs two signs.
  const isProse = header.cells.slice(1, header.width).every((cell) => cell.startsWith(" "));
  if (isProse) {
    const hasLongName = names.some((name) => wordsIn(name) > WORDS_OF_A_NAME);
    if (signsOfHeader > 1) return hasLongName ? "unclear" : "title";
    return signsOfHeader === 0 || hasLongName ? "one column" : "unclear";
  }
  if (signsOfHeader > 0) return "title";

  // A form's export has a question at the top of each column, and `;` between the answers in a cell.
  const isQuestion = firstLine.endsWith("?");
  if (isQuestion || names.some((name) => ADDRESS.test(name))) return "one column";

  const words = wordsIn(firstLine);
  const isRagged = body.some(({ width }) => width > header.width);
  const nameRecurs = columns.some(({ values }) => values.some((value) => names.includes(value)));
  if (isRagged || nameRecurs) return words === 1 ? "one column" : "unclear";
  if (columns.some((column) => differsIn(CAPITAL, column))) return "title";

  // Only the first line is left to go by. With `;` the file is good CSV of one column too, so its length is not enough.
  if (words > 1 && YEAR.test(firstLine)) return "title";
  const isLong = words > WORDS_OF_A_NAME || (words > 1 && header.width > 2);
  return isLong && separator === "," ? "title" : "unclear";
}

/**
 * `Prices,` above `name,price` is a title that a spreadsheet has filled up, and `name,` above `fig,1` is a header whose
 * last column has no name. Here "one column" stands for the latter.
 */
export function judgePaddedTitle(above: Row[], table: Row[], separator: string): TitleVerdict {
  const [header, ...body] = table;
  const firstLine = above[0].cells[0].trim();
  if (above.length > 1 || wordsIn(firstLine) > WORDS_OF_A_NAME) return "title";
  if (judgeTitle(above, table, separator) === "title" && !COLUMN_WORD.test(firstLine)) return "title";
  const isValue = (cell: string): boolean => (FIGURE.test(cell) && !YEAR.test(cell)) || ADDRESS.test(cell);
  const hasValue = header.cells.some((cell, index) => isValue(cell) && valuesAt(index, body).every(isValue));
  if (hasValue) return "one column";
  return header.width > 2 && !COLUMN_WORD.test(firstLine) ? "title" : "unclear";
}

function valuesAt(index: number, body: Row[]): string[] {
  return body.map(({ cells }) => cells[index]?.trim() ?? "").filter((value) => value !== "");
}

/** Whether all of a column's values are of one kind, and its name is not. */
function differsIn(kind: RegExp, { name, values }: Column): boolean {
  if (name === "" || values.length === 0) return false;
  return !kind.test(name) && values.every((value) => kind.test(value));
}

function wordsIn(text: string): number {
  return text.trim().split(/\s+/).length;
}
