/** Which format a data file has. A format's package is loaded only when a file needs it. */

import { once } from "../system/cache.ts";
import { attempt, TemplateError } from "../system/error.ts";
import { DATA_SIZE } from "../system/limits.ts";
import { tooLarge } from "../load/read.ts";
import { basename } from "../system/paths.ts";
import { TemplateWarning } from "../system/warning.ts";
import type { Markdown } from "../syntax/settings.ts";
import type { Source } from "../syntax/source.ts";
import { emptyFiles } from "./origins.ts";
import { parseDotenv } from "./readers/dotenv.ts";
import { readerOf } from "./readers/encoding.ts";
import { foreignFormatError, refuseFenced, refuseWorkbook } from "./readers/foreign.ts";
import { parseJson } from "./readers/json.ts";
import { parseToml, parseYaml } from "./readers/late.ts";
import { DataReader, type ReadOptions } from "./readers/reader.ts";
import { type Data, isContainer, type Variables } from "./value.ts";

export type DataFormat = "json" | "env" | "yaml" | "toml" | "csv" | "tsv" | "markdown";

/** The formats that need a package. */
type PackagedFormat = Exclude<DataFormat, "json" | "env">;

/** What files have been converted to, by their text. */
export type Conversions = Map<string, { fileName: string; markdown: Markdown | undefined; data: Data }>;

/** How the bytes of a file become data. */
export interface ParseOptions extends ReadOptions {
  /** For files that have no BOM and are not UTF-8. */
  encoding?: string;
  /** With this, a file that is loaded again, as under a second name, is not converted again. */
  conversions?: Conversions;
}

const ENDINGS = new Map<string, DataFormat>([
  ["json", "json"],
  ["jsonc", "json"],
  ["env", "env"],
  ["yaml", "yaml"],
  ["yml", "yaml"],
  ["toml", "toml"],
  ["csv", "csv"],
  ["tsv", "tsv"],
  ["md", "markdown"],
  ["markdown", "markdown"],
]);

const csvModule = once(() => import("./readers/csv/table.ts"));
const markdownModule = once(() => import("./readers/markdown/post.ts"));

const PARSERS: Record<PackagedFormat, (reader: DataReader, options: ParseOptions) => Promise<Data>> = {
  yaml: parseYaml,
  toml: parseToml,
  csv: async (reader, { warn }) => (await csvModule()).parseCsv(reader, ",", warn),
  tsv: async (reader, { warn }) => (await csvModule()).parseCsv(reader, "\t", warn),
  markdown: async (reader, options) => (await markdownModule()).parseMarkdown(reader, options),
};

