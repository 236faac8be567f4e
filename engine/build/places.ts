/** Where the outputs of one listing may go: the files that none may replace, and the folders that are made for them. */

import { attempt, fileError, TemplateError } from "../system/error.ts";
import { identityAt, identityOf, systemPath } from "../system/files.ts";
import { dirname } from "../system/paths.ts";
import { infoAt } from "./output.ts";
import type { Pages } from "./page.ts";

export class Places {
  /** The most open mode for each output folder that has a source. */
  readonly modes: Map<string, number> = new Map();
  /** The folders that this build has made, where nothing can be in the way. */
  readonly made: Set<string> = new Set();
  /** Each input by its identity, and those that are still to be looked at. */
  #inputs = new Map<string, string>();
  #unknown: string[];
  #findIncludes: (() => Promise<void>) | undefined;
  #found: Promise<void> | undefined;

  constructor(inputs: readonly string[]) {
    this.#unknown = [...inputs];
  }

  protect(path: string, identity?: string): void {
    if (identity) this.#inputs.set(identity, path);
    else this.#unknown.push(path);
  }

  /** That takes a load of every template, so it waits until there is a file to replace. */
  protectIncludes(templates: readonly string[], pages: Pages): void {
    const seen = new Set(templates);
    const add = (path: string): void => void (seen.size < seen.add(path).size && this.protect(path));
    this.#findIncludes = async () => {
      for (const path of templates) await pages.use(path, add, ({ inputs }) => inputs.forEach(add)).catch(() => {});
    };
  }

  /** What is at `path`. Refuses a folder, and any input under any name. `own` are the inputs of the task itself. */
  async check(path: string, own: readonly string[]): Promise<Deno.FileInfo | undefined> {
    const info = infoAt(path);
    if (info?.isDirectory) throw new TemplateError("cannot write it: it is a folder", { file: path });
    if (!info?.isFile) return info;
    await (this.#found ??= this.#findIncludes?.());
    for (const input of this.#unknown.splice(0)) this.#inputs.set(identityAt(input) ?? "", input);
    const identity = identityOf(info);
    const input = this.#inputs.get(identity) ?? own.find((input) => identityAt(input) === identity);
    if (input !== undefined) throw new TemplateError(`will not write over ${input}, which is an input`, { file: path });
    return info;
  }

  /** Makes the folder of `output`, and those above it. */
  async makeFolder(output: string, folder: string = dirname(output)): Promise<void> {
    if (infoAt(folder)) return;
    const { ensureDirSync } = await import("jsr:@std/fs@^1.0.24/ensure-dir");
    await this.makeFolder(output, dirname(folder));
    if (infoAt(folder)) return;
    const mode = this.modes.get(folder);
    try {
      // It must have its mode from the start, which `ensureDir` cannot give it. Its owner must be able to fill it.
      if (mode === undefined || !attempt(() => (Deno.mkdirSync(systemPath(folder), { mode: mode | 0o700 }), true))) {
        ensureDirSync(systemPath(folder));
      }
      this.made.add(folder);
    } catch (error) {
      throw fileError(`make the folder ${folder}`, error, output);
    }
  }
}
