/** The private temporary folder of one render. */

import { attempt } from "../error.ts";
import { granted, mayRead, MissingGrant, systemShell } from "../grants.ts";
import type { Folder } from "../languages/generate.ts";
import { DATA_FILE, FAILURES_FILE } from "../languages/common.ts";
import type { Write } from "../languages/writer.ts";
import { writeAllSync } from "../load/read.ts";
import { temporaryError, temporaryRoot } from "../temporary.ts";
import { concat, decode } from "../text.ts";
import { shellOutput } from "./spawn.ts";

/** The one file that is started by its path. */
export const SELF_FILE = "tpl";
/** A folder with only these can serve another render: a job left behind by one could use no other file of the next. */
const REUSED = ["main.sh", DATA_FILE, SELF_FILE];

export interface Workspace extends Folder {
  /** Waits until every file is on disk. */
  ready(): Promise<void>;
  /** Removes the folder, and gives what its failures file held. */
  close(): Promise<string>;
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
  const real = Deno.realPathSync(root);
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
    close(): Promise<string> {
      const entries = attempt(() => [...Deno.readDirSync(path)]);
      const failed = entries?.some(({ name }) => name === FAILURES_FILE);
      const failures = failed ? attempt(() => decode(Deno.readFileSync(`${path}/${FAILURES_FILE}`))) : "";
      if (spares && entries?.every(({ name, isFile }) => isFile && REUSED.includes(name))) spares.push(path);
      else removeFolder(path);
      return Promise.resolve(failures ?? "");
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
      for (const [name, chunks] of files) {
        const script = `umask 077; command -p cat >"$1" && command -p chmod ${modeOf(name).toString(8)} "$1"`;
        await shellOutput(script, [`${path}/${name}`], concat(chunks)).catch((error) => {
          throw temporaryError(error);
        });
      }
      files.clear();
    },
    close: () => shellOutput(`command -p cat "$1/${FAILURES_FILE}"; command -p rm -rf "$1"; :`, [path]),
  };
}

function modeOf(name: string): number {
  return name === SELF_FILE ? 0o700 : 0o600;
}

function guarded<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw temporaryError(error);
  }
}
