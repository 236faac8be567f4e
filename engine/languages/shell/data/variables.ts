/** Data as shell variables. */

import { type Data, isContainer, isIdentifier, textOf, type Variables } from "../../../data/value.ts";
import { remembered } from "../../../system/cache.ts";
import { TemplateError } from "../../../system/error.ts";
import type { Template } from "../../../load/template.ts";
import { parametersOf, type ShellNode } from "../scan/script.ts";
import { parsed } from "../scan/template.ts";
import { quoteWord } from "../../../syntax/words.ts";
import { isCollection, type WantedNames, weightOf } from "./key_choice.ts";

/**
 * Names that a shell keeps for itself. To assign one is an error, changes the process, chooses a program, or evaluates
 * the value as arithmetic or as a prompt, which can run commands.
 */
const EVERY_SHELL = "_ IFS PS4 OPTIND LINENO PPID PATH";
const OWN = "TPL SHELLCAT ESH TPL_FILE TPL_DATA TPL_DEPS";
const KORN = "RANDOM SECONDS TMOUT HISTCMD HISTSIZE MAILCHECK SHLVL JOBMAX KSH_VERSION";
const RESERVED: Record<string, string> = {
  dash: "",
  busybox: "RANDOM",
  yash: "RANDOM YASH_AFTER_CD COMMAND_NOT_FOUND_HANDLER",
  bash:
    "RANDOM SRANDOM SECONDS HISTCMD UID EUID GROUPS SHELLOPTS BASHOPTS BASHPID BASH_VERSINFO BASH_SUBSHELL FUNCNAME",
  ksh: KORN,
  mksh: `${KORN} BASHPID COLUMNS LINES KSHEGID KSHGID KSHUID PGRP PIPESTATUS USER_ID`,
  zsh: `${KORN} UID EUID GID EGID USERNAME ARGC COLUMNS LINES ERRNO FUNCNEST KEYTIMEOUT LISTMAX SAVEHIST TTYIDLE ` +
    "aliases argv builtins cdpath commands dirstack fignore fpath funcstack functions histchars history jobdirs " +
    "jobstates jobtexts keymaps mailpath manpath module_path modules nameddirs options parameters path pipestatus " +
    "psvar reswords signals status termcap terminfo userdirs usergroups watch widgets " +
    "REPORTTIME REPORTMEMORY DIRSTACKSIZE TRY_BLOCK_ERROR TRY_BLOCK_INTERRUPT ZLE_RPROMPT_INDENT ZSH_EVAL_CONTEXT " +
    "ZSH_SUBSHELL zsh_eval_context zsh_scheduled_events galiases saliases patchars historywords functrace " +
    "funcfiletrace funcsourcetrace functions_source dis_aliases dis_builtins dis_functions dis_functions_source " +
    "dis_galiases dis_patchars dis_reswords dis_saliases",
};

/** Below this many bytes, a list of scalars is joined into one variable even if nothing names that. */
const SMALL_LIST = 1024;
/** With fewer keys than this, to look at each is faster than to keep an index. */
const SMALL_MAP = 32;

/** Data under the names that a shell knows it by. */
export interface Flattened {
  /** The text of each variable. A null has none. */
  texts: Map<string, string | undefined>;
  /** Lists and maps too. */
  data: Variables;
}

/** The names that the shell keeps. `sh` is bash on many systems. */
export function keptNames(flavour: string): string[] {
  return `${EVERY_SHELL} ${Object.hasOwn(RESERVED, flavour) ? RESERVED[flavour] : RESERVED.bash}`.trim().split(" ");
}

export function reservedNames(flavour: string): Set<string> {
  return new Set([...keptNames(flavour), ...OWN.split(" ")]);
}

/** Which nested keys to set. */
export interface KeyChoice {
  wanted: WantedNames;
  /** Outside collections, every key is set. */
  inCollectionsOnly: boolean;
}

