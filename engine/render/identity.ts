/** The name that tpl was started under. */

import { attempt } from "../system/error.ts";
import { basename } from "../system/paths.ts";
import type { Executables } from "./self.ts";
import { Lookup } from "../run/lookup.ts";
import { type Syntax, syntaxNamed } from "../syntax/settings.ts";

/** Where Deno keeps what `process.argv0` gives. */
interface Internals {
  __nodeBootstrapArgs?: { argv0?: string };
}

/** `Deno.execPath()` resolves symlinks. `process` knows better, but in a newer Deno takes 40 ms to load. */
function startedAs(): string {
  const deno = Deno as unknown as Record<symbol, Internals | undefined> & { internal: symbol };
  const global = globalThis as unknown as { process: { argv0: string } };
  return attempt(() => deno[deno.internal]?.__nodeBootstrapArgs?.argv0) ?? global.process.argv0;
}

/** The other tool that tpl stands in for, through a symlink of that name. */
export function ownTool(): Syntax | undefined {
  const tool = Deno.build.standalone ? syntaxNamed(basename(startedAs())) : undefined;
  return tool === "tpl" ? undefined : tool;
}

let executables: Executables | undefined;

/** A template that calls `"$SHELLCAT"` expects the tool that it was started by, so that keeps the symlink's name. */
export function ownExecutables(): Executables | undefined {
  if (executables || !Deno.build.standalone) return executables;
  const TPL = Deno.execPath();
  return executables = { TPL, SHELLCAT: (ownTool() && new Lookup(undefined).find(startedAs())) ?? TPL };
}
