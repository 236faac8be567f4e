/** The private temporary folder of one render. */

import { attempt } from "../../system/error.ts";
import { systemPath } from "../../system/files.ts";
import { granted, mayRead, systemShell } from "../../system/grants.ts";
import { basename } from "../../system/paths.ts";
import { type Write, writeAllSync } from "../../system/streams.ts";
import { asTemporary, temporaryRoot } from "../../system/temporary.ts";
import { concat, decode, encode } from "../../system/text.ts";

/** Small sections are gathered into writes of about this many bytes. */
const WRITE_SIZE = 2 ** 15;

/** Where a program that tpl runs itself keeps its files. */
export interface Folder {
  path: string;
  /** Makes a file of what `fill` writes. */
  create<T>(name: string, fill: (write: Write) => T): T;
}

/** A part of a file. It holds the same text whenever its keys are the same. */
export interface Section {
  keys: readonly unknown[];
  texts(): Iterable<string>;
}

export interface Workspace extends Folder {
  /** Makes a file of these sections. A folder that is used again writes only from the first one that differs. */
  compose(name: string, sections: readonly Section[]): void;
  /** Waits until every file is on disk. */
  ready(): Promise<void>;
  /** Says that a background job may still use the folder, so no other render may get it. */
  spoil?(): void;
  /** Gives the folder up. Gives the text of the files in `wanted` that the render has written, by their names. */
  close(wanted?: readonly string[]): Promise<Map<string, string>>;
}

/** Whether tpl can make temporary files without the shell's help. */
export function mayUseTemporaryRoot(): boolean {
  const root = temporaryRoot();
  const knowsRoot = granted({ name: "env", variable: "TMPDIR" });
  return granted({ name: "write", path: root }) && mayRead(root) && (knowsRoot || !systemShell());
}

export function makeFolder(): string {
  const root = temporaryRoot();
  return asTemporary(() => {
    // Some interpreters name a file by its real path, and their messages must match ours.
    const real = Deno.realPathSync(systemPath(root));
    return Deno.makeTempDirSync({ dir: granted({ name: "write", path: real }) ? real : root, prefix: "tpl-" });
  });
}

export function removeFolder(path: string): void {
  attempt(() => Deno.removeSync(path, { recursive: true }));
}

export function openTemporary(path: string): Deno.FsFile {
  const mode = isScript(path) ? 0o700 : 0o600;
  return asTemporary(() => Deno.openSync(path, { write: true, create: true, mode }));
}

export function writeTemporary<T>(path: string, fill: (write: Write) => T): T {
  using file = openTemporary(path);
  return fill((bytes) => asTemporary(() => writeAllSync(file, bytes)));
}

/** The text of each of these files that `folder` holds. One that cannot be read is empty. */
export function textsIn(folder: string, names: readonly string[]): Map<string, string> {
  return new Map(names.map((name) => [name, attempt(() => decode(Deno.readFileSync(`${folder}/${name}`))) ?? ""]));
}

/** Writes the sections in few pieces, however small they are. Gives the count of bytes up to the end of each. */
export function writeSections(sections: readonly Section[], write: Write): number[] {
  let pending: Uint8Array[] = [];
  let written = 0;
  let size = 0;
  function flush(): void {
    write(pending.length === 1 ? pending[0] : concat(pending));
    pending = [];
    written = size;
  }
  const ends = sections.map((section) => {
    for (const text of section.texts()) {
      const bytes = encode(text);
      pending.push(bytes);
      size += bytes.length;
      if (size - written >= WRITE_SIZE) flush();
    }
    return size;
  });
  flush();
  return ends;
}

export function ownWorkspace(): Workspace {
  const path = makeFolder();
  return {
    path,
    create: (name, fill) => writeTemporary(`${path}/${name}`, fill),
    compose: (name, sections) => void writeTemporary(`${path}/${name}`, (write) => writeSections(sections, write)),
    ready: () => Promise.resolve(),
    close(wanted = []): Promise<Map<string, string>> {
      const names = attempt(() => Array.from(Deno.readDirSync(path), ({ name }) => name)) ?? [];
      const texts = textsIn(path, wanted.filter((name) => names.includes(name)));
      removeFolder(path);
      return Promise.resolve(texts);
    },
  };
}

/** The scripts that start tpl are the only files with no extension and no number. */
export function isScript(path: string): boolean {
  return /^[a-z]+$/.test(basename(path));
}
