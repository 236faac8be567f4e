/** Finds programs as a shell would. */

import { type ErrorDetails, STATUS, TemplateError } from "../system/error.ts";
import { infoOf, systemPath } from "../system/files.ts";
import { environment, granted } from "../system/grants.ts";
import { absolute, join } from "../system/paths.ts";

/** Searched where there is no `PATH`, as under some web servers. The binary's grants are for these folders too. */
export const SYSTEM_FOLDERS: readonly string[] = ["/usr/local/bin", "/usr/bin", "/bin", "/opt/homebrew/bin"];

export class Lookup {
  /** Deno lets us look. If not, any program is taken to be installed until it fails to start. */
  readonly sees: boolean;
  /** The template's own processes would find a name just as this does, whichever folder they are in. */
  readonly isShared: boolean;
  readonly folders: readonly string[];
  #cwd: string;

  /** `path` is the template's `PATH`, if it is not tpl's own. */
  constructor(path: string | undefined, cwd = ".") {
    const folders = (path ?? environment("PATH"))?.split(":");
    this.sees = granted({ name: "read" }) && (path !== undefined || granted({ name: "env", variable: "PATH" }));
    this.isShared = folders?.every((folder) => folder.startsWith("/")) ?? false;
    this.folders = folders ?? SYSTEM_FOLDERS;
    this.#cwd = cwd;
  }

  /** The absolute path of a program, if it is installed. */
  find(name: string): string | undefined {
    if (!this.sees) return name;
    for (const folder of name.includes("/") ? ["."] : this.folders) {
      const path = join(this.#cwd, join(folder, name));
      const info = infoOf(path);
      if (info?.isFile && (info.mode ?? 0) & 0o111) return absolute(systemPath(path));
    }
    return undefined;
  }
}

export function notInstalled(name: string, details: ErrorDetails = {}): TemplateError {
  const reason = name.includes("/") ? `${name} is not an executable file` : `${name} is not installed, or not on PATH`;
  return new TemplateError(reason, { ...details, status: STATUS.notInstalled });
}
