/** Workspaces that serve one page after another. Each page finds just the files that it would find in a new one. */

import { attempt } from "../../system/error.ts";
import { namesIn } from "../../system/files.ts";
import type { Write } from "../../system/streams.ts";
import { asTemporary } from "../../system/temporary.ts";
import { isSameEntry, KeptFile, pastTime } from "./kept_file.ts";
import { openWorkspace } from "../workspace/open.ts";
import {
  makeFolder,
  mayUseTemporaryRoot,
  removeFolder,
  type Section,
  textsIn,
  type Workspace,
} from "../workspace/workspace.ts";

export class KeptFolders {
  #free: KeptFolder[] = [];

  async open(): Promise<Workspace> {
    const free = this.#free.pop();
    if (free) return free;
    return mayUseTemporaryRoot() ? new KeptFolder((folder) => this.#free.push(folder)) : await openWorkspace();
  }

  close(): void {
    for (const folder of this.#free.splice(0)) folder.remove();
  }
}

class KeptFolder implements Workspace {
  readonly path: string = makeFolder();
  #made = asTemporary(() => Deno.lstatSync(this.path));
  #giveBack: (folder: KeptFolder) => void;
  #files = new Map<string, KeptFile>();
  /** The files of the last page that this one has not asked for yet. */
  #leftOver = new Set<string>();
  /** As long as the folder has this time of change, it holds `#files` and nothing else. */
  #listedAt: Date | undefined;
  #isReady = false;
  #isSpoilt = false;

  constructor(giveBack: (folder: KeptFolder) => void) {
    this.#giveBack = giveBack;
  }

  create<T>(name: string, fill: (write: Write) => T): T {
    return this.#claim(name).write(fill);
  }

  compose(name: string, sections: readonly Section[]): void {
    this.#claim(name).compose(sections);
  }

  ready(): Promise<void> {
    if (this.#isReady) return Promise.resolve();
    this.#isReady = true;
    for (const name of this.#leftOver) asTemporary(() => this.#drop(name));
    if (!this.#listedAt && this.#strangers()?.length === 0) {
      const time = this.#listedAt = pastTime();
      attempt(() => Deno.utimeSync(this.path, time, time));
    }
    return Promise.resolve();
  }

  spoil(): void {
    this.#isSpoilt = true;
  }

  close(wanted: readonly string[] = []): Promise<Map<string, string>> {
    const now = attempt(() => Deno.lstatSync(this.path));
    const hasSameNames = this.#listedAt !== undefined && now?.mtime?.getTime() === this.#listedAt.getTime();
    if (!hasSameNames) this.#listedAt = undefined;
    const strangers = hasSameNames ? [] : this.#strangers();
    const changed = [...strangers ?? []];
    for (const [name, file] of this.#files) if (!file.isUntouched(!hasSameNames)) changed.push(name);
    const texts = textsIn(this.path, wanted.filter((name) => changed.includes(name)));

    const isSound = !this.#isSpoilt && strangers !== undefined && isSameEntry(now, this.#made);
    if (isSound && attempt(() => (changed.forEach((name) => this.#drop(name)), true))) {
      this.#leftOver = new Set(this.#files.keys());
      this.#isReady = false;
      this.#giveBack(this);
    } else this.remove();
    return Promise.resolve(texts);
  }

  remove(): void {
    for (const file of this.#files.values()) file.close();
    removeFolder(this.path);
  }

  #claim(name: string): KeptFile {
    this.#leftOver.delete(name);
    const known = this.#files.get(name);
    if (known) return known;
    const file = new KeptFile(`${this.path}/${name}`);
    this.#files.set(name, file);
    this.#listedAt = undefined;
    return file;
  }

  #drop(name: string): void {
    this.#files.get(name)?.close();
    this.#files.delete(name);
    this.#listedAt = undefined;
    Deno.removeSync(`${this.path}/${name}`, { recursive: true });
  }

  /** The names in the folder that are not among its files, if it can be read. */
  #strangers(): string[] | undefined {
    return attempt(() => namesIn(this.path))?.filter((name) => !this.#files.has(name));
  }
}
