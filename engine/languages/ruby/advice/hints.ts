/** What is known about mistakes in Ruby tags. */

import { dottedKeyAdvice, type HintRules, unclosedBy } from "../../advice/hint_rules.ts";

/** A loop whose `do` opens nothing more, as in `while more do`. */
const LOOP_WITH_DO = /\b((?:while|until|for)\b.*)\bdo\b/g;
/** What stands before a keyword that opens something: it does in `x = if a`, and does not in `b if a`. */
const STATEMENT_START = /(?<=(?:^|[\n;=(])\s{0,80})/;
const KEYWORD = /(?:if|unless|while|until|for|case|begin|def|class|module)\b/;
/** `do` and `end`, but not `range.end` or `:do`. */
const BLOCK_WORD = /(?<![.:])\b(?:do|end)\b/;
const MARK = new RegExp(`${STATEMENT_START.source}${KEYWORD.source}|${BLOCK_WORD.source}|[{}]`, "g");
/** Before version 3.3, Ruby shows the hash itself. */
const NO_METHOD = /undefined method [`'](\w+)' for (?:an instance of Hash|\{|#<Hash)/;

export const rubyHints: HintRules = {
  signature: {
    name: "Ruby",
    interpreter: "ruby",
    patterns: [
      /\bdo \|[\w, ]+\|/, // do |key, value|
      /\.(?:each|times)\b/, // 3.times
      /^\s*(?:puts|elsif|unless) /, // puts name
      /^\s*end\s*$/,
    ],
  },
  advise: (report) => dottedKeyAdvice(report, NO_METHOD),
  findUnclosed: unclosedBy((skeleton) => skeleton.replace(LOOP_WITH_DO, "$1").match(MARK)),
};
