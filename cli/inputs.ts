/** The command's templates and data, which may come from standard input. */

import { guarded, type LoadedData } from "../engine/build/request.ts";
import type { Variables } from "../engine/data/value.ts";
import type { Limit } from "../engine/system/limits.ts";
import { openSource, readSource } from "../engine/load/read.ts";
import type { Source } from "../engine/syntax/source.ts";
import type { Request } from "./request.ts";
import { warn } from "./stdio.ts";

/** Deno reads these by path only with `--allow-all`. */
const STDIN_NAMES = ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];

let stdin: Source | undefined;

export function readsStdin(path: string): boolean {
  return STDIN_NAMES.includes(path);
}

export function openInput(path: string, limit: Limit): { source: Source; path: string | undefined } {
  if (!readsStdin(path)) return { source: openSource(path, path, limit), path };
  // It is kept in case the load must be done again, after a grant.
  return { source: stdin ??= readSource(Deno.stdin, "<stdin>", limit), path: undefined };
}

/** The data options in order, and then `-D`. */
export async function loadData(request: Request, onInput?: (path: string) => void): Promise<LoadedData> {
  const inputs: string[] = [];
  let variables: Variables = new Map();
  for (const layer of request.data) {
    variables = await (await import("../engine/data/layers.ts")).withLayer(variables, layer, {
      encoding: request.dataEncoding,
      markdown: request.markdown,
      warn: request.warn,
      open: (path, limit) => guarded(request, () => openInput(path, limit).source),
      onInput: (path) => (inputs.push(path), onInput?.(path)),
    });
  }
  for (const [name, value] of Object.entries(request.env)) {
    const [outer, inner] = name.split(".");
    if (inner !== undefined && variables.get(outer) instanceof Map) {
      warn(`tpl: -D ${name} does not change the map ${outer}\n  to do that, use --set ${name}=VALUE\n`);
    }
    variables.delete(name);
    variables.set(name, value);
  }
  return { variables, inputs };
}
