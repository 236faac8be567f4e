/** `tojson` and `toyaml` for a shell, which holds no lists or maps. tpl applies them to the data before the run. */

import { type Data, isContainer, JSON_NOTATION, literal, Numeral } from "../../../data/value.ts";
import { WeakCache } from "../../../system/cache.ts";
import { escapingOf } from "../../codegen/escapes.ts";
import { type DocumentFilter, PLAIN_YAML } from "../../codegen/steps.ts";
import { answer, refusal } from "./protocol.ts";

const PLAIN = new RegExp(`^(?:${PLAIN_YAML})$`, "i");
/** A key may have 1,024 characters at most, unless a `?` stands before it. */
const LONG_KEY = 250;
/** The start of `1e3` or `-2.5E-7`. */
const UP_TO_EXPONENT = /^(-?\d+)(\.\d+)?e([-+]?)/i;
/** Any character but printable ASCII, and also `"` and `\`. */
const MAY_NEED_ESCAPE = /[^ !#-[\]-~]/g;

function quoted(text: string): string {
  const { table } = escapingOf("quote");
  return `"${text.replace(MAY_NEED_ESCAPE, (char) => table.get(char) ?? char)}"`;
}

/** The pages of a build may all write the same list. */
const written = new WeakCache<string>();

/** The answer for the hidden variable of that filter. */
export function documentOf(filter: DocumentFilter, data: Data): string {
  const write = (): string => filter === "tojson" ? tojson(data) : answer(linesOf(data).join("\n"));
  return isContainer(data) ? written.get(data, filter, write) : write();
}

function tojson(data: Data): string {
  let unwritable: string | undefined;
  function number(text: string): string {
    if (/Infinity|NaN/.test(text)) unwritable = text;
    return text;
  }
  const json = literal(data, { ...JSON_NOTATION, string: quoted, number });
  return unwritable ? refusal(`holds ${unwritable}, which JSON cannot`) : answer(json);
}

function scalar(data: Data): string {
  if (typeof data === "string") return PLAIN.test(data) ? data : quoted(data);
  if (!(data instanceof Numeral)) return literal(data, JSON_NOTATION);
  // To YAML 1.1 this is octal, as a file's mode is meant to be. Each reader gets what it would from the data's file,
  // unless `--yaml=1.1` has settled its value.
  if (/^0\d+$/.test(data.spelling) && Number(data.spelling) === Number(data.text)) return data.spelling;
  // YAML 1.1 knows a number with an exponent only by its dot and the exponent's sign.
  const text = data.text.replace(UP_TO_EXPONENT, (_, whole, part = ".0", sign) => `${whole}${part}e${sign || "+"}`);
  return text.replace("Infinity", ".inf").replace("NaN", ".nan");
}

function isBlock(data: Data): boolean {
  return isContainer(data) && !data.keys().next().done;
}

function linesOf(data: Data): string[] {
  if (!isContainer(data) || !isBlock(data)) return [scalar(data)];
  if (Array.isArray(data)) return data.flatMap((item) => hanging("-", linesOf(item)));
  return [...data].flatMap(([key, inner]) => linesOfPair(scalar(key), inner));
}

function linesOfPair(key: string, data: Data): string[] {
  const isLong = key.length >= LONG_KEY;
  const head = isLong ? ":" : `${key}:`;
  const lines = isBlock(data) ? [head, ...linesOf(data).map(indented)] : hanging(head, linesOf(data));
  return isLong ? [`? ${key}`, ...lines] : lines;
}

/** The first line follows `head`, and the others are indented. */
function hanging(head: string, [first, ...rest]: string[]): string[] {
  return [`${head} ${first}`, ...rest.map(indented)];
}

function indented(line: string): string {
  return `  ${line}`;
}
