/** The kind of a Perl tag. */

import type { TagKind } from "../../load/alignment.ts";
import { skeletonOf } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";
import { type BraceGrammar, kindInBraces } from "../codegen/statements.ts";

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
