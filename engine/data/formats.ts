/** Which format a data file has. A format's package is loaded only when a file needs it. */

import { attempt, TemplateError } from "../system/error.ts";
import { DATA_SIZE } from "../system/limits.ts";
import { tooLarge } from "../load/read.ts";
import { basename } from "../system/paths.ts";
import type { Source } from "../syntax/source.ts";
import { parseDotenv } from "./dotenv.ts";
import { readerOf } from "./encoding.ts";
import { parseJson } from "./json.ts";
import { DataReader } from "./reader.ts";
import type { Data } from "./value.ts";

type Parse = (reader: DataReader, isNamed: boolean) => Data | Promise<Data>;

const FORMATS = new Map<string, Parse>([
  ["json", parseJson],
  ["env", parseDotenv],
  ["yaml", yaml],
  ["yml", yaml],
  ["toml", async (reader) => (await import("./toml.ts")).parseToml(reader)],
  ["csv", async (reader) => (await import("./csv.ts")).parseCsv(reader, ",")],
  ["tsv", async (reader) => (await import("./csv.ts")).parseCsv(reader, "\t")],
  ["md", async (reader) => (await import("./markdown.ts")).parseMarkdown(reader)],
]);

/** The first line with content, where it can only be YAML. */
const STARTS_AS_YAML = /^(?:\s|#.*\n)*(?:---\s|- |[\w"'./-]+:(?:\s*$|\s+[^\s=]))/;

const STARTS_AS_ENV = /^(?:\s|#.*\n)*(?:export +)?[A-Za-z_]\w* *=/;

/** The ending of a file's name in small letters, if it is that of a format. */
export function formatOf(path: string): string | undefined {
  const ending = /\.(\w+)$/.exec(path)?.[1].toLowerCase();
  return ending && FORMATS.has(ending) ? ending : undefined;
}

/** With `isNamed`, all of it is to go into one variable. */
export async function parseData(file: Source, isNamed: boolean, encoding: string | undefined): Promise<Data> {
  const format = formatOf(file.name);
  const reader = readerOf(file, encoding, [undefined, "json", "env"].includes(format));
  if (format) return await parseAs(format, reader, isNamed);
  if (/^\s*[{[]/.test(reader.text)) return parseJson(reader, isNamed);
  const isYaml = !basename(file.name).includes(".env") && STARTS_AS_YAML.test(reader.text.slice(0, 2 ** 16));
  return isYaml ? await parseAs("yaml", readerOf(file, encoding, false), isNamed) : parseDotenv(reader);
}

/** A JSON object and lines of `NAME=value` are read as such under any ending, unless they are good TOML. */
async function parseAs(format: string, reader: DataReader, isNamed: boolean): Promise<Data> {
  const { name, text } = reader;
  const isOpen = !isNamed && format !== "json" && format !== "env";
  const json = isOpen && /^\s*\{/.test(text) && attempt(() => parseJson(new DataReader(name, text), false));
  const lines = isOpen && STARTS_AS_ENV.test(text.slice(0, 2 ** 16)) &&
    attempt(() => parseDotenv(new DataReader(name, text)));
  if (json || (lines && format !== "toml")) return json || lines as Data;
  try {
    return await FORMATS.get(format)!(reader, isNamed);
  } catch (error) {
    if (lines && error instanceof TemplateError && error.hint && !/^[^#\n=]*(?: =|= |=[[{])/m.test(text)) return lines;
    throw error instanceof RangeError ? tooLarge(name, DATA_SIZE) : error;
  }
}

async function yaml(reader: DataReader): Promise<Data> {
  return (await import("./yaml.ts")).parseYaml(reader);
}
