/** Variables from a data file, or from a caller's object. */

import { usageError } from "../error.ts";
import { withoutBom } from "../load/read.ts";
import { Source } from "../syntax/source.ts";
import { encode } from "../text.ts";
import { parseDotenv } from "./dotenv.ts";
import { parseJson } from "./json.ts";
import { DataReader } from "./reader.ts";
import type { Variables } from "./value.ts";

/** The format follows the name. A pipe or a name such as `.env.local` is JSON if it starts with a brace. */
export function parseData(file: Source): Variables {
  const reader = new DataReader(withoutBom(file));
  const json = /\.json$/i.test(file.name) || (!/\.env$/i.test(file.name) && /^\s*[{[]/.test(reader.text));
  return json ? parseJson(reader) : parseDotenv(reader);
}

/** Takes the values as `JSON.stringify` sees them, and a bigint as a number. */
export function variablesOf(vars: Readonly<Record<string, unknown>>): Variables {
  const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };
  let json: string;
  try {
    json = JSON.stringify(vars, (_, value: unknown) => typeof value === "bigint" ? rawJSON(`${value}`) : value);
  } catch (error) {
    throw usageError(`vars cannot be written as JSON: ${error instanceof Error ? error.message : error}`);
  }
  return parseJson(new DataReader(new Source("vars", encode(json))));
}
