/** The private temporary folder of one render. */

import { attempt } from "../system/error.ts";
import { systemPath } from "../system/files.ts";
import { granted, mayRead, MissingGrant, systemShell } from "../system/grants.ts";
import { DATA_FILE, DEPS_FILE, FAILURES_FILE } from "../languages/common.ts";
import { printCommand } from "../languages/shell/printing.ts";
import { type Write, writeAllSync } from "../system/streams.ts";
import { temporaryError, temporaryRoot } from "../system/temporary.ts";
import { quoteWord } from "../syntax/words.ts";
import { concat, decode, encode } from "../system/text.ts";
import { shellOutput } from "./spawn.ts";

/** A folder with only these can serve another render: a job left behind by one could use no other file of the next. */
const REUSED = ["main.sh", DATA_FILE, DEPS_FILE, "tpl"];
/** The shell writes a smaller file with printf, together with the others. */
const SMALL = 2 ** 15;

/** Where a program that tpl runs itself keeps its files. */
export interface Folder {
  path: string;
  /** Makes a file of what `fill` writes. */
  create<T>(name: string, fill: (write: Write) => T): T;
}

export interface Workspace extends Folder {
  /** Waits until every file is on disk. */
  ready(): Promise<void>;
  /** Removes the folder, and gives what its failures file held, and with `readsDeps` its file of dependencies. */
  close(readsDeps?: boolean): Promise<{ failures: string; deps: string }>;
}

/** With `spares`, a folder is taken from that list and may be put back. The caller removes what is left in it. */
export async function openWorkspace(spares?: string[]): Promise<Workspace> {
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

function ownWorkspace(root: string, spares: string[] | undefined): Workspace {
  const spare = spares?.pop();
  const path = spare ?? makeFolder(root);
  return {
    path,
    create<T>(name: string, fill: (write: Write) => T): T {
      using file = guarded(() => Deno.openSync(`${path}/${name}`, { write: true, create: true, mode: modeOf(name) }));
      const result = fill((bytes) => guarded(() => writeAllSync(file, bytes)));
      // Cut to nothing before the write, a file would be flushed to disk when it is closed.
      if (spare) file.truncateSync(file.seekSync(0, Deno.SeekMode.Current));
      return result;
    },
    ready: () => Promise.resolve(),
    close(readsDeps): Promise<{ failures: string; deps: string }> {
      const entries = attempt(() => [...Deno.readDirSync(path)]);
      const read = (name: string): string | undefined => attempt(() => decode(Deno.readFileSync(`${path}/${name}`)));
      const failed = entries?.some(({ name }) => name === FAILURES_FILE);
      // The file says that something failed, even where a full disk has left it empty.
      const left = {
        failures: failed ? read(FAILURES_FILE) || "1 " : "",
        deps: readsDeps ? read(DEPS_FILE) ?? "" : "",
      };
      if (spares && entries?.every(({ name, isFile }) => isFile && REUSED.includes(name))) spares.push(path);
      else removeFolder(path);
      return Promise.resolve(left);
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
        if (bytes.length < SMALL) script += `${printCommand("sh", [decode(bytes)])} >${file}\n`;
        else await shellOutput(`umask 077; command -p cat >${file}`, [], bytes).catch(failed);
        if (modeOf(name) & 0o100) script += `command -p chmod 700 ${file}\n`;
      }
      if (script) await shellOutput("umask 077; exec /bin/sh -es", [], encode(script)).catch(failed);
      files.clear();
    },
    async close(): Promise<{ failures: string; deps: string }> {
      const script =
        `command -p cat "$1/${FAILURES_FILE}"; printf '\\0'; command -p cat "$1/${DEPS_FILE}"; command -p rm -rf "$1"; :`;
      const [failures, deps] = (await shellOutput(script, [path])).split("\0");
      return { failures, deps };
    },
  };
}

/** The scripts that start tpl are the only files with no extension and no number. */
function modeOf(name: string): number {
  return /^[a-z]+$/.test(name) ? 0o700 : 0o600;
}

function guarded<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw temporaryError(error);
  }
}
