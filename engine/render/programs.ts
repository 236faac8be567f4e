/** From the names in a template to programs that may be run: tpl's allow-list first, then Deno's grants. */

import { STATUS, TemplateError } from "../system/error.ts";
import { realPath } from "../system/files.ts";
import { granted, mayRun, MissingGrant, systemShell } from "../system/grants.ts";
import { candidatesFor, flavourOf, INTERPRETERS, TYPESCRIPT } from "../load/interpreters.ts";
import { detailsOf, type Need } from "../languages/plan.ts";
import { DEFAULT_SHELL } from "../load/template.ts";
import { basename, dirname } from "../system/paths.ts";
import { nearest } from "../system/suggest.ts";
import { joinWords } from "../syntax/words.ts";
import { type Lookup, notInstalled, SYSTEM_FOLDERS } from "../run/lookup.ts";
import { throughShell } from "../run/spawn.ts";
import { type Executables, runtimeCommand } from "./self.ts";

export const DEFAULT_ALLOWED: readonly string[] = Object.keys(INTERPRETERS);

export interface Program {
  /** What a generated program calls it. A bare name follows a `PATH` that the template sets. */
  word: string;
  path: string;
  /** What it really is: `dash`, where that is `sh`. */
  flavour: string;
  /** The words with which Deno can start it. `typescript` has none where only this very process can run it. */
  start: string[];
  /** What stands between `word` and the arguments, where the program is tpl itself. */
  flags?: string[];
}

/** Checks every need before it gives any program. A refusal comes before a missing program. */
export function findPrograms(
  needs: readonly Need[],
  allowed: readonly string[],
  lookup: Lookup,
  self: Executables | undefined,
): Map<string, Program> {
  const names = needs.map(({ name }) => listName(name));
  const choices = needs.map((need) => {
    const candidates = candidatesFor(need.name);
    const usable = candidates.filter((name) => allowed.includes(need.name) || isAllowed(name, allowed, lookup));
    if (usable.length > 0) return usable;
    const near = lookup.sees && !lookup.find(need.name) ? nearest(need.name, [...DEFAULT_ALLOWED, "text"]) : undefined;
    throw new TemplateError(`${listName(need.name)} is not an allowed interpreter`, {
      ...detailsOf(need),
      hint: near && near !== need.name
        ? `did you mean ${near}?`
        : `to allow all that this template uses: ${joinWords([`--allow-run=${[...new Set(names)]}`])}`,
      status: STATUS.notAllowed,
    });
  });

  const found = needs.map((need, index) => {
    // Where nothing can be looked up, the grants are the best guide.
    const usable = choices[index].toSorted((a, b) => lookup.sees ? 0 : Number(mayRun(b)) - Number(mayRun(a)));
    for (const name of usable) {
      const path = name === TYPESCRIPT
        ? name
        : lookup.find(name) ?? (name === "deno" ? runningDeno(lookup) : undefined);
      if (path) return { need, name, path };
    }
    const near = DEFAULT_ALLOWED.includes(need.name) ? undefined : nearest(need.name, DEFAULT_ALLOWED);
    throw notInstalled(usable.join(" or "), { ...detailsOf(need), hint: near && `did you mean ${near}?` });
  });

  return new Map(found.map(({ need, name, path }) => {
    if (name === TYPESCRIPT) return [need.name, ownRuntime(need, self)];
    const start = startOf(name, path, lookup);
    if (!start) {
      const commands = found.map(({ name, path }) => isGrantedByName(path, lookup) ? listName(name) : path);
      const needs = commands.map((command): Deno.PermissionDescriptor => ({ name: "run", command }));
      throw new MissingGrant(`run ${listName(name)}`, needs, detailsOf(need));
    }
    return [need.name, {
      word: lookup.isShared && !name.includes("/") && lookup.find(name) ? name : path,
      path,
      flavour: trueFlavour(path),
      start,
    }];
  }));
}