/** A key as it stands in the name of a variable: `First_Name` for `First Name`. */
export function spellingOf(key: string | number): string {
  return typeof key === "number" ? `${key}` : key.replace(/\W/gu, "_");
}

/** A name that had to be respelt gives way to any that is spelt so in the data. Without `choice`, all keys are set. */
export function flatten(roots: Iterable<[string, Data]>, choice: KeyChoice | undefined): Flattened {
  const flat: Flattened = { texts: new Map(), data: new Map() };

  function visit(name: string, data: Data, isExact: boolean): void {
    if (isExact || !flat.data.has(name)) flat.data.set(name, data);
    const mayTakeName = isExact || !flat.texts.has(name);
    if (!isContainer(data)) {
      if (mayTakeName) flat.texts.set(name, textOf(data));
      return;
    }
    const wanted = choice?.inCollectionsOnly && !isCollection(data) ? undefined : choice?.wanted;
    if (Array.isArray(data) && mayTakeName && isJoined(name, data, wanted)) flat.texts.set(name, joined(data));
    for (const [key, item] of wanted ? entriesSpelt(data, wanted.keysOf(name)) : data.entries()) {
      const spelling = spellingOf(key);
      const isRespelt = typeof key === "string" && spelling !== key;
      if (isRespelt && (data as Variables).has(spelling)) continue;
      visit(`${name}_${spelling}`, item, isExact && !isRespelt);
    }
  }

  for (const [name, data] of roots) if (isIdentifier(name)) visit(name, data, true);
  return flat;
}

/** A list of scalars is also one variable. */
function isJoined(name: string, list: Data[], wanted: WantedNames | undefined): boolean {
  const isWorthIt = !wanted || wanted.has(name) || weightOf(list).bytes < SMALL_LIST;
  return isWorthIt && !list.some(isContainer);
}

function joined(list: Data[]): string {
  return list.map(textOf).join("\n");
}

/** For each large map, its keys by their spelling. */
const indexes = new WeakMap<Variables, Map<string, { key: string; place: number }[]>>();

/** The entries whose keys have one of those spellings, in their order. The time does not grow with the container. */
export function entriesSpelt(container: Data[] | Variables, spellings: ReadonlySet<string>): [string | number, Data][] {
  if (spellings.size === 0) return [];
  if (Array.isArray(container)) {
    const places = [...spellings].filter((spelling) => /^(?:0|[1-9]\d*)$/.test(spelling)).map(Number);
    return places.filter((place) => place < container.length).map((place) => [place, container[place]]);
  }
  if (container.size < SMALL_MAP) return [...container].filter(([key]) => spellings.has(spellingOf(key)));
  const index = remembered(indexes, container, () => {
    const keys = Array.from(container.keys(), (key, place) => ({ key, place }));
    return Map.groupBy(keys, ({ key }) => spellingOf(key));
  });
  const found = [...spellings].flatMap((spelling) => index.get(spelling) ?? []);
  return found.sort((a, b) => a.place - b.place).map(({ key }) => [key, container.get(key)!]);
}

/** The first node whose code expands that variable. */
export function userOf(name: string, template: Template): ShellNode | undefined {
  return parsed(template).commands.find((command) => parametersOf([command]).some((part) => part.name === name))?.node;
}

/** The command that sets a variable, or that unsets it if it has no text or none that a shell can hold. */
export function assignment(name: string, text: string | undefined): string {
  return text !== undefined && isHoldable(text) ? `${name}=${quoteWord(text)}` : `unset ${name}`;
}

export function isHoldable(text: string | undefined): boolean {
  return !text?.includes("\0");
}

/** For a variable whose text a shell cannot hold. Throws if the template expands it. */
export function checkUnused(name: string, template: Template): void {
  if (!userOf(name, template)) return;
  throw new TemplateError(`the variable ${name} holds a NUL byte, which a shell cannot hold`, {
    hint: "read it from TPL_DATA in a block, or use another language for the tags",
  });
}
