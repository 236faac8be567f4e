/** Formats that tpl does not read. Each is named, with a way to convert it, in place of a puzzling syntax error. */

import { attempt, TemplateError } from "../../system/error.ts";
import type { Source } from "../../syntax/source.ts";
import { parseJson } from "./json.ts";
import { DataReader } from "./reader.ts";

/** How `.xlsx`, `.ods` and `.numbers` start, which are zip archives, and how the older `.xls` does. */
const WORKBOOK_MARKS = ["PK\x03\x04", "\xd0\xcf\x11\xe0"];

/** `[section]` or `[remote "origin"]` on a line of its own. */
const SECTION = /^[ \t]*\[\[?[\p{L}_.*][^\][\n]*\]\]?[ \t]*(?:[;#].*)?\r?$/mu;
/** Three backticks, perhaps with a language, as the first line. */
const CODE_FENCE = /^```\w*\r?\n/;
/** `<?xml`, `<!DOCTYPE` or `<root`. */
const XML_START = /^\s*<[?!\w]/;

/** Text that was copied from a README or a chat with its fence. As CSV, the fence would be a title and a last row. */
export function refuseFenced(reader: DataReader): void {
  if (!CODE_FENCE.test(reader.text)) return;
  throw reader.error("this is a code fence from Markdown", 0, "remove this line, and the one that closes it");
}

export function refuseWorkbook(file: Source): void {
  if (!WORKBOOK_MARKS.some((mark) => file.has(mark, 0))) return;
  const hint = "save the sheet as CSV, or unpack the archive";
  throw new TemplateError("this is a workbook or a zip archive, which tpl does not read", { file: file.name, hint });
}

/** An error that names the format of a file that is neither JSON nor `.env`, if it is a well-known one. */
export function foreignFormatError(reader: DataReader): TemplateError | undefined {
  const { name, text } = reader;
  const refusal = (format: string, at: number, hint: string): TemplateError =>
    reader.error(`this is ${format}, which tpl does not read`, at, hint);

  if (isJsonLines(reader)) return refusal("JSON Lines", 0, `make one list of it: jq -s . ${name}`);
  const section = SECTION.exec(text);
  const startsAsIni = section !== null && !/^\s*(?:\{|\/[/*]|\[\s*[\n"{[\d])/.test(text);
  if (startsAsIni && /[=:]/.test(text)) {
    return refusal("INI", section.index, "make it TOML: put its strings in quotes, and end its name in .toml");
  }
  if (XML_START.test(text)) return refusal("XML", 0, `convert it to JSON: yq -p xml -o json ${name}`);
  return undefined;
}

function isJsonLines({ name, text }: DataReader): boolean {
  const lines = text.trim().split("\n", 2);
  const isJson = (line: string): boolean => attempt(() => parseJson(new DataReader(name, line), true)) !== undefined;
  return lines.length === 2 && isJson(lines[0]) && (lines[1].trim() === "" || isJson(lines[1]));
}
