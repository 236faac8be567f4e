/** What an output depends on, in the form that both Make and Ninja read. */

import { attempt, TemplateError } from "../system/error.ts";
import { identityAt, infoOf, systemPath } from "../system/files.ts";
import { environment } from "../system/grants.ts";
import { absolute } from "../system/paths.ts";
import { encode } from "../system/text.ts";
import type { Places } from "./places.ts";
import { Replacement } from "./replace.ts";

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
  if (!old) await places.makeFolder(path);
  const identity = identityAt(path);
  for (const file of outputs) {
    if (spelt(file) === undefined) throw new TemplateError("--depfile cannot spell this name for Make", { file });
    if (spelt(file) === spelt(path) || (identity && identity === identityAt(file))) {
      throw new TemplateError("it cannot be both the output and the depfile", { file });
    }
  }
}

/**
 * `inputs` count where they exist, and `named` even where they do not. Each gets an empty rule too, so that Make goes
 * on when it has been deleted. Gives those whose names cannot be written, which make the outputs stale for ever.
 */
export function writeDepfile(
  path: string,
  outputs: readonly string[],
  inputs: readonly string[],
  named: readonly string[],
): string[] {
  const own = new Set(outputs.map(spelt));
  const files = [...new Set([...inputs.filter(lasts), ...named])].filter((file) => !own.has(spelt(file)));
  // Ninja folds `..` as text too.
  const names = [...new Set(files.map((file) => spelt(plainWay(file)) ?? ALWAYS))];
  const rules = `${[...own].join(" ")}:${names.map((name) => ` \\\n  ${name}`).join("")}\n`;
  const output = new Replacement({ path }, {});
  try {
    output.write(encode(outputs.length === 0 ? "" : rules + names.map((name) => `${name}:\n`).join("")));
    output.commit();
  } finally {
    output.close();
  }
  return files.filter((file) => spelt(plainWay(file)) === undefined);
}

/** For a tpl that a template's code has started: adds what it has read to that template's `TPL_DEPS`. */
export function tellOuter(inputs: readonly string[], named: readonly string[]): void {
  const file = environment("TPL_DEPS");
  if (!file) return;
  const lines = [...inputs.filter(lasts), ...named].map((path) => `${absolute(path)}\n`).join("");
  attempt(() => Deno.writeFileSync(file, encode(lines), { append: true, create: false }));
}

/** Whether it is there, and could be read again. */
function lasts(path: string): boolean {
  const info = /^\/(?:dev\/(?:stdin$|fd\/)|proc\/)/.test(path) ? undefined : infoOf(path);
  return info !== undefined && (info.isFile || info.isDirectory);
}

/** The path as it is spelt, unless a symlink before a `..` makes that mean something else as text. */
function plainWay(path: string): string {
  let folded = path;
  for (let before = ""; before !== folded;) {
    folded = (before = folded).replace(/(?<=^|\/)(?!\.\.?\/)[^/]+\/+\.\.\/+/, "");
  }
  return folded === path || identityAt(folded) === identityAt(path) ? path : attempt(() => systemPath(path)) ?? path;
}
