/** The order in which `each … by FIELD` takes its items. */

import { type Data, Numeral, textOf } from "../../../data/value.ts";
import { encode } from "../../../system/text.ts";
import type { Loop } from "./outline.ts";
import { WantedNames } from "./key_choice.ts";
import { flatten } from "./variables.ts";

/** As in `-1.5`, `.5` or `1.2E+11`. */
const WITH_POINT = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
/** As in `-1,5`, `,5` or `1,2E+11`. */
const WITH_COMMA = /^[-+]?(?:\d+|\d*,\d+)(?:e[-+]?\d+)?$/i;
/** As in `1,234,567.5`. */
const GROUPED_BY_COMMAS = /^[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/;
/** As in `1.234.567,5`, or with spaces for the points. */
const GROUPED_BY_POINTS = /^[-+]?[1-9]\d{0,2}(?:[. \xa0\u202f]\d{3})+(?:,\d+)?$/;
/** A float would lose the last digits of this. */
const LONG_INTEGER = /^-?\d{16,}$/;

/** A way to spell numbers, and how to turn one into JavaScript's spelling. */
interface NumberStyle {
  patterns: RegExp[];
  normalise(text: string): string;
}

/** The first that fits a whole column is taken. So `1,500` is 1500, unless another cell such as `2,5` rules that out. */
const NUMBER_STYLES: NumberStyle[] = [
  { patterns: [WITH_POINT, GROUPED_BY_COMMAS], normalise: (text) => text.replaceAll(",", "") },
  { patterns: [WITH_COMMA, GROUPED_BY_POINTS], normalise: (text) => text.replace(/[.\s]/g, "").replace(",", ".") },
];

/** Text is compared by its bytes. */
type SortKey = number | bigint | Uint8Array;

export interface Order {
  /** The places of the items, in the loop's order. */
  places: number[];
  /** Whether any item has the loop's field. */
  hasField: boolean;
}

export function orderOf(items: Data[], { field, reversed }: Loop): Order {
  const places = items.map((_, place) => place);
  const values = field === undefined ? [] : fieldsOf(items, field);
  if (field !== undefined) {
    const keys = sortKeysOf(values);
    places.sort((a, b) => compare(keys[a], keys[b]));
  }
  if (reversed) places.reverse();
  return { places, hasField: values.some((value) => value !== undefined) };
}

function fieldsOf(items: Data[], field: string): (Data | undefined)[] {
  const name = `item_${field}`;
  const choice = { wanted: new WantedNames([name]), inCollectionsOnly: false };
  return items.map((item) => flatten([["item", item]], choice).data.get(name));
}

/** A table holds only strings, so a field whose strings are all spelt as numbers counts as numbers. */
function sortKeysOf(values: (Data | undefined)[]): SortKey[] {
  // Spreadsheets pad numbers with spaces.
  const cells = values.map((value) => typeof value === "string" ? value.trim() : "");
  const style = NUMBER_STYLES.find((style) => cells.every((cell) => cell === "" || fits(cell, style)));
  return values.map((value, place) => {
    if (value instanceof Numeral && value.text !== "NaN") return numberOf(value.text);
    if (style && cells[place] !== "") return numberOf(style.normalise(cells[place]));
    return encode(textOf(value) ?? "");
  });
}

function fits(cell: string, { patterns }: NumberStyle): boolean {
  return patterns.some((pattern) => pattern.test(cell));
}

function numberOf(text: string): number | bigint {
  return LONG_INTEGER.test(text) ? BigInt(text) : Number(text);
}

/** What is missing or empty comes first, then numbers, and then all else. */
function rankOf(key: SortKey): number {
  if (!(key instanceof Uint8Array)) return 1;
  return key.length === 0 ? 0 : 2;
}

function compare(a: SortKey, b: SortKey): number {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return compareBytes(a, b);
  return rankOf(a) - rankOf(b) || Number(a > b) - Number(a < b);
}

function compareBytes(a: Uint8Array, b: Uint8Array): number {
  for (let at = 0; at < a.length && at < b.length; at++) {
    if (a[at] !== b[at]) return a[at] - b[at];
  }
  return a.length - b.length;
}
