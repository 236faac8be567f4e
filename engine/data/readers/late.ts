/** YAML and TOML, for a file and for front matter. Each package is loaded at its first use. */

import { once } from "../../system/cache.ts";
import type { Data } from "../value.ts";
import type { DataReader, ReadOptions } from "./reader.ts";

const yamlModule = once(() => import("./yaml/compose.ts"));
const tomlModule = once(() => import("./toml.ts"));

export async function parseYaml(reader: DataReader, options: ReadOptions): Promise<Data> {
  return (await yamlModule()).parseYaml(reader, options);
}

export async function parseToml(reader: DataReader): Promise<Data> {
  return (await tomlModule()).parseToml(reader);
}
