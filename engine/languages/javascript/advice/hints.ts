/** What is known about mistakes in JavaScript tags. */

import { TYPESCRIPT } from "../../../load/interpreters.ts";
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
  advise: (report) => awaitAdvice(report) ?? missingKeyAdvice(report),
};

/** In a function that is not async, `await` is only a name. */
function awaitAdvice({ tags, said }: RunReport): TemplateWarning | undefined {
  const line = /:(\d+): SyntaxError: (?:Unexpected (?:identifier|reserved)|missing \))/.exec(said)?.[1];
  const tag = tags.find((tag) => tag.line === Number(line) && /\bawait\b/.test(tag.code));
  const hint = "put async before the function, and await before each call of it";
  return tag && warningAt(tag, "this await may be in a function that is not async", hint);
}

function missingKeyAdvice({ plan, template, tags, said }: RunReport): TemplateWarning | undefined {
  const name = /ReferenceError: (\w+) is not defined/.exec(said)?.[1];
  if (name && name === template.each?.list[0]) {
    return warningAt(tags[0], `--each leaves the list ${name} out`, `load it again, as with --data all=${name}`);
  }
  // tpl's own runtime has given its advice with the error.
  if (plan.flavour === TYPESCRIPT) return undefined;
  const value = tags.find(({ kind, code }) =>
    kind === "value" &&
    allTokens(template.tokenize(code)).some(({ text }, at, all) => text === name && all[at + 1]?.text !== "(")
  );
  return value && warningAt(value, `the data has no ${name}`, `add that key, or give it with -D ${name}=VALUE`);
}
