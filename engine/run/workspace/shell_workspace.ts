/** The temporary folder of a caller whose only grant is to run the shell. */

import { quoteWord } from "../../syntax/words.ts";
import type { Write } from "../../system/streams.ts";
import { temporaryError } from "../../system/temporary.ts";
import { concat, encode } from "../../system/text.ts";
import { shellOutput } from "../spawn.ts";
import { isScript, type Workspace, writeSections } from "./workspace.ts";

/** The shell writes a smaller file with printf, together with the others. Even escaped, it fits in one argument. */
const SMALL = 30_000;
/** A byte that cannot stand for itself in a quoted format of printf. */
const SPECIAL_IN_FORMAT = /[^ -~\n]|['\\%]|^-/g;

/** The files wait in memory until `ready`. */
export async function shellWorkspace(): Promise<Workspace> {
  const make = 'cd -P -- "${TMPDIR:-/tmp}" && mktemp -d "$PWD/tpl-XXXXXXXXXXXX"';
  const failed = (error: unknown): Promise<never> => Promise.reject(temporaryError(error));
  const path = (await shellOutput(make, []).catch(failed)).slice(0, -1);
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
