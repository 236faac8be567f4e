/** `--data`, `--merge` and `--set`, applied in order. */

import { TemplateError, usageError } from "../error.ts";
import { infoOf, realPath } from "../files.ts";
import { DATA_DEPTH } from "../limits.ts";
import { basename } from "../paths.ts";
import { toKeys } from "../settings.ts";
import { dataBy, merged, typed, withData } from "./edit.ts";
import { dataAt, type Loading } from "./load.ts";
import { type Data, isIdentifier, type Variables } from "./value.ts";

export interface DataStep {
  option: "data" | "merge" | "set";
  value: string;
}

export async function variablesFrom(steps: readonly DataStep[], loading: Loading): Promise<Variables> {
  let variables: Variables = new Map();
  for (const { option, value } of steps) {
    if (option === "set") variables = withSetting(variables, value);
    else if (option === "merge") variables = merged(variables, await variablesAt(value, loading)) as Variables;
    else {
      // In a shell, `db` may give `db_port` too. What is set last must also come last.
      for (const [name, data] of await variablesAt(value, loading)) variables.delete(name), variables.set(name, data);
    }
  }
  return variables;
}

function withSetting(variables: Variables, setting: string): Variables {
  const [, path, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
  if (!path) throw usageError(`--set takes KEY.KEY=VALUE; not '${setting}'`);
  const keys = toKeys("--set", path);
  if (keys.length > DATA_DEPTH.most) throw usageError(`--set goes over ${DATA_DEPTH.name}`);
  if (/\[\d+\]/.test(path)) throw usageError(`--set takes a dot before a place in a list, as in a.0.b; not '${path}'`);
  return withData(variables, keys, typed(text, dataBy(variables, keys)));
}

/** `value` is `[NAME=]PATH`. */
async function variablesAt(value: string, loading: Loading): Promise<Variables> {
  const [, name, path = value] = (!infoOf(value) && /^([A-Za-z_][\w-]*)=(.+)$/s.exec(value)) || [];
  const data = await dataAt(path, name !== undefined, loading);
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
