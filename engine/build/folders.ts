/** Which source in a folder gives which output. */

import { walkSync } from "jsr:@std/fs@^1.0.24/walk";
import { fileError, TemplateError, usageError } from "../system/error.ts";
import { identityAt, identityOf, infoOf, stat, systemPath } from "../system/files.ts";
import { systemShell } from "../system/grants.ts";
import { basename, dirname, join } from "../system/paths.ts";
import { shellOutput } from "../run/spawn.ts";
import { modeOf } from "./output.ts";
import type { Places } from "./places.ts";
import { type BuildRequest, refused, type Task } from "./request.ts";
import { type Entry, Selection, type Verdict } from "./selection.ts";

const TEMPLATE_ENDING = /(?<=[^/])\.(?:sc|tpl|pp|tmplt|esh)$/;

function entryAt(root: string, inner: string): Entry {
  return { inner, path: join(root, inner), isFolder: () => infoOf(join(root, inner))?.isDirectory ?? false };
}

export function tasksInFolders({ sources, output, exclude, keep }: BuildRequest, places: Places): Task[] {
  const tasks: Task[] = [];
  const outDir = output.replace(/(?<=.)\/+$/, "");
  const skipped = identityAt(outDir);
  const selection = new Selection(exclude, keep);

  function addFile(source: string, output: string, info: Deno.FileInfo): void {
    places.protect(source, identityOf(info));
    const rendered = output.replace(TEMPLATE_ENDING, "");
    if (rendered !== output) tasks.push({ kind: "render", source, output: rendered });
    else tasks.push({ kind: "copy", source, output, mode: modeOf(info) & 0o777 });
  }

  /** `outer` holds the folders on the way here, since a symlink may lead back to one. */
  function visit(root: string, inner: string, verdict: Verdict, outer: string[]): void {
    const [source, output] = [join(root, inner), join(outDir, inner)];
    try {
      const info = stat(source);
      if (info.isFile && inner !== ".") addFile(source, output, info);
      else if (info.isFile) {
        const verdict = selection.verdictOn({ ...entryAt(root, inner), inner: basename(root) }, undefined);
        if (verdict === "take") addFile(source, join(outDir, basename(source)), info);
        else places.protect(source);
      } else if (!info.isDirectory) {
        throw new TemplateError("it is neither a file nor a folder", { file: source });
      } else if (outer.includes(identityOf(info))) {
        throw new TemplateError("this symlink leads back to a folder that holds it", { file: source });
      } else if (identityOf(info) !== skipped) {
        places.modes.set(output, (places.modes.get(output) ?? 0o777) & modeOf(info));
        // One level at a time, so that a skipped folder is never entered and one bad entry stops no other.
        for (const name of [...walkSync(systemPath(source), { maxDepth: 1 })].slice(1).map(({ name }) => name).sort()) {
          const entry = entryAt(root, join(inner, name));
          const next = selection.verdictOn(entry, verdict);
          if (next === "skip") places.protect(entry.path);
          else visit(root, entry.inner, next, [...outer, identityOf(info)]);
        }
      }
    } catch (error) {
      tasks.push(refused(source, output, fileError("read it", error, source)));
    }
  }

  for (const source of new Set(sources)) {
    if (skipped && identityAt(source) === skipped) throw usageError(`--out-dir cannot be the SOURCE ${source} itself`);
    visit(source, ".", "take", []);
  }
  return tasks;
}

/** Deno leaves out a name that is not UTF-8 when it lists a folder. `find` does not, so each can be reported. */
export async function unnameable({ sources, output, exclude, keep }: BuildRequest): Promise<Task[]> {
  const prune = keep.length > 0 ? "" : "\\( -name '_*' -o -name .git \\) -prune -o";
  const script = `for source; do (CDPATH= cd -P -- "$source" && LC_ALL=C command -p find -L . ${prune} \\
    -name '*[! -~]*' -print0; printf '/\\0') || printf '/\\0'; done`;
  const lists = systemShell() ? (await shellOutput(script, sources)).split("/\0") : [];
  const selection = new Selection(exclude, keep);
  function isTaken(root: string, inner: string): boolean {
    const parts = inner.split("/");
    let verdict: Verdict = "take";
    for (let count = 1; count <= parts.length && verdict !== "skip"; count++) {
      verdict = selection.verdictOn(entryAt(root, parts.slice(0, count).join("/")), verdict);
    }
    return verdict === "take";
  }
  return lists.flatMap((list, index) =>
    list.split("\0").map((path) => path.slice("./".length))
      .filter((inner) => !basename(inner).isWellFormed() && isTaken(sources[index], inner))
      .map((inner) => {
        const file = join(sources[index], inner);
        const error = new TemplateError("its name is not UTF-8, so Deno cannot open it", { file });
        return refused(file, join(output, inner), error);
      })
  );
}

/** Of two sources for one output, neither is used. An output may not be where another needs a folder either. */
export function withoutClashes(tasks: Task[]): Task[] {
  const byOutput = Map.groupBy(tasks.filter((task) => task.kind !== "refused"), (task) => task.output);
  const folders = new Map<string, string>();
  for (const [output, [{ source }]] of byOutput) {
    for (let folder = dirname(output); !folders.has(folder); folder = dirname(folder)) folders.set(folder, source);
  }
  const checked = Array.from(byOutput, ([output, rivals]): Task => {
    const names = [...rivals.map((task) => task.source), ...folders.has(output) ? [dirname(folders.get(output)!)] : []];
    if (names.length === 1) return rivals[0];
    return refused(names[0], output, new TemplateError(`${names.join(" and ")} would both write it`, { file: output }));
  });
  return [...tasks.filter((task) => task.kind === "refused"), ...checked];
}