/** The Deno that runs tpl serves for `deno` where there is none on `PATH`. */
function runningDeno({ sees }: Lookup): string | undefined {
  return sees && !Deno.build.standalone ? Deno.execPath() : undefined;
}

/** A restricted executable has the interpreters that it was compiled for as its grants, and this is one of them. */
export function mayBeTypeScript(): boolean {
  return !Deno.build.standalone || isCompiledFor(TYPESCRIPT);
}

function ownRuntime(need: Need, self: Executables | undefined): Program {
  if (self && !mayBeTypeScript()) {
    throw new MissingGrant(`run ${TYPESCRIPT}`, [{ name: "run", command: TYPESCRIPT }], detailsOf(need));
  }
  const [path = TYPESCRIPT, ...flags] = runtimeCommand(self) ?? [];
  const shell = systemShell();
  const start = flags.length === 0 ? undefined : mayRun(path) ? [path] : shell ? throughShell(shell, path) : undefined;
  return { word: path, path, flavour: TYPESCRIPT, flags, start: start ? [...start, ...flags] : [] };
}

/** For `typescript` code that must have a process of its own. */
export function noRuntimeError(): MissingGrant {
  const needs = [{ name: "read" }, { name: "write" }, { name: "env" }, { name: "run", command: "sh" }] as const;
  return new MissingGrant("start a second tpl, which this typescript code needs", needs);
}

/** `sh` and `ksh` are links to one shell or another. */
function trueFlavour(path: string): string {
  const flavour = flavourOf(path);
  if (flavour !== "sh" && flavour !== "ksh") return flavour;
  const real = flavourOf(realPath(path) ?? flavour);
  if (real !== "sh") return Object.hasOwn(INTERPRETERS, real) ? real : flavour;
  return Deno.build.os === "darwin" ? "bash" : "dash";
}

function listName(name: string): string {
  return name === DEFAULT_SHELL ? "sh" : name;
}

/** A name on the list means the program on `PATH`. A path counts as that name only if it leads there. */
function isAllowed(name: string, allowed: readonly string[], lookup: Lookup): boolean {
  if (allowed.includes(name) || allowed.includes(listName(name))) return true;
  const base = basename(name);
  if (name.startsWith("/") && allowed.includes(base) && lookup.folders.includes(dirname(name))) return true;
  return allowed.some((entry) => basename(entry) === base && isSame(lookup.find(entry), lookup.find(name)));
}

/** Whether a grant for the program's bare name would cover it. A build grants a name in the system's folders only. */
function isGrantedByName(path: string, lookup: Lookup): boolean {
  return Deno.build.standalone ? SYSTEM_FOLDERS.includes(dirname(path)) : lookup.isShared || !lookup.sees;
}

function isSame(one: string | undefined, other: string | undefined): boolean {
  const real = one && realPath(one);
  return real !== undefined && other !== undefined && real === realPath(other);
}

function startOf(name: string, path: string, lookup: Lookup): string[] | undefined {
  if (mayRun(path)) return [path];
  // A grant is one exact path: that of `sh`, /usr/bin/sh, does not cover /bin/sh.
  const base = basename(name);
  if (mayRun(base) && (name === DEFAULT_SHELL || isSame(lookup.find(base), path))) return [base];
  const shell = systemShell();
  return shell && isCompiledFor(base) ? throughShell(shell, path) : undefined;
}

/**
 * A binary's grants are fixed paths, so it starts an interpreter from pyenv, a venv or Nix through the shell. A build
 * for the whole table does so for any that the user allows. A narrower build keeps to its own names.
 */
function isCompiledFor(name: string): boolean {
  const compiledIn = (name: string): boolean => granted({ name: "run", command: `/usr/bin/${name}` });
  return Deno.build.standalone && (compiledIn(name) || DEFAULT_ALLOWED.every(compiledIn));
}
