/** Which source in a folder gives which output. */

import { attempt, fileError, TemplateError, usageError } from "../../system/error.ts";
import { identityAt, identityOf, infoOf, namesIn, stat, systemPath } from "../../system/files.ts";
import { systemShell } from "../../system/grants.ts";
import { basename, dirname, join, withoutLastSlash } from "../../system/paths.ts";
import { quoteWord } from "../../syntax/words.ts";
import { encode } from "../../system/text.ts";
import { shellOutput } from "../../run/spawn.ts";
import { modeOf } from "../write/output.ts";
import type { Places } from "./destinations.ts";
import { spellingHint, type Spellings } from "./disk_paths.ts";
import { type BuildRequest, fileOutput, refused, type Task } from "../request.ts";
import { type Entry, isBuilt, Selection, type Verdict } from "./selection.ts";

export const TEMPLATE_ENDING: RegExp = /(?<=[^/])\.(?:sc|tpl|pp|tmplt|esh)$/;

/** `list NUMBER FOLDER` prints `NUMBER/NAME` and a NUL for each name in the folder that is not plain ASCII. */
const LIST_NOT_ASCII = `list() {
  for path in "$2"/*[!\\ -~]* "$2"/.*[!\\ -~]*; do printf '%s/%s\\0' "$1" "\${path##*/}"; done
}
`;

function entryAt(root: string, inner: string): Entry {
  return { inner, path: join(root, inner), isFolder: () => infoOf(join(root, inner))?.isDirectory ?? false };
}

/** A folder whose names have been listed. */
interface Visited {
  root: string;
  inner: string;
  verdict: Verdict;
}

/** The system says only that there is no such file, although the link itself is there. */
function brokenLinkError(file: string): TemplateError | undefined {
  const target = attempt(() => Deno.readLinkSync(systemPath(file)));
  if (target === undefined || infoOf(file)) return undefined;
  const hint = "tpl copies what a symlink points to, so that must exist before the build";
  return new TemplateError(`cannot read it: it is a symlink to ${target}, which leads to no file`, { file, hint });
}

/** Walks the sources of a folder build. It never enters a folder that is passed over, and one fault stops nothing. */
export class SourceWalk {
  readonly tasks: Task[] = [];
  /** By its identity, each file that is built although `--keep` does not name it or its folder. */
  readonly builtUnasked: Map<string, Task> = new Map();
  #outDir: string;
  #outDirIdentity: string | undefined;
  #pruneListIdentity: string | undefined;
  #selection: Selection;
  #places: Places;
  #visited: Visited[] = [];

  constructor({ sources, output, exclude = [], keep = [], prune, isPrinted }: BuildRequest, places: Places) {
    this.#outDir = withoutLastSlash(output);
    this.#outDirIdentity = isPrinted ? undefined : identityAt(this.#outDir);
    this.#pruneListIdentity = prune && identityAt(prune);
    this.#selection = new Selection(exclude, keep);
    this.#places = places;
    for (const source of new Set(sources)) {
      const isOutDir = this.#outDirIdentity !== undefined && identityAt(source) === this.#outDirIdentity;
      if (isOutDir) throw usageError(`--out-dir cannot be the SOURCE ${source} itself`);
      this.#visit(source, ".", "take", []);
    }
  }

