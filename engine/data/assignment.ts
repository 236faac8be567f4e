/** `--set PATH=VALUE` */

import { attempt, usageError } from "../system/error.ts";
import { DATA_DEPTH } from "../system/limits.ts";
import { toKeys } from "../syntax/settings.ts";
import { dataBy, type DataKey, withData } from "./edit.ts";
import { parseJson } from "./readers/json.ts";
import { DataReader, type ReadOptions } from "./readers/reader.ts";
import { TemplateWarning } from "../system/warning.ts";
import { type Data, isContainer, Numeral, type Variables } from "./value.ts";

/** `[0]` */
const INDEX = /\[(\d+)\]/g;
/** `3` or `-1.10`, but not `007` or `1e3`, which are more often names. */
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const OPENS_CONTAINER = /^[[{]/;
const WORDS = new Map<string, Data>([["true", true], ["false", false], ["null", null]]);

export function withAssignment(variables: Variables, assignment: string, options: ReadOptions): Variables {
  const equals = assignment.indexOf("=");
  if (equals < 1) throw usageError(`--set takes KEY.KEY=VALUE; not '${assignment}'`);
  const path = assignment.slice(0, equals);
  const text = assignment.slice(equals + 1);
  const keys = toKeys("--set", path).flatMap((key) => withIndexes(key, path));
  if (keys.length > DATA_DEPTH.most) throw usageError(`--set goes over ${DATA_DEPTH.name}`);
  const value = replacementFor(dataBy(variables, keys), text, path);
  if (value instanceof Numeral && /\.\d*0$/.test(text)) {
    const hint = `if it is text, put that key in quotes in a data file before this option; if not, write ${
      Number(text)
    }`;
    const reason = `--set ${path} gives the number ${text}, which may lose its last zero`;
    options.warnOfNumber({ ifConverted: new TemplateWarning(reason, { hint }) });
  }
  const warning = otherCaseWarning(variables, keys, path);
  if (warning) options.warn(warning);
  return withData(variables, keys, value);
}

/** `--set replicacount=5`, where the data has `replicaCount`. */
function otherCaseWarning(variables: Variables, keys: DataKey[], path: string): TemplateWarning | undefined {
  const depth = keys.findIndex((_, index) => dataBy(variables, keys.slice(0, index + 1)) === undefined);
  const parent = depth < 0 ? undefined : dataBy(variables, keys.slice(0, depth));
  const isAlike = (key: string): boolean => key.toLowerCase() === `${keys[depth]}`.toLowerCase();
  const known = parent instanceof Map ? parent.keys().find(isAlike) : undefined;
  if (known === undefined) return undefined;
  return new TemplateWarning(`--set ${path} adds the key ${keys[depth]}`, { hint: `did you mean ${known}?` });
}

/** `rows[0][1]` as `rows`, 0 and 1. */
function withIndexes(key: string, path: string): DataKey[] {
  const first = key.search(INDEX);
  if (first < 0) return [key];
  const indexes = key.slice(first);
  if (first === 0 || indexes.replace(INDEX, "") !== "") {
    throw usageError(`--set takes a place in a list after its key, as in a[0].b; not '${path}'`);
  }
  return [key.slice(0, first), ...indexes.matchAll(INDEX).map(([, digits]) => Number(digits))];
}

/** What `text` stands for in place of `old`. */
function replacementFor(old: Data | undefined, text: string, path: string): Data {
  if (typeof old === "string") return text;
  if (isContainer(old) && OPENS_CONTAINER.test(text)) return containerOf(text, path);
  if (PLAIN_NUMBER.test(text)) return new Numeral(text);
  const word = WORDS.get(text);
  return word === undefined ? text : word;
}

function containerOf(text: string, path: string): Data {
  const data = attempt(() => parseJson(new DataReader("--set", text), true));
  if (data !== undefined) return data;
  const hint = `write it as in --set '${path}=["a", "b"]' or --set '${path}={"a": 1}'`;
  throw usageError(`--set ${path} replaces a list or a map, so its value must be JSON; not '${text}'`, hint);
}
