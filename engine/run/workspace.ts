/** The private temporary folder of one render. */

import { attempt } from "../system/error.ts";
import { systemPath } from "../system/files.ts";
import { granted, mayRead, MissingGrant, systemShell } from "../system/grants.ts";
import { basename } from "../system/paths.ts";
import { type Write, writeAllSync } from "../system/streams.ts";
import { temporaryError, temporaryRoot } from "../system/temporary.ts";
import { quoteWord } from "../syntax/words.ts";
import { concat, decode, encode } from "../system/text.ts";
import { shellOutput } from "./spawn.ts";

/** The shell writes a smaller file with printf, together with the others. Even escaped, it fits in one argument. */
const SMALL = 30_000;
/** A byte that cannot stand for itself in a quoted format of printf. */
const SPECIAL_IN_FORMAT = /[^ -~\n]|['\\%]|^-/g;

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

export async function openWorkspace(): Promise<Workspace> {
  if (mayUseTemporaryRoot()) return ownWorkspace();
  if (!systemShell()) throw new MissingGrant("write temporary files", [{ name: "write" }, { name: "read" }]);
  try {
    return await shellWorkspace();
  } catch (error) {
    throw temporaryError(error);
  }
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
      if (size - written >= SMALL) flush();
    }
    return size;
  });
  flush();
  return ends;
}

function ownWorkspace(): Workspace {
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

/** For a caller whose only grant is to run the shell. The files wait in memory until `ready`. */
async function shellWorkspace(): Promise<Workspace> {
  const make = 'cd -P -- "${TMPDIR:-/tmp}" && mktemp -d "$PWD/tpl-XXXXXXXXXXXX"';
  const path = (await shellOutput(make, [])).slice(0, -1);
  const files = new Map<string, Uint8Array[]>();
  function create<T>(name: string, fill: (write: Write) => T): T {
    const chunks: Uint8Array[] = [];
    files.set(name, chunks);
    return fill((bytes) => chunks.push(bytes.slice()));
  }
  return {
    path,
    create,
    compose: (name, sections) => void create(name, (write) => writeSections(sections, write)),
    async ready(): Promise<void> {
      const failed = (error: unknown): never => {
        throw temporaryError(error);
      };
      let script = "";
      for (const [name, chunks] of files) {
        const [file, bytes] = [quoteWord(`${path}/${name}`), concat(chunks)];
        if (bytes.length < SMALL) script += `printf '${printfFormatOf(bytes)}' >${file}\n`;
        else await shellOutput(`umask 077; command -p cat >${file}`, [], bytes).catch(failed);
        if (isScript(name)) script += `command -p chmod 700 ${file}\n`;
      }
      if (script) await shellOutput("umask 077; exec /bin/sh -es", [], encode(script)).catch(failed);
      files.clear();
    },
    async close(wanted = []): Promise<Map<string, string>> {
      // For each file that is there, this prints its name and its text, each with a NUL after it.
      const script = `folder=$1; shift
        for name; do
          [ ! -e "$folder/$name" ] || { printf '%s\\0' "$name"; command -p tr -d '\\0' <"$folder/$name"; printf '\\0'; }
        done
        command -p rm -rf "$folder"; :`;
      const fields = (await shellOutput(script, [path, ...wanted])).split("\0");
      const texts = new Map<string, string>();
      for (let at = 0; at + 1 < fields.length; at += 2) texts.set(fields[at], fields[at + 1]);
      return texts;
    },
  };
}

function printfFormatOf(bytes: Uint8Array): string {
  const inOctal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return String.fromCharCode(...bytes).replace(SPECIAL_IN_FORMAT, inOctal);
}

/** The scripts that start tpl are the only files with no extension and no number. */
export function isScript(path: string): boolean {
  return /^[a-z]+$/.test(basename(path));
}

export function asTemporary<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw temporaryError(error);
  }
}
