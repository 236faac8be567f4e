/** The one table of options. The parser, `--help`, the completions and the manual are all made from it. */

import { ESCAPES, MARKDOWNS, nearest, SYNTAXES, usageError, YAML_VERSIONS } from "../engine/api.ts";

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
  "tpl [OPTION...] -i FILE...",
];

const FILE = { offers: "file", repeats: true } as const;

export const GROUPS: Readonly<Record<string, readonly Option[]>> = {
  Template: [
    {
      name: "shell",
      short: "s",
      value: "COMMAND",
      offers: "command",
      help: "interpreter of the tags; default /bin/sh",
    },
    { name: "strict", help: "stop at the first failure, unset variable or null" },
    { name: "trim", help: "drop each line that holds only code tags" },
    { name: "escape", value: "NAME", offers: ESCAPES, help: "how values are escaped" },
    { name: "tags", value: "'OPEN CLOSE'", help: "other delimiters for tags, as in '{{ }}'" },
    { name: "syntax", value: "NAME", offers: SYNTAXES, help: "whose templates to read" },
    { name: "include-dir", short: "I", value: "DIR", ...FILE, offers: "folder", help: "look for includes here too" },
    { name: "cgi", help: "read a request, and answer it whole or not at all" },
  ],
  Data: [
    { name: "data", value: "[NAME=]PATH", ...FILE, help: "load json, yaml, toml, csv, md, env, or a folder" },
    { name: "merge", value: "[NAME=]PATH", ...FILE, help: "the same, but merge maps at every depth" },
    { name: "derive", value: "[NAME=]TEMPLATE", ...FILE, help: "render TEMPLATE, and load its output as data" },
    { name: "set", value: "A.B=VALUE", repeats: true, help: "set one place in the data" },
    { name: "define", short: "D", value: "NAME=VALUE", repeats: true, help: "set a variable, and export it" },
    { name: "schema", value: "[NAME=]FILE", ...FILE, help: "check the data against a JSON Schema" },
    { name: "yaml", value: "VERSION", offers: YAML_VERSIONS, help: "1.1 reads YAML as Helm and Ansible do" },
    { name: "data-encoding", value: "NAME", help: "for data files that are not UTF-8" },
    { name: "markdown", value: "NAME", offers: MARKDOWNS, help: "the kind of Markdown" },
  ],
  Output: [
    { name: "output", short: "o", value: "FILE", offers: "file", help: "write to FILE, atomically" },
    { name: "each", value: "[KEY,]ITEM=NAME", help: "once for each item of a list or a map" },
    { name: "out-dir", value: "DIR", offers: "folder", help: "render or copy each file of each SOURCE into DIR" },
    { name: "exclude", value: "GLOB", repeats: true, help: "skip the files of a SOURCE that match" },
    { name: "keep", value: "GLOB", repeats: true, help: "build matching files that would be skipped" },
    { name: "in-place", short: "i", help: "render the regions of each FILE, in place" },
    { name: "omit-empty", help: "do not write an output that is only whitespace" },
    { name: "prune", value: "LIST", offers: "file", help: "remove stale outputs, which tpl tracks in LIST" },
    { name: "mode", value: "MODE", help: "outputs' mode: octal, or source for the template's" },
    { name: "depfile", value: "FILE", offers: "file", help: "list what -o depends on, for Make and Ninja" },
  ],
  Running: [
    { name: "check", help: "write nothing; fail with a diff if out of date" },
    { name: "watch", help: "render again whatever a change affects" },
    { name: "serve", value: "[HOST:]PORT", help: "serve the folder of --out-dir over HTTP" },
    { name: "emit", help: "write a stand-alone program; run nothing" },
    { name: "no-exec", short: "n", help: "check the syntax; run nothing" },
    { name: "jobs", short: "j", value: "N", help: "outputs at once; default: the number of cores" },
    { name: "timeout", value: "SECONDS", help: "end a template that takes longer" },
    { name: "quiet", short: "q", help: "hide tpl's own warnings" },
    { name: "allow-run", value: "A,B", ...FILE, offers: "command", help: "the only interpreters that may be used" },
  ],
  About: [
    { name: "help", short: "h", help: "print a summary of the options" },
    { name: "version", short: "v", help: "print the version" },
    { name: "completions", value: "SHELL", offers: COMPLETED_SHELLS, help: "print completions" },
  ],
};

export const OPTIONS: readonly Option[] = Object.values(GROUPS).flat();

/** The ways to write an option: `-o` and `--output`. */
export function spellingsOf({ name, short }: Option): string[] {
  return short ? [`-${short}`, `--${name}`] : [`--${name}`];
}

/** Throws if there is no such option. */
export function optionSpelt(spelling: string): Option {
  const option = OPTIONS.find((option) => spellingsOf(option).includes(spelling));
  if (option) return option;
  const near = spelling.length > 3 ? nearest(spelling.slice(2), OPTIONS.map(({ name }) => name)) : undefined;
  throw usageError(`unknown option ${spelling}`, near ? `did you mean --${near}?` : "tpl --help lists the options");
}

/** Throws unless the option has been given a value just where it takes one. */
export function valueFor(option: Option, spelling: string, given: string | undefined): string {
  if (!option.value && given !== undefined) throw usageError(`${spelling} takes no value`);
  if (option.value && given === undefined) throw usageError(`${spelling} needs a value: ${option.value}`);
  return given ?? "";
}

/** In `--prune --check`, the list has been forgotten. To take `--check` for it would write what was only to be checked. */
export function refuseOptionAsValue({ name, value }: Option, spelling: string, word: string | undefined): void {
  if (!OPTIONS.some((option) => word?.split("=")[0] === `--${option.name}`)) return;
  throw usageError(`${spelling} needs a value: ${value}`, `if ${word} is the value, write --${name}=${word}`);
}
