/** The names that Perl has its own use for, and the kind of each tag. */

import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/warnings.ts";
import type { TagKind } from "../../load/alignment.ts";
import { skeletonOf } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";
import { type BraceGrammar, kindInBraces } from "../codegen/statements.ts";

export const PERL_NAMES: OwnNames = {
  title: "Perl",
  hasBareCalls: true,
  // Its functions and keywords have no sigil, and so clash with no data.
  kept: wordSet("_ ARGV ARGVOUT ENV INC ISA SIG STDIN STDOUT STDERR"),
  builtIns: new Set(),
  mapMethods: new Set(),
  member: (owner, key) => `$${owner}{${key}}`,
};

const GRAMMAR: BraceGrammar = {
  branch: /^[\s}]*(?:else|elsif|continue|catch|finally)\b/,
  head: /(?:if|elsif|unless|while|until|for|foreach)\b[^(;]*\(\s*\)|(?:else|continue)\b|[A-Z_]+:(?!:)/y,
  definition: /(?:sub|package|BEGIN|END)\b[^{;]*\{\s*\}/y,
  statement: /[^;]+/y,
  declares: /^(?:my|our|local|state|use|no|require|package|next|last|redo|return|die|push|unshift|delete|chomp)\b/,
};

export function perlTagKind(code: string): TagKind {
  return kindInBraces(skeletonOf(tokenize(code)), GRAMMAR);
}
