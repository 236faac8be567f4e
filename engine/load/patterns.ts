/** Includes by pattern: which files a pattern names. */

import { infoOf, namesIn, systemPath } from "../system/files.ts";
import { globMatcher, isPattern, literalPattern } from "../system/glob.ts";
import { join } from "../system/paths.ts";

/** `parts/{$kind}.sc`, taken apart. */
export interface ChoicePath {
  before: string;
  code: string;
  after: string;
  /** For every file that the value may choose. */
  pattern: string;
}

export function choiceIn(path: string): ChoicePath | undefined {
  const [, before, code, after] = /^([^{]*)\{(.*\S.*)\}([^}]*)$/s.exec(path) ?? [];
  return code ? { before, code, after, pattern: `${literalPattern(before)}*${literalPattern(after)}` } : undefined;
}

/**
 * The files under `root` that match, as the pattern would spell them. A wildcard does not match a name's first dot,
 * and `**` follows no symlink. `onFolder` is told of each folder before it is listed.
 */
export function matchesOf(root: string, pattern: string, onFolder: (path: string) => void): string[] {
  /** With several `**`, very many ways lead to one folder. */
  const visited = new Set<string>();
  function* walk(spelt: string, [part, ...rest]: string[]): Generator<string> {
    const visit = JSON.stringify([spelt, part, rest.length]);
    if (visited.has(visit)) return;
    visited.add(visit);
    const here = join(root, spelt || ".");
    if (part === undefined) {
      if (infoOf(here)?.isFile) yield spelt;
    } else if (!isPattern(part.replace(/\\./g, "_"))) {
      if (rest.length === 0) onFolder(here);
      yield* walk(spelt + part.replace(/\\(.)/g, "$1") + (rest.length > 0 ? "/" : ""), rest);
    } else {
      onFolder(here);
      const matches = globMatcher(part);
      const names = infoOf(here)?.isDirectory ? namesIn(here) : [];
      if (part === "**") yield* walk(spelt, rest.length > 0 ? rest : ["*"]);
      for (const name of names.filter((name) => matches(name) && (name[0] !== "." || part[0] === "."))) {
        if (part !== "**") yield* walk(spelt + name + (rest.length > 0 ? "/" : ""), rest);
        else if (isRealFolder(join(here, name))) yield* walk(`${spelt}${name}/`, [part, ...rest]);
      }
    }
  }
  return [...walk("", pattern.split("/"))];
}

function isRealFolder(path: string): boolean {
  return Deno.lstatSync(systemPath(path)).isDirectory;
}
