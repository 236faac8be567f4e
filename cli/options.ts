/** The one table of options. The parser, `--help`, the completions and the manual page are all made from it. */

import { ESCAPES, SYNTAXES } from "../engine/settings.ts";

export interface Option {
  name: string;
  short?: string;
  /** What its value is called. Absent if it takes none. */
  value?: string;
  /** The values to offer: these words, or names of this kind. */
  offers?: readonly string[] | "file" | "folder" | "command";
  repeats?: boolean;
  help: string;
}

export const COMPLETED_SHELLS = ["bash", "zsh", "fish"] as const;

export const USAGE: readonly string[] = [
  "tpl [OPTION...] TEMPLATE [ARG...]",
  "tpl [OPTION...] --out-dir DIR SOURCE...",
];

export const OPTIONS: readonly Option[] = [
  { name: "shell", short: "s", value: "COMMAND", offers: "command", help: "interpreter of the tags; default /bin/sh" },
  { name: "syntax", value: "NAME", offers: SYNTAXES, help: "which marks are special" },
  { name: "escape", value: "NAME", offers: ESCAPES, help: "how values are escaped" },
  { name: "trim", help: "drop each line that holds only code tags" },
  { name: "strict", help: "stop at the first failure, unset variable or null" },
  { name: "define", short: "D", value: "NAME=VALUE", repeats: true, help: "set a variable, and export it" },
  { name: "data", value: "FILE", offers: "file", repeats: true, help: "set variables from a .json or .env file" },
  {
    name: "include-dir",
    short: "I",
    value: "DIR",
    offers: "folder",
    repeats: true,
    help: "look for includes here too",
  },
  { name: "allow-run", value: "A,B", offers: "command", repeats: true, help: "the only interpreters that may be used" },
  { name: "output", short: "o", value: "FILE", offers: "file", help: "write to FILE, whole or not at all" },
  { name: "out-dir", value: "DIR", offers: "folder", help: "render or copy each file of each SOURCE into DIR" },
  { name: "jobs", short: "j", value: "N", help: "files at once; default: the number of cores" },
  { name: "watch", help: "render again whatever a change affects" },
  { name: "check", help: "write nothing; show a diff and fail if stale" },
  { name: "emit", help: "print a stand-alone program; run nothing" },
  { name: "no-exec", short: "n", help: "check the syntax; run nothing" },
  { name: "timeout", value: "SECONDS", help: "end a template that takes longer" },
  { name: "completions", value: "SHELL", offers: COMPLETED_SHELLS, help: "print completions for a shell" },
  { name: "help", short: "h", help: "print a summary of the options" },
  { name: "version", short: "v", help: "print the version" },
];
