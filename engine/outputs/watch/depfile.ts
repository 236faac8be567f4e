/** What an output depends on, in the form that both Make and Ninja read. */

import { attempt, TemplateError } from "../../system/error.ts";
import { hasChangedSince, identityAt, systemPath } from "../../system/files.ts";
import { encode } from "../../system/text.ts";
import { TemplateWarning, type Warn } from "../../system/warning.ts";
import type { Places } from "../plan/destinations.ts";
import { ensureFolderOf, replaceFile } from "../write/replace.ts";

/** Names that the two tools would not both read back, however they were escaped. */
const UNSPELLABLE = /[^\w !#$()+,./:@{}~\x80-\uffff-]|^~|[ :)]$/;
/** A file that does not exist, so that what depends on it is always made again. */
const ALWAYS = ".tpl-always";

function spelt(path: string): string | undefined {
  const name = path.replace(/^(?:\.\/+)+(?=.)/, "");
  if (UNSPELLABLE.test(name) || /^(?:\.[A-Z_]+|-?include|define|export|override|vpath)$/.test(name)) return undefined;
  return name.replace(/[ #:]/g, "\\$&").replaceAll("$", "$$$$");
}

/** Refuses, before anything runs, a depfile that could not be written or would be wrong. */
export async function checkDepfile(path: string, outputs: string[], places: Places, inputs: string[]): Promise<void> {
  const old = await places.check(path, inputs);
  if (old && !old.isFile) throw new TemplateError("a depfile must be a regular file", { file: path });
  if (!old) await ensureFolderOf(path);
  const identity = identityAt(path);
  for (const file of outputs) {
    if (spelt(file) === undefined) throw new TemplateError("--depfile cannot spell this name for Make", { file });
    if (spelt(file) === spelt(path) || (identity && identity === identityAt(file))) {
      throw new TemplateError("it cannot be both the output and the depfile", { file });
    }
  }
}

/** Each dependency gets an empty rule too, so that Make goes on when it has been deleted. */
export function writeDepfile(path: string, outputs: readonly string[], dependencies: string[], warn: Warn): void {
  const own = new Set(outputs.map(spelt));
  const names = new Set<string>();
  for (const file of dependencies.filter((file) => !own.has(spelt(file)))) {
    // The output is newer than a file that was saved while tpl ran, but may have been made from the old content.
    if (hasChangedSince(file, performance.timeOrigin)) names.add(ALWAYS);
    // Ninja folds `..` as text too.
    const name = spelt(plainWay(file));
    names.add(name ?? ALWAYS);
    if (name !== undefined) continue;
    warn(new TemplateWarning(`Make cannot read this name, so ${path} has the output made every time`, { file }));
  }
  const rule = `${[...own].join(" ")}:${Array.from(names, (name) => ` \\\n  ${name}`).join("")}\n`;
  const emptyRules = Array.from(names, (name) => `${name}:\n`).join("");
  replaceFile(path, encode(outputs.length === 0 ? "" : rule + emptyRules));
}

/** The path as it is spelt, unless a symlink before a `..` makes that mean something else as text. */
function plainWay(path: string): string {
  let folded = path;
  for (let before = ""; before !== folded;) {
    folded = (before = folded).replace(/(?<=^|\/)(?!\.\.?\/)[^/]+\/+\.\.\/+/, "");
  }
  return folded === path || identityAt(folded) === identityAt(path) ? path : attempt(() => systemPath(path)) ?? path;
}
