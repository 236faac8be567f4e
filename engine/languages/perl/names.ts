/** The names that Perl has its own use for. Its functions and keywords have no sigil, and so clash with no data. */

import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/warnings.ts";

const VARIABLES = wordSet("_ ARGV ARGVOUT ENV INC ISA SIG STDIN STDOUT STDERR");

export const PERL_NAMES: OwnNames = {
  title: "Perl",
  hasBareCalls: true,
  kept: VARIABLES,
  builtIns: new Set(),
  mapMethods: new Set(),
  member: (owner, key) => `$${owner}{${key}}`,
};
