/** One template of a request: loading it, and doing to it what was asked. */

import { attempt, TemplateError } from "../system/error.ts";
import { infoOf } from "../system/files.ts";
import { TEMPLATE_SIZE } from "../system/limits.ts";
import type { IncludeCache } from "../load/includes.ts";
import { openSource } from "../load/read.ts";
import { decideReading, loadTemplate, type Template } from "../load/template.ts";
import { execute, type Outcome } from "../render/execute.ts";
import type { Job } from "../render/job.ts";
import type { Each } from "../syntax/settings.ts";
import { type BuildRequest, guarded } from "./request.ts";

export interface Page {
  template: Template;
  /** Each file and folder that was looked at for it, whether or not it was there. */
  inputs: string[];
}

/** Loads the templates of one build. */
export class Pages {
  readonly includes: IncludeCache = new Map();
  #request: BuildRequest;
  #kept: Map<string, Page> | undefined;

  /** With `mayChange`, no template is kept from one task to the next. */
  constructor(request: BuildRequest, mayChange: boolean) {
    this.#request = request;
    if (!mayChange) this.#kept = new Map();
  }

  /** Loads a template for all the tasks that will use it. */
  async keep(path: string): Promise<Page> {
    const page = this.#kept!.get(path) ?? await this.#load(path);
    this.#kept!.set(path, page);
    return page;
  }

  /** What the request or the first line says of `--each`. */
  async eachOf(path: string): Promise<Each | undefined> {
    if (this.#kept) return (await this.keep(path)).template.each;
    // Where it cannot be read, its task will say so.
    const source = attempt(() => openSource(path, path, TEMPLATE_SIZE));
    const each = source && attempt(() => decideReading(source, this.#request.settings).each);
    source?.close();
    return each;
  }

  /** `onInput` is told of each input before it is read, even if the load then fails. */
  async use<T>(path: string, onInput: ((path: string) => void) | undefined, work: (page: Page) => T): Promise<T> {
    const kept = this.#kept?.get(path);
    if (kept) return await work(kept);
    const page = await this.#load(path, onInput);
    try {
      return await work(page);
    } finally {
      page.template.close();
    }
  }

  close(): void {
    this.#kept?.forEach(({ template }) => template.close());
  }

  async #load(file: string, tell?: (path: string) => void): Promise<Page> {
    const { settings, includeDirs, open } = this.#request;
    const inputs: string[] = [];
    const onInput = (path: string): void => (inputs.push(path), tell?.(path));
    onInput(file);
    try {
      return await guarded(this.#request, () => {
        const { source, path } = open?.(file, TEMPLATE_SIZE) ??
          { source: openSource(file, file, TEMPLATE_SIZE), path: file };
        return {
          template: loadTemplate(source, path, { ...settings, includeDirs, onInput, cache: this.includes }),
          inputs,
        };
      });
    } catch (error) {
      if (!infoOf(file)?.isDirectory) throw error;
      throw new TemplateError("it is a folder", { file, hint: "tpl --out-dir DIR SOURCE renders a folder" });
    }
  }
}

/** What a job needs beyond its request. */
export type PageRun = Omit<Job, "env" | "cwd" | "allowRun" | "self" | "args" | "warn">;

/** Renders, checks or prints the page, as the request says. `--emit` needs a `stdout` that does not wait. */
export async function runPage(request: BuildRequest, run: PageRun): Promise<Outcome> {
  const { env, cwd, allowRun, self, args, warn, action } = request;
  const job: Job = { ...run, env, cwd, allowRun, self, args, warn };
  return await guarded(request, async () => {
    if (action === "render") return await execute(job);
    if (action === "no-exec") return await (await import("../render/check.ts")).checkSyntax(job);
    (await import("../render/emit.ts")).emit(job, job.stdout);
    return { status: 0 };
  });
}
