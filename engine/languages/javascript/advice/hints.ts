/** What is known about mistakes in JavaScript tags. */

import { warningAt } from "../../../syntax/source.ts";
import { allTokens } from "../../../syntax/tokens.ts";
import type { TemplateWarning } from "../../../system/warning.ts";
import { type HintRules, type RunReport, unclosedBrace } from "../../advice/hint_rules.ts";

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
  advise: missingKeyAdvice,
};

function missingKeyAdvice({ template, tags, said }: RunReport): TemplateWarning | undefined {
  // tpl's own runtime has given its advice with the error.
  if (said.includes("write vars.")) return undefined;
  const name = /ReferenceError: (\w+) is not defined/.exec(said)?.[1];
  const value = tags.find(({ kind, code }) =>
    kind === "value" &&
    allTokens(template.tokenize(code)).some(({ text }, at, all) => text === name && all[at + 1]?.text !== "(")
  );
  return value && warningAt(value, `the data has no ${name}`, `add that key, or give it with -D ${name}=VALUE`);
}
