/**
 * `--prune`: keeps the list of a build's outputs, and removes those that the build no longer makes.
 *
 * This is the only place where tpl deletes a user's file. The list may hold anything, so an entry is only a claim: a
 * file goes only if the list is about this output folder, and the file is a regular one, is reached from that folder
 * without a symlink or `..`, is not an input or a current output under another name, and still has the listed hash.
 *
 * @module
 */

import { createHash } from "node:crypto";
import { attempt, onFile, TemplateError } from "../../system/error.ts";
import { identityAt, identityOf, infoOf, systemPath } from "../../system/files.ts";
import { absolute, dirname, join, partsOf } from "../../system/paths.ts";
import { encode } from "../../system/text.ts";
import { TemplateWarning, type Warn } from "../../system/warning.ts";
import { type Checksums, formatList, readList } from "./checksums.ts";
import { resolvedPath, Spellings } from "../plan/disk_paths.ts";
import type { Listing } from "../plan/listing.ts";
import { chunksOfFile, type Output } from "../write/output.ts";
import { fixedFolderOf } from "../plan/placeholders.ts";
import { ensureFolderOf, replaceFile } from "../write/replace.ts";
import type { BuildRequest, Task } from "../request.ts";

function hashAt(path: string): string {
  using file = Deno.openSync(systemPath(path));
  const hash = createHash("sha256");
  for (const chunk of chunksOfFile(file, file.statSync().size)) hash.update(chunk);
  return hash.digest("hex");
}

/** What is at `path` itself, where a symlink is not followed. */
function entryAt(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.lstatSync(systemPath(path));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw error;
  }
}

/** The real path of `folder`, relative to the folder that really holds `file`. */
function relativePath(folder: string, file: string): string {
  const from = partsOf(dirname(resolvedPath(file)));
  const to = partsOf(resolvedPath(folder));
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).fill(".."), ...to.slice(shared)].join("/") || ".";
}

/** The list of one build, or of one `--watch`. An entry's "name" is its path within the output folder. */
export class Pruner {
  #file: string;
  #folder: string;
  #isCheck: boolean;
  #warn: Warn;
  #checksums: Checksums;
  /** The folder that the checksums are about, as the list names it. A list that is not tpl's has none. */
  #listedFolder: string | undefined;
  /** The names of the outputs whose last render was omitted. */
  #omitted = new Set<string>();

