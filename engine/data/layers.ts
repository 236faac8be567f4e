/** `--data`, `--merge` and `--set`, applied in order. */

import { TemplateError, usageError } from "../system/error.ts";
import { infoOf, realPath } from "../system/files.ts";
import { DATA_DEPTH, DATA_SIZE } from "../system/limits.ts";
import { basename } from "../system/paths.ts";
import { tooLarge } from "../load/read.ts";
import { toKeys } from "../syntax/settings.ts";
import { dataBy, merged, typed, withData } from "./edit.ts";
import { parseData } from "./formats.ts";
import { Source } from "../syntax/source.ts";
import { dataAt, type Loading } from "./load.ts";
import { type Data, isIdentifier, type Variables } from "./value.ts";

export interface Layer {
  option: "data" | "merge" | "set";
  value: string;
}

/** `variables` after one more data option. The old map is left as it is. */
export async function withLayer(variables: Variables, { option, value }: Layer, loading: Loading): Promise<Variables> {
  if (option === "set") return withSetting(variables, value);
  const { name, path } = namedPathOf(value);
  const loaded = asVariables(await dataAt(path, name !== undefined, loading), name, path);
  return option === "merge" ? merged(variables, loaded) as Variables : withAll(variables, loaded);
}

/** `variables` with the data in `source`, as `--data` would load a file of that name. */
export async function withSource(
  variables: Variables,
  name: string | undefined,
  source: Source,
  loading: Loading,
): Promise<Variables> {
  const data = await parseData(source, name !== undefined, loading.encoding);
  return withAll(variables, asVariables(data, name, source.name));
}

/** A data file that exists only in memory. */
export interface DataBytes {
  /** The variable that is to hold all of it, as in `--data NAME=PATH`. */
  name?: string;
  /** Gives the format and the name of a list, and stands in messages: `model.json`. */
  fileName: string;
  bytes: Uint8Array;
}

/** `variables` with the data in `bytes`, as `--data` would load a file called `fileName`. */
export async function withBytes(variables: Variables, file: DataBytes, loading: Loading): Promise<Variables> {
  if (file.bytes.length > DATA_SIZE.most) throw tooLarge(file.fileName, DATA_SIZE);
  return await withSource(variables, file.name, new Source(file.fileName, file.bytes), loading);
}

/** Takes `[NAME=]PATH` apart. A file whose own name holds `=` is that file. */
export function namedPathOf(value: string): { name: string | undefined; path: string } {
  const match = infoOf(value) ? null : /^([A-Za-z_][\w-]*)=(.+)$/s.exec(value);
  return match ? { name: match[1], path: match[2] } : { name: undefined, path: value };
}

/** In a shell, `db` may give `db_port` too. So what is set last must also come last. */
function withAll(variables: Variables, added: Variables): Variables {
  const kept = variables.entries().filter(([name]) => !added.has(name));
  return new Map([...kept, ...added]);
}

function withSetting(variables: Variables, setting: string): Variables {
  const [, path, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
  if (!path) throw usageError(`--set takes KEY.KEY=VALUE; not '${setting}'`);
  const keys = toKeys("--set", path);
  if (keys.length > DATA_DEPTH.most) throw usageError(`--set goes over ${DATA_DEPTH.name}`);
  if (/\[\d+\]/.test(path)) throw usageError(`--set takes a dot before a place in a list, as in a.0.b; not '${path}'`);
  return withData(variables, keys, typed(text, dataBy(variables, keys)));
}

function asVariables(data: Data, name: string | undefined, path: string): Variables {
  return name === undefined && data instanceof Map ? data : new Map([[name ?? nameFor(path, data), data]]);
}

function nameFor(path: string, data: Data): string {
  const info = infoOf(path);
  const spelt = basename(path.replace(/\/+$/, ""));
  const stem = info?.isDirectory
    ? /^\.*$/.test(spelt) ? basename(realPath(path) ?? "") : spelt
    : spelt.replace(/\.\w+$/, "");
  const name = stem.replace(/\W/gu, "_");
  if (Array.isArray(data) && isIdentifier(name) && /[A-Za-z]/.test(name)) return name;
  const reason = Array.isArray(data) ? "its name cannot be that of a variable" : "it holds one value, and no keys";
  const hint = `${
    typeof data === "string" ? "put a blank after each key's colon, or " : ""
  }name it: --data NAME=${path}`;
  throw new TemplateError(reason, { file: path, hint });
}
