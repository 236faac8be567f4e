/** `tojson` and `toyaml` for a shell, which holds no lists or maps. tpl applies them to the data before the run. */

import { type Data, isContainer, JSON_NOTATION, literal, Numeral } from "../../data/value.ts";
import { escapingOf } from "../escapes.ts";
import { PLAIN_YAML } from "../steps.ts";

const PLAIN = new RegExp(`^(?:${PLAIN_YAML})$`, "i");
/** A key may have 1,024 characters at most, unless a `?` stands before it. */
const LONG_KEY = 250;

function quoted(text: string): string {
  const { table } = escapingOf("quote");
  return `"${text.replace(/[^ !#-[\]-~]/g, (char) => table.get(char) ?? char)}"`;
}

/** `=` and the JSON, or `!` and why there is none. */
export function tojson(data: Data): string {
  let fault: string | undefined;
  const number = (text: string): string => /[IN]/.test(text) ? fault = `!holds ${text}, which JSON cannot` : text;
  const json = literal(data, { ...JSON_NOTATION, string: quoted, number });
  return fault ?? `=${json}`;
}

/** `=` and the YAML. */
export function toyaml(data: Data): string {
  return `=${linesOf(data).join("\n")}`;
}

function scalar(data: Data): string {
  if (typeof data === "string") return PLAIN.test(data) ? data : quoted(data);
  if (!(data instanceof Numeral)) return literal(data, JSON_NOTATION);
  // To YAML 1.1 this is octal, as a file's mode is meant to be. Each reader gets what it would from the data's file.
  if (/^0\d+$/.test(data.spelling)) return data.spelling;
  // YAML 1.1 knows a number with an exponent only by its dot and the exponent's sign.
  return data.text.replace(
    /^(-?\d+)(\.\d+)?e([-+]?)/i,
    (_, whole, part = ".0", sign) => `${whole}${part}e${sign || "+"}`,
  )
    .replace("Infinity", ".inf").replace("NaN", ".nan");
}

function isBlock(data: Data): boolean {
  return isContainer(data) && !data.keys().next().done;
}

function linesOf(data: Data): string[] {
  if (!isContainer(data) || !isBlock(data)) return [scalar(data)];
  return [...data.entries()].flatMap(([key, inner]) => {
    const [first, ...rest] = linesOf(inner);
    const name = typeof key === "number" ? undefined : scalar(key);
    const [long, head] = name === undefined
      ? [[], "-"]
      : name.length < LONG_KEY
      ? [[], `${name}:`]
      : [[`? ${name}`], ":"];
    const start = name !== undefined && isBlock(inner) ? [head, `  ${first}`] : [`${head} ${first}`];
    return [...long, ...start, ...rest.map((line) => `  ${line}`)];
  });
}
