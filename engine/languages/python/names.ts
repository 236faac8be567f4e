/** The names that Python has its own use for. */

import { withInterpolations } from "../../syntax/literals.ts";
import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/own_names.ts";

const CONSTANTS = "False None True __debug__ __builtins__";
const BUILT_INS = wordSet(
  "abs all any ascii bin bool bytes callable chr compile complex copyright credits dict dir enumerate eval exec exit",
  "filter float format globals hash help hex id input int iter len license list locals map max min next object oct",
  "open ord pow print property quit range repr reversed round set slice sorted str sum super tuple type vars zip",
);
const DICT_METHODS = wordSet("clear copy get items keys pop update values");

export const PYTHON_NAMES: OwnNames = {
  language: "python",
  title: "Python",
  kept: wordSet(
    CONSTANTS,
    "and as assert async await break class continue def del elif else except finally for from global if import in is",
    "lambda nonlocal not or pass raise return try while with yield",
  ),
  constants: wordSet(CONSTANTS),
  builtIns: BUILT_INS,
  mapMethods: DICT_METHODS,
  failsOnBuiltIns: true,
  member: (owner, key) => `${owner}["${key}"]`,
};

/** A name or an attribute that is not called, and is no keyword argument: `id` or `.items`. */
const UNCALLED = /(\.\s*)?(?<!\w)([a-z]+)\b(?!\s*(?:[(.]|=(?!=)))/g;

/** The built-ins that a value may write in place of data. The run-time code looks whether it really has. */
export function builtInsNamedBy(code: string): string[] {
  const names = new Set<string>();
  for (const [, dot, name] of withInterpolations(code, "python").matchAll(UNCALLED)) {
    if (dot && DICT_METHODS.has(name)) names.add(`.${name}`);
    if (!dot && BUILT_INS.has(name)) names.add(name);
  }
  return [...names];
}
