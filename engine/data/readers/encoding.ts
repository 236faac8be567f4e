/** The text of a data file, in whichever encoding it was saved. */

import { attempt, TemplateError } from "../../system/error.ts";
import { withoutBom } from "../../load/read.ts";
import type { Source } from "../../syntax/source.ts";
import { decode } from "../../system/text.ts";
import { DataReader } from "./reader.ts";

const HINT = "save it as UTF-8, or name its encoding, as in --data-encoding=windows-1252";
/** A NUL, or a byte that is not UTF-8. */
const NOT_TEXT = /[\0\udc80-\udcff]/u;

/** `encoding` is for a file that has no BOM and is not UTF-8. With `keepsBytes`, such a file needs none. */
export function readerOf(file: Source, encoding: string | undefined, keepsBytes: boolean): DataReader {
  const source = withoutBom(file);
  const bytes = source.bytes(0, source.size);
  const reader = new DataReader(file.name, decode(bytes));
  if (reader.text.isWellFormed() && !reader.text.includes("\0")) return reader;

  const hasBom = source !== file;
  const chosen = hasBom ? undefined : wideEncodingOf(bytes) ?? encoding;
  if (chosen) {
    const text = attempt(() => new TextDecoder(chosen, { fatal: true }).decode(bytes));
    if (text !== undefined && !text.includes("\0")) return new DataReader(file.name, text);
    if (!keepsBytes || encoding) throw new TemplateError(`it is not ${chosen} text`, { file: file.name, hint: HINT });
  }
  if (keepsBytes) return reader;
  const at = reader.text.search(NOT_TEXT);
  if (reader.text[at] === "\0") throw reader.error("this is not text: it holds a NUL byte", at, "save it as UTF-8");
  throw reader.error("this is not UTF-8 text", at, HINT);
}

/** Text that starts with an ASCII character shows UTF-16 even without a BOM: one of its first two bytes is zero. */
function wideEncodingOf(bytes: Uint8Array): string | undefined {
  if (bytes.length % 2 !== 0) return undefined;
  const [first, second] = bytes;
  if (first !== 0 && second === 0) return "utf-16le";
  if (first === 0 && second !== 0) return "utf-16be";
  return undefined;
}
