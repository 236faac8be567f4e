/** The data at a path: a file, or a folder of them. */

import { fileError, TemplateError } from "../system/error.ts";
import { identityOf, infoOf, namesIn, stat } from "../system/files.ts";
import { DATA_SIZE, type Limit } from "../system/limits.ts";
import { openSource, tooLarge } from "../load/read.ts";
import { join } from "../system/paths.ts";
import type { Warn } from "../system/warning.ts";
import type { Markdown } from "../syntax/settings.ts";
import type { Source } from "../syntax/source.ts";
import { formatOf, parseData } from "./formats.ts";
import type { Data, Variables } from "./value.ts";

const FOLDER_SIZE: Limit = { most: DATA_SIZE.most, name: "the limit of 64 MiB for all the data files of a folder" };

export interface Loading {
  /** For files that have no BOM and are not UTF-8. */
  encoding?: string;
  markdown?: Markdown;
  warn: Warn;
  /** Opens a file. The default reads the one at that path. */
  open?(path: string, limit: Limit): Source | Promise<Source>;
  /** Told of each file and folder before it is read. */
  onInput?(path: string): void;
}

/** With `isNamed`, all of it is to go into one variable. */
export async function dataAt(path: string, isNamed: boolean, loading: Loading): Promise<Data> {
  if (!infoOf(path)?.isDirectory) return await fileAt(path, isNamed, loading);
  const records: Variables[] = [];
  for (const name of dataFilesIn(path, loading)) {
    const data = await fileAt(join(path, name), true, loading);
    const record: Variables = data instanceof Map ? data : new Map([["items", data]]);
    if ((record.get("slug") ?? null) === null) record.set("slug", name.slice(0, name.lastIndexOf(".")));
    records.push(record);
  }
  return records;
}

async function fileAt(path: string, isNamed: boolean, { encoding, open, onInput }: Loading): Promise<Data> {
  onInput?.(path);
  const source = await open?.(path, DATA_SIZE) ?? openSource(path, path, DATA_SIZE);
  try {
    return await parseData(source, isNamed, encoding);
  } finally {
    source.close();
  }
}

/** Their paths within the folder, in order. The limit is checked before any is read. */
function dataFilesIn(root: string, { onInput }: Loading): string[] {
  const found: string[] = [];
  let size = 0;
  function visit(inner: string, outer: string[]): void {
    const path = join(root, inner);
    try {
      const info = formatOf(inner) ? stat(path) : infoOf(path);
      if (info?.isFile && formatOf(inner)) {
        if ((size += info.size) > FOLDER_SIZE.most) throw tooLarge(root, FOLDER_SIZE);
        found.push(inner);
      } else if (info?.isDirectory) {
        if (outer.includes(identityOf(info))) {
          throw new TemplateError("this symlink leads back to a folder that holds it", { file: path });
        }
        onInput?.(path);
        for (const name of namesIn(path)) {
          if (!/^[_.]/.test(name)) visit(join(inner, name), [...outer, identityOf(info)]);
        }
      }
    } catch (error) {
      throw fileError("read it", error, path);
    }
  }
  visit(".", []);
  return found.sort();
}
