/** The data at a path: a file, or a folder of them. */

import { onFile, TemplateError } from "../system/error.ts";
import { identityOf, infoOf, namesIn, stat } from "../system/files.ts";
import { DATA_SIZE, type Limit } from "../system/limits.ts";
import { openSource, tooLarge } from "../load/read.ts";
import { join } from "../system/paths.ts";
import { TemplateWarning, type Warn } from "../system/warning.ts";
import type { Source } from "../syntax/source.ts";
import { formatOf, parseData, type ParseOptions } from "./formats.ts";
import { filesOfRecords } from "./origins.ts";
import { Post } from "./post.ts";
import type { Data, Variables } from "./value.ts";

const FOLDER_SIZE: Limit = { most: DATA_SIZE.most, name: "the limit of 64 MiB for all the data files of a folder" };

/** `_drafts` or `.git` */
const HIDDEN_NAME = /^[_.]/;
/** Posts and data under endings that are not read. A list would miss these, where it does not miss a picture. */
const UNREAD_ENDINGS: [ending: RegExp, advice: string][] = [
  [/\.(?:mdown|mdwn|mkd|mkdn|mkdown|mdx)$/i, "end its name in .md to read it as Markdown"],
  [/\.(?:adoc|asciidoc|rst|textile)$/i, "convert it to Markdown"],
  [/\.(?:jsonl|ndjson|json5)$/i, "convert it to plain JSON"],
  [/\.jsonc$/i, "end its name in .json"],
  // Windows leaves `desktop.ini` in folders.
  [/(?<!\bdesktop)\.ini$/i, "convert it to TOML"],
];

export interface Loading extends ParseOptions {
  /** Opens a file. The default reads the one at that path. */
  open?(path: string, limit: Limit): Source | Promise<Source>;
  /** Told of each file and folder before it is read. */
  onInput?(path: string): void;
}

/** With `isNamed`, all of it is to go into one variable. */
export async function dataAt(path: string, isNamed: boolean, loading: Loading): Promise<Data> {
  if (!infoOf(path)?.isDirectory) return await fileAt(path, isNamed, loading);
  let hasNumberWarning = false;
  const inFolder: Loading = {
    ...loading,
    warn: firstOfEachKind(loading.warn),
    warnOfNumber(warning): void {
      if (!hasNumberWarning) loading.warnOfNumber(warning);
      else if (warning.otherwise) inFolder.warn(warning.otherwise);
      hasNumberWarning = true;
    },
  };
  const records: Variables[] = [];
  for (const name of dataFilesIn(path, inFolder)) {
    const data = await fileAt(join(path, name), true, inFolder);
    const record = recordOf(data, name);
    filesOfRecords.set(record, join(path, name));
    records.push(record);
  }
  return records;
}

/** Two hundred posts with footnotes need one warning, not two hundred. */
function firstOfEachKind(warn: Warn): Warn {
  const reasons = new Set<string>();
  return (warning) => {
    if (!reasons.has(warning.reason)) warn(warning);
    reasons.add(warning.reason);
  };
}

/** `data` is left as it is, since the same file may be loaded by itself too. */
function recordOf(data: Data, name: string): Variables {
  const record = data instanceof Post ? data.copy() : new Map(data instanceof Map ? data : [["items", data]]);
  const ownSlug = record.get("slug") ?? null;
  if (ownSlug === null) record.set("slug", name.slice(0, name.lastIndexOf(".")));
  return record;
}

async function fileAt(path: string, isNamed: boolean, loading: Loading): Promise<Data> {
  loading.onInput?.(path);
  using source = await loading.open?.(path, DATA_SIZE) ?? openSource(path, path, DATA_SIZE);
  return await parseData(source, isNamed, loading);
}

/** Their paths within the folder, in order. The limit is checked before any is read. */
function dataFilesIn(root: string, { onInput, warn }: Loading): string[] {
  const found: string[] = [];
  let size = 0;

  /** `outer` has the identity of each folder on the way here. */
  function visit(inner: string, outer: string[]): void {
    const path = join(root, inner);
    onFile("read it", path, () => {
      const isData = formatOf(inner) !== undefined && !/\.jsonc$/i.test(inner);
      // A broken symlink is an error only where it would have been read.
      const info = isData ? stat(path) : infoOf(path);
      if (info?.isDirectory) return visitFolder(inner, identityOf(info), outer);
      if (!info?.isFile) return;
      if (!isData) return warnIfUnread(path, warn);
      size += info.size;
      if (size > FOLDER_SIZE.most) throw tooLarge(root, FOLDER_SIZE);
      found.push(inner);
    });
  }

  function visitFolder(inner: string, identity: string, outer: string[]): void {
    const path = join(root, inner);
    if (outer.includes(identity)) {
      throw new TemplateError("this symlink leads back to a folder that holds it", { file: path });
    }
    onInput?.(path);
    const way = [...outer, identity];
    for (const name of namesIn(path)) if (!HIDDEN_NAME.test(name)) visit(join(inner, name), way);
  }

  visit(".", []);
  return found.sort();
}

function warnIfUnread(file: string, warn: Warn): void {
  const advice = UNREAD_ENDINGS.find(([ending]) => ending.test(file))?.[1];
  if (advice === undefined) return;
  const reason = `files that end in ${file.slice(file.lastIndexOf("."))} are left out of a folder's list`;
  warn(new TemplateWarning(reason, { file, hint: `${advice}, or start its name with _` }));
}
