/**
 * Questions to the file system. With any grants short of `-A`, Deno folds `..` in a path as text, where the system
 * would follow a symlink first. So every path that a user gave goes through `systemPath` on its way to Deno.
 *
 * @module
 */

import { attempt } from "./error.ts";
import { mayRead } from "./grants.ts";
import { dirname, join } from "./paths.ts";

/** The system follows no more symlinks than this for one path. */
export const MOST_LINKS = 40;

/** A path with no `..` after a name, for the file that `cat` would read. Throws if a folder on the way is missing. */
export function systemPath(path: string): string {
  if (!path.includes("..")) return path;
  const step = /(?:^|\/)(?!\.\.?\/)[^/]+(?:\/+\.)*(?=\/+\.\.(?:\/|$))/.exec(path);
  if (!step) return path;
  const end = step.index + step[0].length;
  if (!mayRead(path.slice(0, end))) return path;
  const rest = path.slice(end).replace(/^\/+\.\.\/*/, "");
  return systemPath(join(dirname(Deno.realPathSync(path.slice(0, end))), rest || "."));
}

export function stat(path: string): Deno.FileInfo {
  return Deno.statSync(systemPath(path));
}

/** What is at `path` once symlinks are followed, if there is anything and it can be seen. */
export function infoOf(path: string): Deno.FileInfo | undefined {
  return attempt(() => stat(path));
}

/** A path with its symlinks resolved, if it exists and may be read. */
export function realPath(path: string): string | undefined {
  return mayRead(path) ? attempt(() => Deno.realPathSync(systemPath(path))) : undefined;
}

/** The same for every name of one file. */
export function identityOf({ dev, ino }: Deno.FileInfo): string {
  return `${dev}:${ino}`;
}

export function identityAt(path: string): string | undefined {
  const info = infoOf(path);
  return info && identityOf(info);
}

/** The names in a folder, in order. */
export function namesIn(folder: string): string[] {
  return Array.from(Deno.readDirSync(systemPath(folder)), ({ name }) => name).sort();
}

/** Whether a regular file was written or replaced between `time` and now. `time` is in milliseconds. */
export function hasChangedSince(path: string, time: number): boolean {
  const info = infoOf(path);
  if (!info?.isFile) return false;
  // Only ctime shows a rename, but Deno rounds that time down to a second.
  return [info.mtime, info.ctime].some((date) =>
    date !== null && date.getTime() >= time && date.getTime() <= Date.now()
  );
}
