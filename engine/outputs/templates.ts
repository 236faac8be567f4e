/** Loading the templates of a build. */

import { openTemplate } from "../languages/table.ts";
import type { IncludeCache } from "../load/includes.ts";
import { openInput, openSource, readsStdin } from "../load/read.ts";
import { decideReading, type Template } from "../load/template.ts";
import type { Each, OutputSettings } from "../syntax/settings.ts";
import { attempt, TemplateError } from "../system/error.ts";
import { infoOf } from "../system/files.ts";
import { withGrants } from "../system/grants.ts";
import { TEMPLATE_SIZE } from "../system/limits.ts";
import type { BuildRequest } from "./request.ts";

export interface Page {
  template: Template;
  /** Each file and folder that was looked at for it, whether or not it was there. */
  inputs: string[];
}

/** A larger template is not searched for the markers of regions. */
const LARGEST_SEARCHED = 2 ** 20;

function mayHaveRegions({ syntax, active, source }: Template): boolean {
  if (syntax !== "tpl" || active.length === 0 || source.size > LARGEST_SEARCHED) return false;
  return source.text(0, source.size).includes("tpl:output");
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
  async keep(path: string, onInput?: (path: string) => void): Promise<Page> {
    const page = this.#kept!.get(path) ?? await this.#load(path, onInput);
    this.#kept!.set(path, page);
    return page;
  }

  /** Keeps a template that the caller has loaded, under the name of its source. */
  add(template: Template): void {
    this.#kept!.set(template.source.name, { template, inputs: [] });
  }

  /** What the request or the first line says of `--each`. */
  async eachOf(path: string): Promise<Each | undefined> {
    if (this.#kept) return (await this.keep(path)).template.each;
    return this.settingsOf(path)?.each;
  }

  /** Reads only the first line. Where that cannot be done, the template's task will say so. */
  settingsOf(path: string): OutputSettings | undefined {
    using source = attempt(() => openSource(path, path, TEMPLATE_SIZE));
    return source && attempt(() => decideReading(source, this.#request.settings));
  }

  /** `onInput` is told of each input before it is read, even if the load then fails. */
  async use<T>(path: string, onInput: ((path: string) => void) | undefined, work: (page: Page) => T): Promise<T> {
    const kept = this.#kept?.get(path);
    if (kept) return await work(kept);
    const page = await this.#load(path, onInput);
    using _template = page.template;
    return await work(page);
  }

  [Symbol.dispose](): void {
    this.#kept?.forEach(({ template }) => template[Symbol.dispose]());
  }

  async #load(file: string, tell?: (path: string) => void): Promise<Page> {
    const { settings, includeDirs, mayPrompt, prune } = this.#request;
    const inputs: string[] = [];
    function onInput(path: string): void {
      inputs.push(path);
      tell?.(path);
    }
    onInput(file);
    const path = readsStdin(file) ? undefined : file;
    const options = { ...settings, includeDirs, onInput, cache: this.includes, isPruned: prune !== undefined };
    try {
      const template = await withGrants(mayPrompt, () => openTemplate(openInput(file, TEMPLATE_SIZE), path, options));
      if (mayHaveRegions(template)) {
        const warning = (await import("./advice/regions.ts")).missingInPlaceWarning(template);
        if (warning) template.warnings.push(warning);
      }
      return { template, inputs };
    } catch (error) {
      if (!infoOf(file)?.isDirectory) throw error;
      throw new TemplateError("it is a folder", { file, hint: "tpl --out-dir DIR SOURCE renders a folder" });
    }
  }
}
