/** For `--watch`: what one run has read, and whether any of that has changed since. */

import { stampOf } from "../../load/read.ts";
import { attempt } from "../../system/error.ts";
import { hasChangedSince, infoOf, namesIn } from "../../system/files.ts";
import type { InputListener } from "../request.ts";

/** No file has this stamp, so one that is given it counts as changed. */
const OUTDATED = "outdated";
/** If a dependency changes during so many runs in a row, the template is taken to write it, and is not run again. */
const MOST_RACES = 3;

/** A pipe has no stamp, since it cannot be read again. A folder's time would change with every output in it. */
function stampAt(path: string): string {
  const info = infoOf(path);
  if (info?.isDirectory) return `/${attempt(() => namesIn(path))?.filter((name) => name[0] !== ".").join("/")}`;
  return info?.isFile ? stampOf(info) : "";
}

/** The stamps of one look at the files, so that an include of many pages is looked at once. */
export type StampCache = Map<string, string>;

export class Stamps implements InputListener {
  #stamps = new Map<string, string>();
  /** What code has named in `TPL_DEPS`. It does so at any time, so these are stamped once the run has ended. */
  #named = new Set<string>();
  /** What the previous run depended on, stamped just before this one. */
  #before = new Map<string, string>();
  #started = Date.now();
  #races = 0;

  /** To be called just before the run, and once the previous run has ended. */
  begin(previous: Stamps | undefined): void {
    this.#started = Date.now();
    if (!previous) return;
    this.#races = previous.#races;
    for (const path of previous.#stamps.keys()) this.#before.set(path, stampAt(path));
  }

  readonly onInput = (path: string): void => void this.#stamps.set(path, stampAt(path));
  readonly onDependency = (path: string): void => void this.#named.add(path);

  /** A run that did not succeed may have stopped before it named its dependencies, so those of the last run stay. */
  end(hasSucceeded: boolean, output?: string): void {
    const late = hasSucceeded ? this.#named : this.#named.union(this.#before);
    let hasRaced = false;
    for (const path of late) {
      if (this.#stamps.has(path) || path === output) continue;
      const stamp = stampAt(path);
      const isChanged = this.#before.has(path)
        ? this.#before.get(path) !== stamp
        : hasChangedSince(path, this.#started);
      this.#stamps.set(path, isChanged && this.#races < MOST_RACES ? OUTDATED : stamp);
      hasRaced ||= isChanged;
    }
    this.#races = hasRaced ? this.#races + 1 : 0;
    this.#before.clear();
  }

  haveChanged(cache: StampCache = new Map()): boolean {
    for (const [path, stamp] of this.#stamps) {
      if (!cache.has(path)) cache.set(path, stampAt(path));
      if (cache.get(path) !== stamp) return true;
    }
    return false;
  }
}
