/** Which format a data file has. A format's package is loaded only when a file needs it. */

import { attempt } from "../error.ts";
import { basename } from "../paths.ts";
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
  ["toml", async (reader) => asJson(reader) ?? (await import("./toml.ts")).parseToml(reader)],
  ["csv", async (reader) => (await import("./csv.ts")).parseCsv(reader, ",")],
  ["tsv", async (reader) => (await import("./csv.ts")).parseCsv(reader, "\t")],
  ["md", async (reader) => (await import("./markdown.ts")).parseMarkdown(reader)],
]);

/** The first line with content, where it can only be YAML. */
const STARTS_AS_YAML = /^(?:\s|#.*\n)*(?:---\s|- |[\w"'./-]+:(?:\s*$|\s+[^\s=]))/;

/** The ending of a file's name in small letters, if it is that of a format. */
export function formatOf(path: string): string | undefined {
  const ending = /\.(\w+)$/.exec(path)?.[1].toLowerCase();
  return ending && FORMATS.has(ending) ? ending : undefined;
}

/** With `isNamed`, all of it is to go into one variable. */
export async function parseData(file: Source, isNamed: boolean, encoding: string | undefined): Promise<Data> {
  const format = formatOf(file.name);
  const reader = readerOf(file, encoding, [undefined, "json", "env"].includes(format));
  if (format) return await FORMATS.get(format)!(reader, isNamed);
  if (/^\s*[{[]/.test(reader.text)) return parseJson(reader, isNamed);
  const isYaml = !basename(file.name).includes(".env") && STARTS_AS_YAML.test(reader.text.slice(0, 2 ** 16));
  return isYaml ? await yaml(readerOf(file, encoding, false)) : parseDotenv(reader);
}

/** A JSON object is read as JSON under any ending. */
function asJson({ name, text }: DataReader): Data | undefined {
  return /^\s*\{/.test(text) ? attempt(() => parseJson(new DataReader(name, text), false)) : undefined;
}

/** To YAML, lines of `NAME=value` are one long string, which is of no use to anyone. */
async function yaml(reader: DataReader): Promise<Data> {
  const data = asJson(reader) ?? (await import("./yaml.ts")).parseYaml(reader);
  return (typeof data === "string" && data.includes("=") && attempt(() => parseDotenv(reader))) || data;
}
