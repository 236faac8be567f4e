/** What a build has read, for `--depfile` and for the tpl that has started this one. */

import { readsStdin } from "../../load/read.ts";
import { attempt } from "../../system/error.ts";
import { infoOf } from "../../system/files.ts";
import { environment } from "../../system/grants.ts";
import { absolute } from "../../system/paths.ts";
import { encode } from "../../system/text.ts";

/** What is there only for this process: `/dev/stdin`, `/dev/fd/63` and the like. */
const PASSING = /^\/(?:dev\/(?:stdin$|fd\/)|proc\/)/;

export class Dependencies {
  /** The `TPL_DEPS` file of the template whose code has started this tpl, if there is one. */
  readonly outerFile: string | undefined = environment("TPL_DEPS") || undefined;
  /** Each file and folder that tpl has looked at, whether or not it was there. */
  readonly inputs: Set<string> = new Set();
  /** Each path that code has put into `TPL_DEPS`. */
  readonly named: Set<string> = new Set();

  readonly onInput = (path: string): void => void this.inputs.add(path);
  readonly onDependency = (path: string): void => void this.named.add(path);

  /** The inputs that are there and could be read again, and all that code has named. */
  get paths(): string[] {
    return [...new Set([...this.inputs.values().filter(lasts), ...this.named])];
  }

  /** After a failure, an input that is missing counts too: to create it may be the repair. */
  tellOuter(hasFailed: boolean): void {
    const file = this.outerFile;
    if (!file) return;
    const missing = hasFailed ? this.inputs.values().filter(isMissing) : [];
    const lines = [...this.paths, ...missing].map((path) => `${absolute(path)}\n`).join("");
    attempt(() => Deno.writeFileSync(file, encode(lines), { append: true, create: false }));
  }
}

function lasts(path: string): boolean {
  const info = PASSING.test(path) ? undefined : infoOf(path);
  return info !== undefined && (info.isFile || info.isDirectory);
}

function isMissing(path: string): boolean {
  return !readsStdin(path) && !PASSING.test(path) && infoOf(path) === undefined;
}
