/** What is known about mistakes in JavaScript tags. */

import { type HintRules, unclosedBrace } from "../../advice/hint_rules.ts";

export const javascriptHints: HintRules = {
  signature: {
    name: "JavaScript",
    interpreter: "node",
    patterns: [
      /^\s*(?:const|let|var) [\w[{].* = /, // let [a, b] = pair
      /^\s*const \w/, // const total
      /^\s*(?:for|if|while) \((?!\().*\) \{\s*$/, // for (const item of items) {
      /=>/, // (item) => item.name
      /console\.log/,
    ],
  },
  findUnclosed: unclosedBrace,
};