  /** Reads the list, and throws if it is some other kind of file. */
  constructor(file: string, { kind, output, check = false, warn }: BuildRequest) {
    this.#file = file;
    this.#folder = kind === "folder" ? output : fixedFolderOf(output) || ".";
    this.#isCheck = check;
    this.#warn = warn;
    ({ folder: this.#listedFolder, checksums: this.#checksums } = readList(file));
  }

  /** Before anything runs: refuses a list that is also an input or one of `files`, and decides whether it is tpl's. */
  async checkAgainst({ tasks, places }: Listing, files: readonly string[]): Promise<void> {
    const old = await places.check(this.#file, []);
    const spelling = partsOf(absolute(this.#file)).join("/");
    const isList = (path: string): boolean =>
      old ? identityAt(path) === identityOf(old) : partsOf(absolute(path)).join("/") === spelling;
    if (tasks.some(({ output }) => isList(output)) || files.some(isList)) {
      throw new TemplateError("it cannot be both an output and the list of --prune", { file: this.#file });
    }

    if (this.#listedFolder !== undefined) return this.#followFolder();
    if (this.#checksums.size === 0 || tasks.some(({ output }) => this.#checksums.has(this.#nameOf(output)))) {
      this.#listedFolder = relativePath(this.#folder, this.#file);
      return;
    }
    const reason =
      "it lists no output of this build and may be a file of yours, so --prune leaves it and removes nothing";
    this.#warn(new TemplateWarning(reason, { file: this.#file, hint: "give --prune the name of a new file" }));
  }

  /** Lists `output` once it is committed. The hash is that of what tpl wrote, whatever happens to the file next. */
  listed(path: string, output: Output): Pick<Output, "write" | "commit"> {
    const hash = createHash("sha256");
    return {
      write(bytes): void | Promise<void> {
        hash.update(bytes);
        return output.write(bytes);
      },
      commit: async (): Promise<boolean> => {
        const wasStale = await output.commit();
        const name = this.#nameOf(path);
        this.#omitted.delete(name);
        if (infoOf(path)?.isFile) this.#checksums.set(name, hash.digest("hex"));
        return wasStale;
      },
    };
  }

  omit(path: string): void {
    this.#omitted.add(this.#nameOf(path));
  }

  /** The output stays as it is, and on the list if it is there. */
  spare(path: string): void {
    this.#omitted.delete(this.#nameOf(path));
  }

  /** Takes a file off the list, and leaves it where it is. */
  disown(path: string): void {
    this.#checksums.delete(this.#nameOf(path));
  }

  /** After a build without a failure: a task for each file that is to go. Other stale entries leave the list. */
  async removals({ tasks, places, emptyFiles }: Listing): Promise<Task[]> {
    if (this.#listedFolder === undefined) return [];
    this.#followFolder();
    const built = tasks.filter(({ kind }) => kind !== "page");
    const current = built.map(({ output }) => output).filter((path) => !this.#omitted.has(this.#nameOf(path)));
    const currentNames = new Set(current.map((path) => this.#nameOf(path)));
    const staleNames = [...this.#checksums.keys().filter((name) => !currentNames.has(name))];
    if (staleNames.length === 0) return [];
    if (emptyFiles.length > 0) {
      const hint = "to say that there are no records, give [] or a CSV file with only its header";
      this.#warn(new TemplateWarning("it is empty, so --prune removes nothing", { file: emptyFiles[0], hint }));
      return [];
    }
    // If the list cannot be written, that failure must come before any removal.
    await this.save();

    // A file can have two names: through a link, or where the file system ignores case.
    const inUse = new Set([this.#file, ...current].map(identityAt));
    const spellings = new Spellings("read");
    const currentPaths = new Set(Array.from(currentNames, (name) => spellings.firstOf(join(this.#folder, name))));
    const removals: Task[] = [];
    for (const name of staleNames) {
      const path = join(this.#folder, name);
      const identity = identityAt(path);
      const isInUse = identity !== undefined &&
        (inUse.has(identity) || currentPaths.has(spellings.firstOf(path)) || await places.isInput(identity));
      if (!isInUse && this.#mayRemove(name)) removals.push({ kind: "remove", source: this.#file, output: path });
      else this.#checksums.delete(name);
    }
    return removals;
  }

  /** Removes the file of one of the `removals`, and each folder that this leaves empty. Gives whether it did. */
  remove(path: string): boolean {
    const name = this.#nameOf(path);
    // Looking at the other files has taken time, in which this one may have changed.
    const isStillOurs = this.#mayRemove(name);
    if (isStillOurs) onFile("remove it", path, () => Deno.removeSync(systemPath(path)));
    this.#checksums.delete(name);
    if (!isStillOurs) return false;
    for (let inner = dirname(name); inner !== "."; inner = dirname(inner)) {
      // This fails on a folder that is not empty.
      attempt(() => Deno.removeSync(systemPath(join(this.#folder, inner))));
    }
    return true;
  }

  /** Writes the list atomically. */
  async save(): Promise<void> {
    if (this.#isCheck || this.#listedFolder === undefined) return;
    this.#followFolder();
    // Something else may have been put there since the list was read.
    readList(this.#file);
    await ensureFolderOf(this.#file);
    const list = formatList({ folder: this.#listedFolder, checksums: this.#checksums });
    replaceFile(this.#file, encode(list), { durable: true });
  }

  /** Starts the list anew if it is about another folder. Under `--watch`, a symlink may be switched at any time. */
  #followFolder(): void {
    const folder = relativePath(this.#folder, this.#file);
    if (folder === this.#listedFolder) return;
    const reason =
      `it lists the outputs in ${this.#listedFolder}, not in ${folder}, so --prune removes nothing and starts it anew`;
    this.#warn(new TemplateWarning(reason, { file: this.#file, hint: "give each output folder a list of its own" }));
    this.#listedFolder = folder;
    this.#checksums.clear();
  }

  /** Every output's path starts with the output folder. */
  #nameOf(path: string): string {
    return partsOf(path).slice(partsOf(this.#folder).length).join("/");
  }

  /** Warns about a file that is there and must stay. */
  #mayRemove(name: string): boolean {
    const stays = (file: string, reason: string, hint: string): false => {
      this.#warn(new TemplateWarning(reason, { file, hint }));
      return false;
    };
    const parts = name.split("/");
    if (parts.some((part) => part === "" || part === "." || part === "..")) {
      const reason = `${JSON.stringify(name)} is not a plain path inside ${this.#folder}, so --prune leaves it`;
      return stays(this.#file, reason, "only tpl should write this list");
    }

    const path = join(this.#folder, name);
    const hint = "remove it yourself if you do not want it";
    return onFile("read it", path, () => {
      const way = parts.map((_, index) => entryAt(join(this.#folder, parts.slice(0, index + 1).join("/"))));
      const entry = way.at(-1);
      if (!entry) return false;
      if (way.some((step) => step?.isSymlink)) {
        return stays(path, "it is no longer built, but --prune does not follow or remove a symlink", hint);
      }
      if (entry.isFile && hashAt(path) === this.#checksums.get(name)) return true;
      return stays(path, "it is no longer built, but it has been changed, so --prune leaves it", hint);
    });
  }
}