/** A guess at the format looks no further than this. */
const SNIFFED = 2 ** 16;
const EMPTY_LINES_AND_COMMENTS = /^(?:\s|#.*\n)*/;
/** `---`, `- item`, `key:` or `key: value`. */
const YAML_LINE = /^(?:---\s|- |[\w"'./-]+:(?:\s*$|\s+[^\s=]))/;
/** `NAME=` or `export NAME=`. */
const ENV_LINE = /^(?:export +)?[A-Za-z_]\w* *=/;
/** `sep=;`, by which Excel's CSV names its separator. */
const SEP_LINE = /^sep=.[,;\t]*$/im;
/** What only TOML would have: `a = 1`, `a=[1]` or `a={b=1}`. */
const TOML_PAIR = /^[^#\n=]*(?: =|= |=[[{])/m;
const OPENS_JSON = /^\s*(?:[{[]|\/[/*])/;
const OPENS_OBJECT = /^\s*\{/;

/** The format that the ending of a file's name stands for, in any letter case. */
export function formatOf(path: string): DataFormat | undefined {
  const dot = path.lastIndexOf(".");
  return dot < 0 ? undefined : ENDINGS.get(path.slice(dot + 1).toLowerCase());
}

/** With `isNamed`, all of it is to go into one variable. */
export async function parseData(file: Source, isNamed: boolean, options: ParseOptions): Promise<Data> {
  const data = await parseByFormat(file, isNamed, options);
  const hasNoItems = isContainer(data) && data.keys().next().done;
  if (hasNoItems && readerOf(file, options.encoding, true).text.trim() === "") emptyFiles.set(data, file.name);
  return data;
}

async function parseByFormat(file: Source, isNamed: boolean, options: ParseOptions): Promise<Data> {
  refuseWorkbook(file);
  const format = formatOf(file.name);
  // JSON and `.env` pass on bytes that are not UTF-8 as they are.
  const keepsBytes = format === undefined || format === "json" || format === "env";
  const reader = readerOf(file, options.encoding, keepsBytes);
  if (format !== "markdown") refuseFenced(reader);
  if (!keepsBytes) return await parsePackaged(format, reader, isNamed, options);

  const chosen = format ?? guessFormat(reader);
  if (chosen === "yaml") return await parsePackaged(chosen, readerOf(file, options.encoding, false), isNamed, options);
  try {
    return chosen === "json" ? parseJson(reader, isNamed) : parseDotenv(reader);
  } catch (error) {
    throw foreignFormatError(reader) ?? error;
  }
}

/** For a file whose ending says nothing, and for standard input. */
function guessFormat({ name, text }: DataReader): "json" | "yaml" | "env" {
  if (OPENS_JSON.test(text)) return "json";
  // Such as `.env.local`, which may have lines `NAME: value`.
  if (basename(name).includes(".env")) return "env";
  return YAML_LINE.test(contentOf(text)) ? "yaml" : "env";
}

/** The start of `text`, from its first line that is neither empty nor a comment. */
function contentOf(text: string): string {
  return text.slice(0, SNIFFED).replace(EMPTY_LINES_AND_COMMENTS, "");
}

/** Without a NAME, a JSON object and lines of `NAME=value` are read as such under any ending. */
async function parsePackaged(
  format: PackagedFormat,
  reader: DataReader,
  isNamed: boolean,
  options: ParseOptions,
): Promise<Data> {
  if (isNamed) return await convert(format, reader, options);
  const object = asJsonObject(reader);
  if (object) return object;
  const lines = asEnvLines(format, reader);
  if (!lines) return await convert(format, reader, options);
  if (format === "toml") return await tomlOrLines(reader, lines, options);

  const reason = "this file is read as NAME=value lines, despite its ending";
  const hint = `end its name in .env, or load it with --data NAME=${reader.name} to go by its ending`;
  const firstPair = Math.min(reader.text.length, SNIFFED) - contentOf(reader.text).length;
  options.warn(reader.warning(reason, firstPair, hint));
  return lines;
}

function asJsonObject({ name, text }: DataReader): Data | undefined {
  return OPENS_OBJECT.test(text) ? attempt(() => parseJson(new DataReader(name, text), false)) : undefined;
}

function asEnvLines(format: PackagedFormat, { name, text }: DataReader): Variables | undefined {
  const content = contentOf(text);
  const isTable = (format === "csv" || format === "tsv") && content.search(SEP_LINE) === 0;
  if (isTable || !ENV_LINE.test(content)) return undefined;
  return attempt(() => parseDotenv(new DataReader(name, text)));
}

/** Good TOML is TOML. So is bad TOML, unless its only fault is of the kind that `name=word` has. */
async function tomlOrLines(reader: DataReader, lines: Variables, options: ParseOptions): Promise<Data> {
  try {
    return await convert("toml", reader, options);
  } catch (error) {
    // The only hints for TOML that can apply here are those about `name=word` and `name: word`.
    const isEnvLine = error instanceof TemplateError && error.hint !== undefined;
    if (!isEnvLine || TOML_PAIR.test(reader.text)) throw error;
    const reason = "this line is not TOML, so the file is read as NAME=value lines, and each value is a string";
    const hint = `${error.hint}; or end the file's name in .env`;
    options.warn(new TemplateWarning(reason, { file: reader.name, line: error.line, hint }));
    return lines;
  }
}

async function convert(format: PackagedFormat, reader: DataReader, options: ParseOptions): Promise<Data> {
  const fileName = basename(reader.name);
  const { markdown } = options;
  const known = options.conversions?.get(reader.text);
  if (known?.fileName === fileName && known.markdown === markdown) return known.data;

  try {
    const data = await PARSERS[format](reader, options);
    options.conversions?.set(reader.text, { fileName, markdown, data });
    return data;
  } catch (error) {
    // A string or a map has outgrown what the runtime can hold.
    throw error instanceof RangeError ? tooLarge(reader.name, DATA_SIZE) : error;
  }
}
