/** Variables' values. Unlike `JSON.parse`'s, they keep every digit of a number and the order of every key. */

import { RAW_BYTES, rawByte } from "../system/text.ts";

export class Numeral {
  /** As JSON spells it, or else `Infinity`, `-Infinity` or `NaN`. */
  readonly text: string;
  /** As it was written, which is what a shell gets. */
  readonly spelling: string;

  constructor(text: string, spelling: string = text) {
    this.text = text;
    this.spelling = spelling;
  }
}

/** A number from JavaScript, which must not come back as a bigint however many digits it has. */
export class Double extends Numeral {}

export type Data = null | boolean | string | Numeral | Data[] | Map<string, Data>;
export type Variables = Map<string, Data>;

/** Data as `loadData` gives it. An integer that is too large for a number is a bigint. */
export type Plain = null | boolean | number | bigint | string | Plain[] | { [key: string]: Plain };

/** How a language writes each kind of value. */
export interface Notation {
  null: string;
  true: string;
  false: string;
  string(text: string): string;
  key?(text: string): string;
  number?(text: string, numeral: Numeral): string;
  /** What stands between a key and its value. */
  pair: string;
  /** What stands between items. The default is a comma alone. */
  comma?: string;
}

export function literal(data: Data, notation: Notation): string {
  if (typeof data === "string") return notation.string(data);
  if (data instanceof Numeral) return notation.number?.(data.text, data) ?? data.text;
  if (!isContainer(data)) return notation[`${data}`];

  const comma = notation.comma ?? ",";
  const parts: string[] = [];
  if (Array.isArray(data)) {
    for (const item of data) parts.push(literal(item, notation));
    return `[${parts.join(comma)}]`;
  }
  const keyOf = notation.key ?? notation.string;
  for (const [key, item] of data) parts.push(keyOf(key) + notation.pair + literal(item, notation));
  return `{${parts.join(comma)}}`;
}

/** `Infinity` or `NaN`, as a numeral's text has them. */
const NOT_FINITE = /[IN]/;

export const JSON_NOTATION: Notation = {
  null: "null",
  true: "true",
  false: "false",
  string: (text) => JSON.stringify(text),
  number: (text) => NOT_FINITE.test(text) ? "null" : text,
  pair: ":",
};

/** Printable ASCII without a quote or a backslash, which JSON takes as it is. */
const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;

/** JSON must be UTF-8, so any other byte is taken for Latin-1. */
function dataFileString(text: string): string {
  // Most keys and values are short and plain, and this is twice as fast for those.
  if (NEEDS_NO_ESCAPE.test(text)) return `"${text}"`;
  if (text.isWellFormed()) return JSON.stringify(text);
  return JSON.stringify(text.replace(RAW_BYTES, (byte) => String.fromCharCode(rawByte(byte))));
}

const DATA_FILE_NOTATION: Notation = { ...JSON_NOTATION, string: dataFileString };
const PART = 2 ** 16;

/**
 * The content of `TPL_DATA`. Each variable has a section, which holds the same text whenever its keys are the same. So a
 * folder that is used again needs only those from a page's own record on.
 */
export function dataFileOf(variables: Variables): { keys: unknown[]; texts(): Iterable<string> }[] {
  const members = Array.from(variables, ([name, data], index) => ({
    keys: [name, data],
    texts: () => memberOf(name, data, index === 0),
  }));
  return [{ keys: ["{"], texts: () => ["{"] }, ...members, { keys: ["}"], texts: () => ["}\n"] }];
}

/** One variable, with the comma before it. It comes in parts, so that a long list is never in memory twice. */
function* memberOf(name: string, data: Data, isFirst: boolean): Generator<string> {
  let part = `${isFirst ? "" : ","}${dataFileString(name)}:`;
  if (!Array.isArray(data)) return yield part + literal(data, DATA_FILE_NOTATION);
  part += "[";
  for (let index = 0; index < data.length; index++) {
    if (index > 0) part += ",";
    part += literal(data[index], DATA_FILE_NOTATION);
    if (part.length < PART) continue;
    yield part;
    part = "";
  }
  yield `${part}]`;
}

export function isContainer(data: Data | undefined): data is Data[] | Variables {
  return Array.isArray(data) || data instanceof Map;
}

/** A scalar as text. Nothing for a null, a list or a map. */
export function textOf(data: Data | undefined): string | undefined {
  if (data instanceof Numeral) return data.spelling;
  return typeof data === "string" || typeof data === "boolean" ? `${data}` : undefined;
}

export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name);
}
