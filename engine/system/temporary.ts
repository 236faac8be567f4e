/** Where temporary files go. */

import { fileError, type TemplateError } from "./error.ts";
import { systemPath } from "./files.ts";
import { environment } from "./grants.ts";

export function temporaryRoot(): string {
  return environment("TMPDIR") || "/tmp";
}

export function temporaryError(error: unknown): TemplateError {
  return fileError(`write temporary files in ${temporaryRoot()} (TMPDIR)`, error);
}

/** The result of `work`. Its failure is thrown as one to write temporary files. */
export function asTemporary<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw temporaryError(error);
  }
}

/** A private file that is gone as soon as it is closed, however tpl ends. */
export function namelessFile(): Deno.FsFile {
  return asTemporary(() => {
    const path = Deno.makeTempFileSync({ dir: systemPath(temporaryRoot()), prefix: "tpl-" });
    const file = Deno.openSync(path, { read: true, write: true });
    Deno.removeSync(path);
    return file;
  });
}
