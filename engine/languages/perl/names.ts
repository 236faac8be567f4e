/** The names that Perl has its own use for. Its functions and keywords have no sigil, and so clash with no data. */

import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/own_names.ts";

const VARIABLES = wordSet("_ ARGV ARGVOUT ENV INC ISA SIG STDIN STDOUT STDERR");

export const PERL_NAMES: OwnNames = {
  language: "perl",
  title: "Perl",
  kept: VARIABLES,
  constants: VARIABLES,
  builtIns: new Set(),
  mapMethods: new Set(),
  member: (owner, key) => `$${owner}{${key}}`,
};
