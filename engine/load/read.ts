/** Files and standard input as sources, and the encodings that people save them in. */

import { fileError, TemplateError } from "../system/error.ts";
import { systemPath } from "../system/files.ts";
import { granted, mayRead, MissingGrant } from "../system/grants.ts";
import type { Limit } from "../system/limits.ts";
import { type Backing, Source } from "../syntax/source.ts";
import { fill, type Reader, writeAllSync } from "../system/streams.ts";
import { namelessFile } from "../system/temporary.ts";
import { concat, encode } from "../system/text.ts";

/** A file up to this size is read into memory. */
const SMALL = 4 * 2 ** 20;

/** A file that changed this recently may be half saved, or may change again without a new time stamp. */
export const SETTLING_MS = 30;

/** Changes when the file does. */
export function stampOf({ ino, size, mode, mtime, ctime }: Deno.FileInfo): string {
  return `${ino} ${size} ${mode} ${mtime?.getTime()} ${ctime?.getTime()}`;
}

export function tooLarge(name: string, limit: Limit): TemplateError {
  return new TemplateError(`larger than ${limit.name}`, { file: name });
}

/** Opens the file at `path`, which errors call `name`. The caller closes the source. */
export function openSource(path: string, name: string, limit: Limit): Source {
  if (!mayRead(path) && !granted({ name: "read" })) throw new MissingGrant(`read ${name}`, [{ name: "read" }]);
  let file: Deno.FsFile | undefined;
  try {
    file = Deno.openSync(systemPath(path));
    const { size, isFile } = file.statSync();
    if (size > limit.most) throw tooLarge(name, limit);
    if (!isFile || size === 0) return readSource(file, name, limit);
    if (size <= SMALL) return new Source(name, fill(file, new Uint8Array(size)));
    const source = new Source(name, backing(file, size, name));
    file = undefined;
    return source;
  } catch (error) {
    throw fileError("read it", error, name);
  } finally {
    file?.close();
  }
}

/** Reads a stream of unknown length. A long one goes to a temporary file that has no name. */
function readSource(reader: Reader, name: string, limit: Limit): Source {
  const buffer = new Uint8Array(SMALL);
  let chunk = fill(reader, buffer);
  if (chunk.length < SMALL) return new Source(name, chunk);
  if (!granted({ name: "write" })) throw new MissingGrant("write a temporary file", [{ name: "write" }]);
  const file = namelessFile();
  try {
    let size = 0;
    for (; chunk.length > 0; chunk = fill(reader, buffer)) {
      if ((size += chunk.length) > limit.most) throw tooLarge(name, limit);
      writeAllSync(file, chunk);
    }
    return new Source(name, backing(file, size, name));
  } catch (error) {
    file.close();
    throw fileError("copy it to a temporary file", error, name);
  }
}

function backing(file: Deno.FsFile, size: number, name: string): Backing {
  return {
    size,
    read(buffer: Uint8Array, offset: number): void {
      file.seekSync(offset, Deno.SeekMode.Start);
      if (fill(file, buffer).length < buffer.length) throw new TemplateError("it shrank while in use", { file: name });
    },
    close: () => file.close(),
  };
}

/** `source` as UTF-8 without a BOM, if it has one. The result is a view: only `source` needs closing. */
export function withoutBom(source: Source): Source {
  const { name, size } = source;
  if (source.has("\xef\xbb\xbf", 0)) {
    if (size <= SMALL) return new Source(name, source.bytes(3, size));
    const read = (buffer: Uint8Array, at: number): void => buffer.set(source.bytes(at + 3, at + 3 + buffer.length));
    return new Source(name, { size: size - 3, read, close: () => {} });
  }
  if (source.has("\xff\xfe\0\0", 0) || source.has("\0\0\xfe\xff", 0)) {
    throw new TemplateError("it is saved as UTF-32", { file: name, hint: "save it as UTF-8" });
  }
  const encoding = source.has("\xff\xfe", 0) ? "utf-16le" : source.has("\xfe\xff", 0) ? "utf-16be" : undefined;
  if (!encoding) return source;
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    const parts = Array.from(source.chunks(0, size), (chunk) => encode(decoder.decode(chunk, { stream: true })));
    return new Source(name, concat([...parts, encode(decoder.decode())]));
  } catch (cause) {
    throw new TemplateError("it starts as UTF-16 but is not valid UTF-16", { file: name, cause });
  }
}

/** Deno reads these by path only with `--allow-all`. */
const STDIN_NAMES = ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];

/** It is kept in case a load must be done again, after a grant. */
let stdin: Source | undefined;

export function readsStdin(path: string): boolean {
  return STDIN_NAMES.includes(path);
}

/** Opens the file at `path`, or reads all of standard input if `path` names that. */
export function openInput(path: string, limit: Limit): Source {
  if (!readsStdin(path)) return openSource(path, path, limit);
  stdin ??= readSource(Deno.stdin, "<stdin>", limit);
  return stdin;
}