  /** Deno leaves out a name that is not UTF-8 when it lists a folder. A shell does not, so each can be reported. */
  async findUnnameable(): Promise<Task[]> {
    if (!systemShell()) return [];
    const calls = this.#visited.map(({ root, inner }, index) => `list ${index} ${quoteWord(join(root, inner))}\n`);
    const found = await shellOutput("LC_ALL=C exec /bin/sh -s", [], encode(LIST_NOT_ASCII + calls.join("")))
      .catch(() => "");
    const tasks: Task[] = [];
    for (const [index, name] of found.split("\0").map((line) => line.split("/"))) {
      if (name === undefined || name.isWellFormed()) continue;
      const { root, inner, verdict } = this.#visited[Number(index)];
      const entry = entryAt(root, join(inner, name));
      if (!isBuilt(this.#selection.verdictOn(entry, verdict))) continue;
      const error = new TemplateError("its name is not UTF-8, so Deno cannot open it", { file: entry.path });
      tasks.push(refused(entry.path, join(this.#outDir, entry.inner), error));
    }
    return tasks;
  }

  /** `outer` holds the folders on the way here, since a symlink may lead back to one. */
  #visit(root: string, inner: string, verdict: Verdict, outer: string[]): void {
    const source = join(root, inner);
    const output = join(this.#outDir, inner);
    try {
      const info = stat(source);
      if (info.isDirectory) this.#addFolder({ root, inner, verdict }, info, outer);
      else if (!info.isFile) throw new TemplateError("it is neither a file nor a folder", { file: source });
      else if (inner === ".") this.#addSourceFile(source, info);
      else this.#addFile(source, output, info, verdict);
    } catch (error) {
      this.tasks.push(refused(source, output, brokenLinkError(source) ?? fileError("read it", error, source)));
    }
  }

  #addFolder(folder: Visited, info: Deno.FileInfo, outer: string[]): void {
    const { root, inner, verdict } = folder;
    const source = join(root, inner);
    const identity = identityOf(info);
    if (identity === this.#outDirIdentity) return;
    if (outer.includes(identity)) {
      throw new TemplateError("this symlink leads back to a folder that holds it", { file: source });
    }
    this.#places.limitMode(join(this.#outDir, inner), modeOf(info));
    this.#visited.push(folder);
    for (const name of namesIn(source)) {
      const entry = entryAt(root, join(inner, name));
      const next = this.#selection.verdictOn(entry, verdict);
      if (next === "skip") this.#places.protect(entry.path);
      else this.#visit(root, entry.inner, next, [...outer, identity]);
    }
  }

  /** A SOURCE that is a file goes straight into the output folder. */
  #addSourceFile(source: string, info: Deno.FileInfo): void {
    const entry = { ...entryAt(source, "."), inner: basename(source) };
    const verdict = this.#selection.verdictOn(entry, undefined);
    if (isBuilt(verdict)) this.#addFile(source, join(this.#outDir, entry.inner), info, verdict);
    else this.#places.protect(source);
  }

  #addFile(source: string, output: string, info: Deno.FileInfo, verdict: Verdict): void {
    const identity = identityOf(info);
    if (identity === this.#pruneListIdentity) return;
    this.#places.protect(source, identity);
    const task: Task = TEMPLATE_ENDING.test(output)
      ? { kind: "render", source, output: fileOutput(output.replace(TEMPLATE_ENDING, "")) }
      : { kind: "copy", source, output: fileOutput(output), mode: modeOf(info) & 0o777 };
    this.tasks.push(task);
    if (verdict !== "keep") this.builtUnasked.set(identity, task);
  }
}

/** Of two sources for one output, neither is used. An output may not be where another needs a folder either. */
export function withoutClashes(tasks: Task[], spellings: Spellings): Task[] {
  const byOutput = Map.groupBy(
    tasks.filter(({ kind }) => kind !== "refused"),
    ({ output }) => spellings.firstOf(output),
  );
  const folders = new Map<string, string>();
  for (const [output, [{ source }]] of byOutput) {
    for (let folder = dirname(output); !folders.has(spellings.firstOf(folder)); folder = dirname(folder)) {
      folders.set(spellings.firstOf(folder), source);
    }
  }
  const checked = Array.from(byOutput, ([output, rivals]): Task => {
    const names = [...rivals.map((task) => task.source), ...folders.has(output) ? [dirname(folders.get(output)!)] : []];
    if (names.length === 1) return rivals[0];
    const details = { file: output, hint: spellingHint(output, rivals.at(-1)!.output) };
    return refused(names[0], output, new TemplateError(`${names.join(" and ")} would both write it`, details));
  });
  return [...tasks.filter((task) => task.kind === "refused"), ...checked];
}
