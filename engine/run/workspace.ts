/** The private temporary folder of one render. */

import { attempt } from "../system/error.ts";
import { systemPath } from "../system/files.ts";
import { granted, mayRead, MissingGrant, systemShell } from "../system/grants.ts";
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

export interface Workspace extends Folder {
  /** Waits until every file is on disk. */
  ready(): Promise<void>;
  /** Removes the folder. Gives the text of each file in `wanted` that the folder held, by its name. */
  close(wanted?: readonly string[]): Promise<Map<string, string>>;
}

/** Folders that are free to be used again. Their owner removes those that are left at the end. */
export interface Spares {
  paths: string[];
  /** A folder is put back only if it holds no files but these. */
  names: readonly string[];
}

export async function openWorkspace(spares?: Spares): Promise<Workspace> {
  const root = temporaryRoot();
  const knowsRoot = granted({ name: "env", variable: "TMPDIR" });
  const direct = granted({ name: "write", path: root }) && mayRead(root);
  try {
    if (direct && (knowsRoot || !systemShell())) return ownWorkspace(root, spares);
    if (systemShell()) return await shellWorkspace();
  } catch (error) {
    throw temporaryError(error);
  }
  throw new MissingGrant("write temporary files", [{ name: "write" }, { name: "read" }]);
}

function makeFolder(root: string): string {
  // Some interpreters name a file by its real path, and their messages must match ours.
  const real = Deno.realPathSync(systemPath(root));
  return Deno.makeTempDirSync({ dir: granted({ name: "write", path: real }) ? real : root, prefix: "tpl-" });
}

export function removeFolder(path: string): void {
  attempt(() => Deno.removeSync(path, { recursive: true }));
}

function ownWorkspace(root: string, spares: Spares | undefined): Workspace {
  const spare = spares?.paths.pop();
  const path = spare ?? makeFolder(root);
  return {
    path,
    create<T>(name: string, fill: (write: Write) => T): T {
      using file = asTemporary(() =>
        Deno.openSync(`${path}/${name}`, { write: true, create: true, mode: modeOf(name) })
      );
      const result = fill((bytes) => asTemporary(() => writeAllSync(file, bytes)));
      // Cut to nothing before the write, a file would be flushed to disk when it is closed.
      if (spare) file.truncateSync(file.seekSync(0, Deno.SeekMode.Current));
      return result;
    },
    ready: () => Promise.resolve(),
    close(wanted = []): Promise<Map<string, string>> {
      const entries = attempt(() => [...Deno.readDirSync(path)]);
      const texts = new Map<string, string>();
      for (const { name } of entries ?? []) {
        if (wanted.includes(name)) texts.set(name, attempt(() => decode(Deno.readFileSync(`${path}/${name}`))) ?? "");
      }
      if (spares && entries?.every(({ name, isFile }) => isFile && spares.names.includes(name))) {
        spares.paths.push(path);
      } else removeFolder(path);
      return Promise.resolve(texts);
    },
  };
}

/** For a caller whose only grant is to run the shell. The files wait in memory until `ready`. */
async function shellWorkspace(): Promise<Workspace> {
  const make = 'cd -P -- "${TMPDIR:-/tmp}" && mktemp -d "$PWD/tpl-XXXXXXXXXXXX"';
  const path = (await shellOutput(make, [])).slice(0, -1);
  const files = new Map<string, Uint8Array[]>();
  return {
    path,
    create<T>(name: string, fill: (write: Write) => T): T {
      const chunks: Uint8Array[] = [];
      files.set(name, chunks);
      return fill((bytes) => chunks.push(bytes.slice()));
    },
    async ready(): Promise<void> {
      const failed = (error: unknown): never => {
        throw temporaryError(error);
      };
      let script = "";
      for (const [name, chunks] of files) {
        const [file, bytes] = [quoteWord(`${path}/${name}`), concat(chunks)];
        if (bytes.length < SMALL) script += `printf '${printfFormatOf(bytes)}' >${file}\n`;
        else await shellOutput(`umask 077; command -p cat >${file}`, [], bytes).catch(failed);
        if (modeOf(name) & 0o100) script += `command -p chmod 700 ${file}\n`;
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
function modeOf(name: string): number {
  return /^[a-z]+$/.test(name) ? 0o700 : 0o600;
}

function asTemporary<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw temporaryError(error);
  }
}
