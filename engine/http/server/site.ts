/** What a request's path stands for. This is the only place that decides which files a visitor may have. */

import type { Variables } from "../../data/value.ts";
import { TEMPLATE_ENDING } from "../../outputs/plan/folders.ts";
import type { Listing } from "../../outputs/plan/listing.ts";
import type { BuildRequest, Task } from "../../outputs/request.ts";
import { identityAt, identityOf, infoOf, realPath } from "../../system/files.ts";
import { join, partsOf } from "../../system/paths.ts";

export interface FoundPage {
  kind: "page";
  source: string;
  /** Its path within the folder, and what follows that in the request. */
  name: string;
  pathInfo: string;
}

export type Found = FoundPage | { kind: "file"; path: string; name: string } | { kind: "folder"; path: string };

export class Site {
  readonly folder: string;
  readonly variables: Variables;
  #listing: Listing | undefined;
  #sources: readonly string[];
  /** By their paths within the folder. */
  #tasks: Map<string, Task>;
  #pages: Task[];

  /** There is no listing until the data has been loaded once. */
  constructor({ output, sources }: BuildRequest, listing: Listing | undefined) {
    const depth = partsOf(output).length;
    const tasks = listing?.tasks ?? [];
    this.folder = output;
    this.variables = listing?.data.variables ?? new Map();
    this.#listing = listing;
    this.#sources = sources;
    this.#tasks = new Map(tasks.map((task) => [partsOf(task.output).slice(depth).join("/"), task]));
    this.#pages = tasks.filter(({ kind }) => kind === "page");
  }

  /** `segments` are the decoded parts of the path. The last is empty if the path ends in a slash. */
  async find(segments: string[]): Promise<Found | undefined> {
    const names = segments.filter((name) => name !== "");
    if (!isPublic(names)) return undefined;
    const path = names.join("/");
    const index = join(path, "index.html");
    if (segments.at(-1) === "") return await this.#at(index) ?? this.#pageAbove(names, "/");
    const found = await this.#at(path) ?? await this.#at(`${path}.html`);
    if (found || !await this.#at(index)) return found ?? this.#pageAbove(names, "");
    return { kind: "folder", path: `/${names.map(encodeURIComponent).join("/")}/` };
  }

  /** For `/shop.cgi/fruit/figs`, where the rest of the path is for the page. */
  #pageAbove(names: string[], end: string): Found | undefined {
    for (let count = names.length; count > 0; count--) {
      const name = names.slice(0, count).join("/");
      const task = this.#tasks.get(name);
      const pathInfo = names.slice(count).map((rest) => `/${rest}`).join("") + end;
      if (task?.kind === "page") return { kind: "page", source: task.source, name, pathInfo };
    }
    return undefined;
  }

  async #at(name: string): Promise<Found | undefined> {
    const task = this.#tasks.get(name);
    if (task?.kind === "page") return { kind: "page", source: task.source, name, pathInfo: "" };
    const root = realPath(this.folder)?.replace(/\/?$/, "/");
    const path = root && realPath(root + name);
    if (!root || !path?.startsWith(root) || !isPublic(path.slice(root.length).split("/"))) return undefined;
    const info = infoOf(path);
    if (!info?.isFile) return undefined;
    // A symlink, or a disk that ignores case, may give the old file of a page another name.
    if (this.#pages.some(({ output }) => identityAt(output) === identityOf(info))) return undefined;
    const isOutput = this.#tasks.has(path.slice(root.length));
    return isOutput || !await this.#isSource(path, info) ? { kind: "file", path, name } : undefined;
  }

  /** The sources and the data may lie inside the served folder, as they do with `--out-dir .` */
  async #isSource(path: string, info: Deno.FileInfo): Promise<boolean> {
    const root = realPath(this.folder);
    const sources = this.#sources.map(realPath).filter((source) => !`${root}/`.startsWith(`${source}/`));
    if (TEMPLATE_ENDING.test(path) || sources.some((source) => path.startsWith(`${source}/`))) return true;
    return await this.#listing?.places.isInput(identityOf(info)) ?? true;
  }
}

function isPublic(names: string[]): boolean {
  return names.every((name) => !/^\.|[/\0]/.test(name) || name === ".well-known");
}
