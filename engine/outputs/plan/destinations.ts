/** Where the outputs of one listing may go: the files that none may replace, and the folders that are made for them. */

import { fileError, TemplateError } from "../../system/error.ts";
import { identityAt, identityOf, infoOf, systemPath } from "../../system/files.ts";
import { dirname, partsOf } from "../../system/paths.ts";
import { infoAt } from "../write/output.ts";
import type { Pages } from "../templates.ts";
import { type DiskAccess, resolvedPath, Spellings } from "./disk_paths.ts";

export class Places {
  /** The folders that this build has made, where nothing can be in the way. */
  readonly made: Set<string> = new Set();
  readonly spellings: Spellings;
  #access: DiskAccess;
  #resolvedFolders = new Map<string, string>();
  /** The most open mode for each output folder that has a source. */
  #modes = new Map<string, number>();
  /** Each input by its identity, and those that are still to be looked at. */
  #inputs = new Map<string, string>();
  #unknown: string[];
  #findIncludes: (() => Promise<void>) | undefined;
  #found: Promise<void> | undefined;

  constructor(inputs: readonly string[], access: DiskAccess = "read") {
    this.#unknown = [...inputs];
    this.spellings = new Spellings(access);
    this.#access = access;
  }

  /** The absolute path that a write to `path` would reach. */
  resolve(path: string): string {
    return this.#access === "none" ? `/${partsOf(path).join("/")}` : resolvedPath(path, this.#resolvedFolders);
  }

  protect(path: string, identity?: string): void {
    if (identity) this.#inputs.set(identity, path);
    else this.#unknown.push(path);
  }

  /** A folder that is made at `path` is no more open than `mode`. */
  limitMode(path: string, mode: number): void {
    this.#modes.set(path, (this.#modes.get(path) ?? 0o777) & mode);
  }

  /** A folder that is made at `path` is no more open than one at `pattern`, the path with its placeholders. */
  inheritMode(path: string, pattern: string): void {
    const mode = this.#modes.get(pattern);
    if (mode !== undefined) this.limitMode(path, mode);
  }

  /** That takes a load of every template, so it waits until there is a file to replace. */
  protectIncludes(templates: readonly string[], pages: Pages): void {
    const seen = new Set(templates);
    const add = (path: string): void => {
      if (!seen.has(path)) this.protect(path);
      seen.add(path);
    };
    this.#findIncludes = async () => {
      for (const path of templates) await pages.use(path, add, ({ inputs }) => inputs.forEach(add)).catch(() => {});
    };
  }

  /** What is at `path`. Refuses a folder, and any input under any name. `own` are the inputs of the task itself. */
  async check(path: string, own: readonly string[]): Promise<Deno.FileInfo | undefined> {
    const info = infoAt(path);
    if (info?.isDirectory) throw new TemplateError("cannot write it: it is a folder", { file: path });
    if (!info?.isFile) return info;
    await this.#findInputs();
    const identity = identityOf(info);
    const input = this.#inputs.get(identity) ?? own.find((input) => identityAt(input) === identity);
    if (input !== undefined) throw new TemplateError(`will not write over ${input}, which is an input`, { file: path });
    return info;
  }

  async isInput(identity: string): Promise<boolean> {
    await this.#findInputs();
    return this.#inputs.has(identity);
  }

  async #findInputs(): Promise<void> {
    this.#found ??= this.#findIncludes?.();
    await this.#found;
    for (const input of this.#unknown.splice(0)) this.#inputs.set(identityAt(input) ?? "", input);
  }

  /** Makes the folder of `output`, and those above it. */
  makeFolder(output: string, folder: string = dirname(output)): void {
    if (infoAt(folder)) return;
    this.makeFolder(output, dirname(folder));
    // Its owner must be able to fill it.
    const mode = (this.#modes.get(folder) ?? 0o777) | 0o700;
    try {
      Deno.mkdirSync(systemPath(folder), { mode });
      this.made.add(folder);
    } catch (error) {
      // A path such as `new/..` is there as soon as the folder above it is.
      if (!infoOf(folder)?.isDirectory) throw fileError(`make the folder ${folder}`, error, output);
    }
  }
}
