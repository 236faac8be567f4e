/**
 * The file that `--prune` keeps, in the format of `sha256sum`: a hash, two spaces and a path on each line. If a path
 * holds a backslash or a line break, those are escaped and the line starts with a backslash.
 *
 * Users store this file, so every later release must read it.
 *
 * @module
 */

import { fileError, TemplateError } from "../../system/error.ts";
import { systemPath } from "../../system/files.ts";
import { decode } from "../../system/text.ts";
import { infoAt } from "../write/output.ts";

/** The SHA-256 hash of each output, by its path within the output folder. */
export type Checksums = Map<string, string>;

/** `sha256sum --binary` writes `*` for the second space. A carriage return at the end may come from Git. */
const LINE = /^(?<escaped>\\?)(?<hash>[\da-fA-F]{64}) [ *](?<path>[^\0\r]+)\r?$/;
const ESCAPED: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
const UNESCAPED: Record<string, string> = { "\\\\": "\\", "\\n": "\n", "\\r": "\r" };

export function formatChecksums(checksums: Checksums): string {
  const lines = [...checksums.keys()].sort().map((path) => {
    const escaped = path.replace(/[\\\n\r]/g, (character) => ESCAPED[character]);
    return `${escaped === path ? "" : "\\"}${checksums.get(path)}  ${escaped}\n`;
  });
  return lines.join("");
}

/** A file that does not exist lists nothing. Any other kind of file is refused, so that it is never overwritten. */
export function readChecksums(file: string): Checksums {
  const checksums: Checksums = new Map();
  for (const [index, line] of textAt(file).split("\n").entries()) {
    if (line.trim() === "") continue;
    const fields = LINE.exec(line)?.groups;
    if (!fields) {
      const hint = "give --prune the name of a new file, which tpl will keep in the format of sha256sum";
      throw new TemplateError("this is not a list that --prune has written", { file, line: index + 1, hint });
    }
    const { escaped, hash, path } = fields;
    const plain = escaped ? path.replace(/\\[\\nr]/g, (escape) => UNESCAPED[escape]) : path;
    checksums.set(plain, hash.toLowerCase());
  }
  return checksums;
}

function textAt(file: string): string {
  const info = infoAt(file);
  if (!info) return "";
  if (!info.isFile) throw new TemplateError("the list of --prune must be a regular file", { file });
  try {
    return decode(Deno.readFileSync(systemPath(file)));
  } catch (error) {
    throw fileError("read it", error, file);
  }
}
