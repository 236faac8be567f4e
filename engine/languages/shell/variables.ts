/** Data as shell variables. */

import { type Data, isIdentifier, Numeral } from "../../data/value.ts";
import { TemplateError } from "../../error.ts";
import { quoteWord } from "../../syntax/words.ts";
import type { Context } from "../language.ts";

/**
 * Names that a shell keeps for itself. To assign one is an error, changes the process, chooses a program, or evaluates the value as
 * arithmetic or as a prompt, which can run commands.
 */
const EVERY_SHELL = "_ IFS PS4 OPTIND LINENO PPID PATH TPL SHELLCAT ESH TPL_FILE TPL_DATA";
const KORN = "RANDOM SECONDS TMOUT HISTCMD HISTSIZE MAILCHECK SHLVL JOBMAX KSH_VERSION";
const RESERVED: Record<string, string> = {
  dash: "",
  busybox: "RANDOM",
  yash: "RANDOM",
  bash:
    "RANDOM SRANDOM SECONDS HISTCMD UID EUID GROUPS SHELLOPTS BASHOPTS BASHPID BASH_VERSINFO BASH_SUBSHELL FUNCNAME",
  ksh: KORN,
  mksh: `${KORN} BASHPID COLUMNS LINES KSHEGID KSHGID KSHUID PGRP PIPESTATUS USER_ID`,
  zsh: `${KORN} UID EUID GID EGID USERNAME ARGC COLUMNS LINES ERRNO FUNCNEST KEYTIMEOUT LISTMAX SAVEHIST TTYIDLE ` +
    "aliases argv builtins cdpath commands dirstack fignore fpath funcstack functions histchars history jobdirs " +
    "jobstates jobtexts keymaps mailpath manpath module_path modules nameddirs options parameters path pipestatus " +
    "psvar reswords signals status termcap terminfo userdirs usergroups watch widgets",
};

/** Code that may reach a variable without spelling out its name. */
const INDIRECT =
  /\b(?:eval|source|declare|typeset|compgen|set|setopt|export|let)\b|\$\{[!(]|_["']?\$|(?<![^\s;&|(])\.\s/;

/**
 * Every name in the code, and each start of one up to a `_`. Nothing if any name may be used. dash takes minutes to set
 * a million variables, so those that are not needed are left out.
 */
function namesUsed({ template, mentions }: Context): Set<string> | undefined {
  if (mentions(INDIRECT) || template.shell.length > 1) return undefined;
  const names = new Set<string>();
  for (const name of new Set(template.active.flatMap(({ code }) => code.match(/\w+/g) ?? []))) {
    for (let end = name.length; end > 0; end = name.lastIndexOf("_", end - 1)) names.add(name.slice(0, end));
  }
  return names;
}

function scalar(data: Data): string | undefined {
  if (data instanceof Numeral) return data.text;
  return typeof data === "object" ? undefined : `${data}`;
}

/** Each variable that `data` gives under `name`. A null gives one with no value. */
function* flatten(name: string, data: Data, used: Set<string> | undefined): Generator<[string, string | undefined]> {
  if (!Array.isArray(data) && !(data instanceof Map)) return yield [name, scalar(data)];
  if (Array.isArray(data) && data.every((item) => item === null || scalar(item) !== undefined)) {
    yield [name, data.map(scalar).join("\n")];
  }
  for (const [key, item] of data.entries()) {
    if (!used || used.has(`${name}_${key}`)) yield* flatten(`${name}_${key}`, item, used);
  }
}

export function* assignments(context: Context): Generator<string> {
  const { variables, flavour, mentions } = context;
  if (variables.size === 0) return;
  const used = namesUsed(context);
  // `sh` is bash on many systems.
  const reserved = new Set(
    `${EVERY_SHELL} ${Object.hasOwn(RESERVED, flavour) ? RESERVED[flavour] : RESERVED.bash}`.split(" "),
  );
  for (const [key, data] of variables) {
    for (const [name, value] of flatten(key, data, used)) {
      if (!isIdentifier(name) || reserved.has(name)) continue;
      if (value === undefined) yield `unset ${name}`;
      else if (!value.includes("\0")) yield `${name}=${quoteWord(value)}`;
      else if (mentions(new RegExp(`\\$\\{?${name}\\b`))) {
        throw new TemplateError(`the variable ${name} holds a NUL byte, which a shell cannot hold`, {
          hint: "read it from TPL_DATA in a block, or use another language for the tags",
        });
      }
    }
  }
}
