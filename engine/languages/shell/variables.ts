/** Data as shell variables. */

import { type Data, isContainer, isIdentifier, textOf, type Variables } from "../../data/value.ts";
import { TemplateError } from "../../system/error.ts";
import type { Template } from "../../load/template.ts";
import { withoutComments } from "../../syntax/comments.ts";
import type { Block, Code, Value } from "../../syntax/nodes.ts";
import { quoteWord } from "../../syntax/words.ts";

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

/** dash takes minutes to set a million variables. Up to this many nested keys, every one is set. */
const MOST_KEYS = 25_000;
/** Beyond that: code that may reach a variable without spelling out its name. */
const INDIRECT =
  /\b(?:eval|source|declare|typeset|compgen|set|setopt|export|let)\b|\$\{[!(]|_["']?\$|(?<![^\s;&|(])\.\s/;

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

/** Each of the names, and each start of one up to a `_`. */
export function withStarts(names: Iterable<string>): Set<string> {
  const starts = new Set<string>();
  for (const name of names) {
    for (let end = name.length; end > 0; end = name.lastIndexOf("_", end - 1)) starts.add(name.slice(0, end));
  }
  return starts;
}

/** The nested keys to set, or nothing for all of them. */
export function wantedNames({ active, interpreter }: Template, variables: Variables): Set<string> | undefined {
  let keys = -variables.size;
  const isWithin = (data: Data): boolean =>
    !isContainer(data) || data.values().every((item) => ++keys <= MOST_KEYS && isWithin(item));
  if (isWithin(variables) || interpreter.length > 1 || active.some(({ code }) => INDIRECT.test(code))) return undefined;
  return withStarts(new Set(active.flatMap(({ code }) => code.match(/\w+/g) ?? [])));
}

/** A name that had to be respelt gives way to any that is spelt so in the data. */
export function flatten(roots: Iterable<[string, Data]>, wanted: Set<string> | undefined): Flattened {
  const flat: Flattened = { texts: new Map(), data: new Map() };
  function visit(name: string, data: Data, isExact: boolean): void {
    if (isExact || !flat.data.has(name)) flat.data.set(name, data);
    const isText = !isContainer(data) || (Array.isArray(data) && !data.some(isContainer));
    if (isText && (isExact || !flat.texts.has(name))) {
      flat.texts.set(name, Array.isArray(data) ? data.map(textOf).join("\n") : textOf(data));
    }
    if (!isContainer(data)) return;
    for (const [key, item] of data.entries()) {
      const spelt = typeof key === "number" ? key : key.replace(/\W/gu, "_");
      if (spelt !== key && (data as Variables).has(`${spelt}`)) continue;
      if (!wanted || wanted.has(`${name}_${spelt}`)) visit(`${name}_${spelt}`, item, isExact && spelt === key);
    }
  }
  for (const [name, data] of roots) if (isIdentifier(name)) visit(name, data, true);
  return flat;
}

/** The first node whose code expands that variable. */
export function userOf(name: string, { active }: Template): Code | Value | Block | undefined {
  const use = new RegExp(`\\$\\{?${name}\\b`);
  return active.find(({ code }) => use.test(withoutComments(code, "#")));
}

/** The command that sets a variable, or that unsets it if it has no text or none that a shell can hold. */
export function assignment(name: string, text: string | undefined, template: Template): string {
  if (text !== undefined && !text.includes("\0")) return `${name}=${quoteWord(text)}`;
  if (text === undefined || !userOf(name, template)) return `unset ${name}`;
  throw new TemplateError(`the variable ${name} holds a NUL byte, which a shell cannot hold`, {
    hint: "read it from TPL_DATA in a block, or use another language for the tags",
  });
}
