/** tpl itself: the name that it was started under, and what starts it again, as `$TPL` and `$SHELLCAT` do. */

import { once } from "../system/cache.ts";
import { attempt } from "../system/error.ts";
import { environment, grantedWhole, mayRun } from "../system/grants.ts";
import { infoOf } from "../system/files.ts";
import { basename } from "../system/paths.ts";
import { joinWords } from "../syntax/words.ts";
import { encode } from "../system/text.ts";
import { INTERPRETERS, RUNTIME_FLAG } from "../load/interpreters.ts";
import type { Template } from "../load/template.ts";
import type { Workspace } from "../run/workspace/workspace.ts";
import { Lookup } from "../run/lookup.ts";
import { type Syntax, syntaxNamed } from "../syntax/settings.ts";

export interface Executables {
  TPL: string;
  SHELLCAT: string;
}

/** What `deno run` takes to start the command: a path, a URL, or the `jsr:` name of this very version. */
export function ownModule(): string {
  const url = new URL("../../mod.ts", import.meta.url);
  if (url.protocol === "file:") return decodeURIComponent(url.pathname);
  const [, name, version] = /\/(@[^/]+\/[^/]+)\/(\d[^/]*)\/mod\.ts$/.exec(url.pathname) ?? [];
  return name ? `jsr:${name}@${version}` : url.href;
}

/** The environment variables that name tpl itself, less those that are known to be set. */
export function selfVariables(
  { syntax }: Template,
  self: Executables | undefined,
  workspace: Workspace,
): Map<string, string> {
  const variables = new Map<string, string>();
  let own: string | undefined;
  const tpl = (): string => own ??= self?.TPL ?? (Deno.build.standalone ? "tpl" : scriptIn(workspace, "tpl", []));
  if (environment("TPL") === undefined) variables.set("TPL", tpl());
  if (environment("SHELLCAT") === undefined) variables.set("SHELLCAT", self?.SHELLCAT ?? tpl());
  if (syntax !== "esh" && syntax !== "shellcat") return variables;

  // Such a template expects its own tool, and so its own syntax. An outer tpl may have set the variable to itself.
  const inherited = environment(syntax.toUpperCase());
  if (inherited !== undefined && inherited !== environment("TPL")) return variables;
  return variables.set(syntax.toUpperCase(), toolFor(syntax, self, workspace));
}

/** An executable that starts tpl as the tool of that syntax. */
function toolFor(syntax: Syntax, self: Executables | undefined, workspace: Workspace): string {
  if (!self) return scriptIn(workspace, syntax, ["--syntax", syntax]);
  if (basename(self.SHELLCAT) === syntax) return self.SHELLCAT;
  Deno.symlinkSync(self.TPL, `${workspace.path}/${syntax}`);
  return `${workspace.path}/${syntax}`;
}

let command: string[] | undefined;

/** A script that starts tpl with the grants that it has now. A program that was compiled with the library is not tpl. */
function scriptIn(workspace: Workspace, name: string, options: string[]): string {
  command ??= Deno.build.standalone ? ["tpl"] : ownCommand();
  workspace.create(name, (write) => write(encode(`#!/bin/sh\nexec ${joinWords([...command!, ...options])} "$@"\n`)));
  return `${workspace.path}/${name}`;
}

/** The words that start a second tpl as the interpreter `typescript`, if it can be given the grants of this one. */
export function runtimeCommand(self: Executables | undefined): string[] | undefined {
  if (Deno.build.standalone) return self && [self.TPL, RUNTIME_FLAG];
  if (!(["read", "write", "env"] as const).every(grantedWhole)) return undefined;
  const others = (["net", "sys", "ffi", "import"] as const).filter(grantedWhole);
  const flags = others.length === 4 && grantedWhole("run") ? ["-A"] : others.map((name) => `--allow-${name}`);
  const words = ownCommand().filter((word) => flags[0] !== "-A" || !word.startsWith("--allow-"));
  // The template's imports need the project's import map. Beside a package.json, tpl's own would then go astray.
  const kept = infoOf("package.json") ? words : words.filter((word) => word !== "--no-config");
  return [...kept.slice(0, -1), "--no-prompt", ...flags, kept.at(-1)!, RUNTIME_FLAG];
}

function ownCommand(): string[] {
  const flags = (["read", "write", "env", "run"] as const).filter(grantedWhole).map((name) => `--allow-${name}`);
  // Deno does not tell a grant's scope. The working directory is the one that most often matters.
  const cwd = Deno.cwd();
  const { state, partial } = Deno.permissions.querySync({ name: "read", path: cwd });
  if (!grantedWhole("read") && state === "granted" && !partial) flags.push(`--allow-read=${cwd.replaceAll(",", ",,")}`);
  const programs = grantedWhole("run") ? [] : ["/bin/sh", ...Object.keys(INTERPRETERS)].filter(mayRun);
  if (programs.length > 0) flags.push(`--allow-run=${programs}`);
  // A project's lock file and config are not tpl's to use, unless tpl is that project.
  if (!import.meta.url.startsWith("file:")) flags.push("--no-config", "--no-lock");
  return [attempt(() => Deno.execPath()) ?? "deno", "run", "-q", ...flags, ownModule()];
}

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

/** A template that calls `"$SHELLCAT"` expects the tool that it was started by, so that keeps the symlink's name. */
export const ownExecutables: () => Executables | undefined = once(() => {
  if (!Deno.build.standalone) return undefined;
  const TPL = Deno.execPath();
  return { TPL, SHELLCAT: (ownTool() && new Lookup(undefined).find(startedAs())) ?? TPL };
});
