/** `$TPL` and `$SHELLCAT`: one executable that starts this same tpl. */

import { attempt } from "../error.ts";
import { grantedWhole, mayRun } from "../grants.ts";
import { joinWords } from "../syntax/words.ts";
import { encode } from "../text.ts";
import { DEFAULT_ALLOWED } from "./programs.ts";
import { SELF_FILE, type Workspace } from "./workspace.ts";

/** What `deno run` takes to start the command: a path, a URL, or the `jsr:` name of this very version. */
export function ownModule(): string {
  const url = new URL("../../mod.ts", import.meta.url);
  if (url.protocol === "file:") return decodeURIComponent(url.pathname);
  const [, name, version] = /\/(@[^/]+\/[^/]+)\/(\d[^/]*)\/mod\.ts$/.exec(url.pathname) ?? [];
  return name ? `jsr:${name}@${version}` : url.href;
}

let script: Uint8Array | undefined;

/** Under `deno run`, a script that starts tpl with the grants that it has now. */
export function selfIn(workspace: Workspace): string {
  // A program that was compiled with the library in it is not tpl.
  if (Deno.build.standalone) return "tpl";
  script ??= encode(`#!/bin/sh\nexec ${joinWords(ownCommand())} "$@"\n`);
  workspace.create(SELF_FILE, (write) => write(script!));
  return `${workspace.path}/${SELF_FILE}`;
}

function ownCommand(): string[] {
  const flags = (["read", "write", "env", "run"] as const).filter(grantedWhole).map((name) => `--allow-${name}`);
  // Deno does not tell a grant's scope. The working directory is the one that most often matters.
  const cwd = Deno.cwd();
  const { state, partial } = Deno.permissions.querySync({ name: "read", path: cwd });
  if (!grantedWhole("read") && state === "granted" && !partial) flags.push(`--allow-read=${cwd.replaceAll(",", ",,")}`);
  const programs = grantedWhole("run") ? [] : ["/bin/sh", ...DEFAULT_ALLOWED].filter(mayRun);
  if (programs.length > 0) flags.push(`--allow-run=${programs}`);
  // A project's lock file and config are not tpl's to use, unless tpl is that project.
  if (!import.meta.url.startsWith("file:")) flags.push("--no-config", "--no-lock");
  return [attempt(() => Deno.execPath()) ?? "deno", "run", "-q", ...flags, ownModule()];
}
