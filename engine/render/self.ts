/** `$TPL` and `$SHELLCAT`: one executable that starts this same tpl. */

import { attempt } from "../system/error.ts";
import { environment, grantedWhole, mayRun } from "../system/grants.ts";
import { basename } from "../system/paths.ts";
import { joinWords } from "../syntax/words.ts";
import { encode } from "../system/text.ts";
import type { Job } from "./job.ts";
import { DEFAULT_ALLOWED } from "./programs.ts";
import type { Workspace } from "../run/workspace/workspace.ts";

/** What `deno run` takes to start the command: a path, a URL, or the `jsr:` name of this very version. */
export function ownModule(): string {
  const url = new URL("../../mod.ts", import.meta.url);
  if (url.protocol === "file:") return decodeURIComponent(url.pathname);
  const [, name, version] = /\/(@[^/]+\/[^/]+)\/(\d[^/]*)\/mod\.ts$/.exec(url.pathname) ?? [];
  return name ? `jsr:${name}@${version}` : url.href;
}

/** The environment variables that name tpl itself, less those that are known to be set. */
export function selfVariables({ template: { syntax }, self }: Job, workspace: Workspace): Map<string, string> {
  const variables = new Map<string, string>();
  let own: string | undefined;
  const tpl = (): string => own ??= self?.TPL ?? (Deno.build.standalone ? "tpl" : scriptIn(workspace, "tpl", []));
  if (environment("TPL") === undefined) variables.set("TPL", tpl());
  if (environment("SHELLCAT") === undefined) variables.set("SHELLCAT", self?.SHELLCAT ?? tpl());
  if (syntax !== "esh" && syntax !== "shellcat") return variables;

  // Such a template expects its own tool, and so its own syntax. An outer tpl may have set the variable to itself.
  const inherited = environment(syntax.toUpperCase());
  if (inherited !== undefined && inherited !== environment("TPL")) return variables;
  const isLinked = self && basename(self.SHELLCAT) === syntax;
  if (self && !isLinked) Deno.symlinkSync(self.TPL, `${workspace.path}/${syntax}`);
  const tool = isLinked
    ? self.SHELLCAT
    : self
    ? `${workspace.path}/${syntax}`
    : scriptIn(workspace, syntax, ["--syntax", syntax]);
  return variables.set(syntax.toUpperCase(), tool);
}

let command: string[] | undefined;

/** A script that starts tpl with the grants that it has now. A program that was compiled with the library is not tpl. */
function scriptIn(workspace: Workspace, name: string, options: string[]): string {
  command ??= Deno.build.standalone ? ["tpl"] : ownCommand();
  workspace.create(name, (write) => write(encode(`#!/bin/sh\nexec ${joinWords([...command!, ...options])} "$@"\n`)));
  return `${workspace.path}/${name}`;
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
