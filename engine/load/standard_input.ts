/** A template or a data file may come from standard input. */

import type { Source } from "../syntax/source.ts";
import type { Limit } from "../system/limits.ts";
import { openSource, readSource } from "./read.ts";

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
