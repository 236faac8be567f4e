/** The text of a data file, in whichever encoding it was saved. */

import { attempt, TemplateError } from "../system/error.ts";
import { withoutBom } from "../load/read.ts";
import type { Source } from "../syntax/source.ts";
import { decode } from "../system/text.ts";
import { DataReader } from "./reader.ts";

const HINT = "save it as UTF-8, or name its encoding, as in --data-encoding=windows-1252";

/** `encoding` is for a file that has no BOM and is not UTF-8. With `keepsBytes`, such a file needs none. */
export function readerOf(file: Source, encoding: string | undefined, keepsBytes: boolean): DataReader {
  const source = withoutBom(file);
  const bytes = source.bytes(0, source.size);
  const reader = new DataReader(file.name, decode(bytes));
  if (reader.text.isWellFormed() && !reader.text.includes("\0")) return reader;

  // Text that starts with an ASCII character shows UTF-16 even without a BOM.
  const wide = bytes.length % 2 === 0 && !bytes[0] !== !bytes[1] ? bytes[0] ? "utf-16le" : "utf-16be" : undefined;
  const chosen = source === file ? wide ?? encoding : undefined;
  if (chosen) {
    const text = attempt(() => new TextDecoder(chosen, { fatal: true }).decode(bytes));
    if (text !== undefined && !text.includes("\0")) return new DataReader(file.name, text);
    if (!keepsBytes || encoding) throw new TemplateError(`it is not ${chosen} text`, { file: file.name, hint: HINT });
  }
  if (keepsBytes) return reader;
  throw reader.error("this is not UTF-8 text", reader.text.search(/[\0\udc80-\udcff]/u), HINT);
}
