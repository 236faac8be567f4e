/** `--data`, `--merge` and `--set`, applied in order. */

import { TemplateError } from "../system/error.ts";
import { infoOf, realPath } from "../system/files.ts";
import { basename } from "../system/paths.ts";
import { TemplateWarning } from "../system/warning.ts";
import type { Source } from "../syntax/source.ts";
import { withAssignment } from "./assignment.ts";
import { merged } from "./edit.ts";
import { type Conversions, parseData } from "./formats.ts";
import { dataAt, type Loading } from "./load.ts";
import { documentLists } from "./origins.ts";
import { type Data, isIdentifier, type Variables } from "./value.ts";

/** `posts=content/blog` */
const NAMED_PATH = /^([A-Za-z_][\w-]*)=(.+)$/s;

export interface Layer {
  option: "data" | "merge" | "set";
  value: string;
}

/** What was converted on the way to each set of variables, so that a later option need not convert it again. */
const conversionsBehind = new WeakMap<Variables, Conversions>();

/** `variables` after one more data option. The old map is left as it is. */
export async function withLayer(variables: Variables, layer: Layer, loading: Loading): Promise<Variables> {
  const conversions = conversionsBehind.get(variables) ?? new Map();
  const result = await applied(variables, layer, { ...loading, conversions });
  conversionsBehind.set(result, conversions);
  const warning = layer.option !== "data" && besideValuesWarning(variables, result, layer);
  if (warning) loading.warn(warning);
  return result;
}

/** Helm's `--set replicas=3` means `Values.replicas`. A user who has loaded the values under that name may forget it. */
function besideValuesWarning(
  before: Variables,
  after: Variables,
  { option, value }: Layer,
): TemplateWarning | undefined {
  const name = before.has("Values") ? "Values" : "values";
  const values = before.get(name);
  const key = values instanceof Map && after.keys().find((key) => !before.has(key) && values.has(key));
  if (!key) return undefined;
  const hint = `write --${option} ${name}${option === "set" ? "." : "="}${option === "set" ? `${key}…` : value}`;
  return new TemplateWarning(`--${option} adds the key ${key}, and does not change ${name}.${key}`, { hint });
}

async function applied(variables: Variables, { option, value }: Layer, loading: Loading): Promise<Variables> {
  if (option === "set") return withAssignment(variables, value, loading);
  const { name, path } = namedPathOf(value);
  const data = await dataAt(path, name !== undefined, loading);
  const loaded = asVariables(data, name, path);
  if (option === "data") return withAll(variables, loaded);
  const warning = unmergedWarning(data, path);
  if (warning) loading.warn(warning);
  return merged(variables, loaded) as Variables;
}

/** A folder and a file of several documents are lists, so the maps in them are not merged into anything. */
function unmergedWarning(data: Data, path: string): TemplateWarning | undefined {
  if (!Array.isArray(data)) return undefined;
  const secondDocument = documentLists.get(data);
  if (secondDocument) {
    const hint = "put each document in a file of its own, and give one --merge for each file";
    const reason = "--merge takes several YAML documents as one list, and does not merge them";
    return new TemplateWarning(reason, { ...secondDocument, hint });
  }
  if (!infoOf(path)?.isDirectory) return undefined;
  const hint = "give one --merge for each file, or --data if you want the list";
  return new TemplateWarning("--merge takes a folder as one list, and does not merge its files", { file: path, hint });
}

/** `variables` with the data in `source`, as `--data` would load a file of that name. */
export async function withSource(
  variables: Variables,
  name: string | undefined,
  source: Source,
  loading: Loading,
): Promise<Variables> {
  const data = await parseData(source, name !== undefined, loading);
  const result = withAll(variables, asVariables(data, name, source.name));
  conversionsBehind.set(result, conversionsBehind.get(variables) ?? new Map());
  return result;
}

/** Takes `[NAME=]PATH` apart. A file whose own name holds `=` is that file. */
export function namedPathOf(value: string): { name: string | undefined; path: string } {
  const match = infoOf(value) ? null : NAMED_PATH.exec(value);
  return match ? { name: match[1], path: match[2] } : { name: undefined, path: value };
}

/** In a shell, `db` may give `db_port` too. So what is set last must also come last. */
function withAll(variables: Variables, added: Variables): Variables {
  const kept = variables.entries().filter(([name]) => !added.has(name));
  return new Map([...kept, ...added]);
}

function asVariables(data: Data, name: string | undefined, path: string): Variables {
  if (name !== undefined) return new Map([[name, data]]);
  if (data instanceof Map) return data;
  if (Array.isArray(data)) return new Map([[listNameFor(path), data]]);
  // To YAML, `port:80` is one string.
  const spacing = typeof data === "string" ? "put a blank after each key's colon, or " : "";
  const hint = `${spacing}name it: --data NAME=${path}`;
  throw new TemplateError("it holds one value, and no keys", { file: path, hint });
}

/** A list is named after its file or folder. */
function listNameFor(path: string): string {
  const name = stemOf(path).replace(/\W/gu, "_");
  if (isIdentifier(name) && /[A-Za-z]/.test(name)) return name;
  const hint = `name it: --data NAME=${path}`;
  throw new TemplateError("its name cannot be that of a variable", { file: path, hint });
}

function stemOf(path: string): string {
  const lastName = basename(path.replace(/\/+$/, ""));
  if (!infoOf(path)?.isDirectory) return lastName.replace(/\.\w+$/, "");
  const isOnlyDots = /^\.*$/.test(lastName);
  return isOnlyDots ? basename(realPath(path) ?? "") : lastName;
}
