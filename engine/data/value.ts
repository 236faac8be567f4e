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
  number?(text: string): string;
  /** What stands between a key and its value. */
  pair: string;
  /** What stands between items. The default is a comma alone. */
  comma?: string;
}

export function literal(data: Data, notation: Notation): string {
  if (typeof data === "string") return notation.string(data);
  if (data instanceof Numeral) return notation.number?.(data.text) ?? data.text;
  if (Array.isArray(data)) return `[${data.map((item) => literal(item, notation)).join(notation.comma)}]`;
  if (!(data instanceof Map)) return notation[`${data}`];
  const key = notation.key ?? notation.string;
  return `{${
    Array.from(data, ([name, item]) => key(name) + notation.pair + literal(item, notation)).join(notation.comma)
  }}`;
}

export const JSON_NOTATION: Notation = {
  null: "null",
  true: "true",
  false: "false",
  string: (text) => JSON.stringify(text),
  number: (text) => /[IN]/.test(text) ? "null" : text,
  pair: ":",
};

/** JSON must be UTF-8, so any other byte is taken for Latin-1. */
const DATA_FILE_NOTATION: Notation = {
  ...JSON_NOTATION,
  string: (text) =>
    JSON.stringify(text.isWellFormed() ? text : text.replace(RAW_BYTES, (byte) => String.fromCharCode(rawByte(byte)))),
};
const PART = 2 ** 16;

/** The content of `TPL_DATA`. It comes in parts, so that a long list is never in memory twice. */
export function* dataFileOf(variables: Variables): Generator<string> {
  let part = "{";
  for (const [index, [name, data]] of [...variables].entries()) {
    part += `${index > 0 ? "," : ""}${literal(name, DATA_FILE_NOTATION)}:`;
    if (!Array.isArray(data) || data.length === 0) part += literal(data, DATA_FILE_NOTATION);
    for (const [at, item] of Array.isArray(data) ? data.entries() : []) {
      part += `${at > 0 ? "," : "["}${literal(item, DATA_FILE_NOTATION)}${
        at === (data as Data[]).length - 1 ? "]" : ""
      }`;
      if (part.length < PART) continue;
      yield part;
      part = "";
    }
  }
  yield `${part}}\n`;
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
