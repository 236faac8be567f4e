/** The names that Python has its own use for. */

import { allTokens } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";
import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/warnings.ts";

const CONSTANTS = "False None True __debug__ __builtins__";
const BUILT_INS = wordSet(
  "abs all any ascii bin bool bytes callable chr compile complex copyright credits dict dir enumerate eval exec exit",
  "filter float format globals hash help hex id input int iter len license list locals map max min next object oct",
  "open ord pow print property quit range repr reversed round set slice sorted str sum super tuple type vars zip",
);
const DICT_METHODS = wordSet("clear copy get items keys pop update values");

export const PYTHON_NAMES: OwnNames = {
  title: "Python",
  kept: wordSet(
    CONSTANTS,
    "and as assert async await break class continue def del elif else except finally for from global if import in is",
    "lambda nonlocal not or pass raise return try while with yield",
  ),
  builtIns: BUILT_INS,
  mapMethods: DICT_METHODS,
  failsOnBuiltIns: true,
  member: (owner, key) => `${owner}["${key}"]`,
};

/** The built-ins that a value may write in place of data. The run-time code looks whether it really has. */
export function builtInsNamedBy(code: string): string[] {
  // Not one that is called, has an attribute, or is a keyword argument.
  const uncalled = allTokens(tokenize(code)).filter((_, index, all) =>
    !/^(?:[(.]|=$)/.test(all[index + 1]?.text ?? "")
  );
  const names = uncalled.map(({ text }) => text.replace(/^\.\s*/, "."));
  return [...new Set(names.filter((name) => name[0] === "." ? DICT_METHODS.has(name.slice(1)) : BUILT_INS.has(name)))];
}
