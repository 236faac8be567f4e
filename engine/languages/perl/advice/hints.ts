/** What is known about mistakes in Perl tags. */

import { type HintRules, unclosedBrace } from "../../advice/hint_rules.ts";

export const perlHints: HintRules = {
  signature: {
    name: "Perl",
    interpreter: "perl",
    patterns: [
      /^\s*my [$@%]/, // my $total
      /^\s*for(?:each)? (?:my )?\$/, // for my $item (@items) {
      /^\s*use strict/,
      /^\s*sub \w+ \{/, // sub greet {
      /^\s*(?:if|unless) \(\$.*\) \{\s*$/, // if ($debug) {
    ],
  },
  findUnclosed: unclosedBrace,
};
