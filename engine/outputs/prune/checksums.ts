/**
 * The file that `--prune` keeps, in the format of `sha256sum`: a hash, two spaces and a path on each line. If a path
 * holds a backslash or a line break, those are escaped and the line starts with a backslash. A comment on the first
 * line names the output folder. The first release wrote no such line.
 *
 * Users store this file, so every later release must read it.
 *
 * @module
 */

import { attempt, onFile, TemplateError } from "../../system/error.ts";
import { systemPath } from "../../system/files.ts";
import { decode } from "../../system/text.ts";
import { infoAt } from "../write/output.ts";

/** The SHA-256 hash of each output, by its path within the output folder. */
export type Checksums = Map<string, string>;

export interface PruneList {
  /** The real path of the output folder, relative to the list's own folder. Absent if the list does not name it. */
  folder: string | undefined;
  checksums: Checksums;
}

const HEADER = "# tpl --prune wrote this list of its outputs in the folder ";
/** `sha256sum --binary` writes `*` for the second space. A carriage return at the end may come from Git. */
const LINE = /^(?<escaped>\\?)(?<hash>[\da-fA-F]{64}) [ *](?<path>[^\0\r]+)\r?$/;
const ESCAPED: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
const UNESCAPED: Record<string, string> = { "\\\\": "\\", "\\n": "\n", "\\r": "\r" };

export function formatList({ folder, checksums }: PruneList): string {
  const lines = [...checksums.keys()].sort().map((path) => {
    const escaped = path.replace(/[\\\n\r]/g, (character) => ESCAPED[character]);
    return `${escaped === path ? "" : "\\"}${checksums.get(path)}  ${escaped}\n`;
  });
  return `${HEADER}${JSON.stringify(folder)}\n${lines.join("")}`;
}

/** A file that does not exist lists nothing. Any other kind of file is refused, so that it is never overwritten. */
export function readList(file: string): PruneList {
  const checksums: Checksums = new Map();
  const lines = textAt(file).split("\n");
  const folder = folderNamedBy(lines[0]);
  for (const [index, line] of lines.entries()) {
    if (line.trim() === "" || (index === 0 && folder !== undefined)) continue;
    const fields = LINE.exec(line)?.groups;
    if (!fields) {
      const hint = "give --prune the name of a new file, which tpl will keep in the format of sha256sum";
      throw new TemplateError("this is not a list that --prune has written", { file, line: index + 1, hint });
    }
    const { escaped, hash, path } = fields;
    const plain = escaped ? path.replace(/\\[\\nr]/g, (escape) => UNESCAPED[escape]) : path;
    checksums.set(plain, hash.toLowerCase());
  }
  return { folder, checksums };
}

function folderNamedBy(line: string): string | undefined {
  const folder: unknown = line.startsWith(HEADER) && attempt(() => JSON.parse(line.slice(HEADER.length)));
  return typeof folder === "string" ? folder : undefined;
}

function textAt(file: string): string {
  const info = infoAt(file);
  if (!info) return "";
  if (!info.isFile) throw new TemplateError("the list of --prune must be a regular file", { file });
  return decode(onFile("read it", file, () => Deno.readFileSync(systemPath(file))));
}
