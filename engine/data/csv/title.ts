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

/** A number, an amount or a date: `12`, `-1,50`, `$3`, `2024-01-02`. */
const FIGURE = /^\s*[-+\p{Sc}]*\s?\d/u;
/** An e-mail or web address. */
const ADDRESS = /\w@\w|:\/\//;
/** Words that name a column far more often than they fill a cell: `Name`, `user_id`, `E-mail`. */
const COLUMN_WORD = /(?:^|[\s_])(?:id|name|e-?mail|title|date|price|description|phone|address|city|country)$/i;
/** A column's name seldom has this many words. */
const WORDS_OF_A_TITLE = 3;

/** `above` are the rows without a separator, and `table` starts with the row that would be the header. */
export function judgeTitle(above: Row[], table: Row[]): TitleVerdict {
  const [header, ...body] = table;
  const names = header.cells.slice(0, header.width).map((cell) => cell.trim());
  if (header.followsGap && !body.every((row) => row.followsGap)) return "title";
  if (names.some((name) => COLUMN_WORD.test(name))) return "title";
  if (names.some((name, column) => headsItsColumn(name, column, body))) return "title";

  const isProse = header.cells.slice(1, header.width).every((cell) => cell.startsWith(" "));
  if (isProse || names.some((name) => ADDRESS.test(name))) return "one column";

  const words = above[0].cells[0].trim().split(/\s+/).length;
  const isRagged = body.some(({ width }) => width > header.width);
  const nameRecurs = body.some(({ cells }) => cells.some((cell) => cell !== "" && names.includes(cell.trim())));
  if (isRagged || nameRecurs) return words === 1 ? "one column" : "unclear";

  const isWide = header.width > 2;
  return words >= WORDS_OF_A_TITLE || (words > 1 && isWide) ? "title" : "unclear";
}

/** Whether `name` is a word above a column of figures or of addresses. */
function headsItsColumn(name: string, column: number, body: Row[]): boolean {
  const values = body.map(({ cells }) => cells[column] ?? "").filter((cell) => cell.trim() !== "");
  if (name === "" || values.length === 0) return false;
  return [FIGURE, ADDRESS].some((kind) => !kind.test(name) && values.every((value) => kind.test(value)));
}
