/** Which file a write to a path would reach. The disk may follow symlinks on the way, and may ignore case. */

import { remembered } from "../../system/cache.ts";
import { attempt } from "../../system/error.ts";
import { infoOf, MOST_LINKS, namesIn, realPath, systemPath } from "../../system/files.ts";
import { mayRead } from "../../system/grants.ts";
import { absolute, basename, dirname, join } from "../../system/paths.ts";

/** What a build does where its outputs go. Those that are printed have nothing to do with the disk. */
export type DiskAccess = "write" | "read" | "none";

/** The absolute path, with no symlink in it, whose end need not exist yet. `folders` keeps results for later calls. */
export function resolvedPath(path: string, folders: Map<string, string> = new Map(), links = 0): string {
  const folder = dirname(path);
  if (folder === path) return realPath(path) ?? absolute(path);
  const above = remembered(folders, folder, () => resolvedPath(folder, folders, links));
  const name = basename(path);
  if (name === "..") return dirname(above);
  const here = join(above, name || ".");
  const target = links < MOST_LINKS && mayRead(here) ? attempt(() => Deno.readLinkSync(systemPath(here))) : undefined;
  return target === undefined ? here : resolvedPath(join(above, target), folders, links + 1);
}

/** Tells which paths are one file because the disk ignores case or Unicode normalisation, as macOS's disks do. */
export class Spellings {
  #access: DiskAccess;
  /** The paths of distinct files, by what they have in common if case and normalisation are ignored. */
  #known = new Map<string, string[]>();
  #listings = new Map<string, string[]>();

  /** Without the access to write, two files that do not exist yet are taken to be distinct. */
  constructor(access: DiskAccess) {
    this.#access = access;
  }

  /** The first spelling of this file that was asked about. The disk is consulted only about paths that look alike. */
  firstOf(path: string): string {
    if (this.#access === "none") return path;
    const key = path.toLowerCase().toUpperCase().normalize("NFD");
    const alike = this.#known.get(key) ?? [];
    const first = alike.includes(path) ? path : alike.find((other) => this.#isSamePath(other, path));
    if (first === undefined) this.#known.set(key, [...alike, path]);
    return first ?? path;
  }

  /** Each folder on the way may be on another disk. */
  #isSamePath(one: string, other: string): boolean {
    if (one === other) return true;
    const names = [basename(one), basename(other)];
    if (!this.#isSamePath(dirname(one), dirname(other))) return false;
    return names[0] === names[1] || this.#isSameName(dirname(one), names);
  }

  #isSameName(folder: string, names: string[]): boolean {
    const found = names.filter((name) => exists(join(folder, name)));
    if (found.length === 0) return this.#access === "write" && probe(folder, names);
    if (found.length === 1) return false;
    // Inodes do not tell: hard links share one, and some disks make one up for each spelling.
    const listed = remembered(this.#listings, folder, () => namesIn(folder).map((name) => name.normalize()));
    const wanted = names.map((name) => name.normalize());
    return listed.filter((name) => wanted.includes(name)).length < 2;
  }
}

/** The hint for two paths that clash, if they differ only in what the disk ignores. */
export function spellingHint(one: string, other: string): string | undefined {
  if (one === other) return undefined;
  if (basename(one) === basename(other)) return spellingHint(dirname(one), dirname(other));
  const ignored = one.normalize() === other.normalize() ? "Unicode normalisation" : "case";
  return `this disk ignores ${ignored}, so ${basename(one)} and ${basename(other)} are one name`;
}

function exists(path: string): boolean {
  return attempt(() => Deno.lstatSync(systemPath(path))) !== undefined;
}

/** Makes a file of the one name in a scratch folder, as near to `folder` as exists, and looks for it by the other. */
function probe(folder: string, [one, other]: string[]): boolean {
  while (!infoOf(folder)?.isDirectory && dirname(folder) !== folder) folder = dirname(folder);
  const scratch = attempt(() => Deno.makeTempDirSync({ dir: systemPath(folder), prefix: ".tpl-" }));
  if (scratch === undefined) return false;
  attempt(() => Deno.writeTextFileSync(join(scratch, one), ""));
  const isSame = exists(join(scratch, other));
  attempt(() => Deno.removeSync(scratch, { recursive: true }));
  return isSame;
}
