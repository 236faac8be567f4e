/** The names that Python has its own use for, and the kind of each tag. */

import { allTokens, skeletonOf } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";
import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/warnings.ts";
import type { TagKind } from "../../load/alignment.ts";
import { isExpression, outsideBrackets } from "../codegen/statements.ts";
import { clauseOf, logicalLines } from "./logical_lines.ts";

const BUILT_INS = wordSet(
  "abs all any ascii bin bool bytes callable chr compile complex copyright credits dict dir enumerate eval exec exit",
  "filter float format globals hash help hex id input int iter len license list locals map max min next object oct",
  "open ord pow print property quit range repr reversed round set slice sorted str sum super tuple type vars zip",
);
const DICT_METHODS = wordSet("clear copy get items keys pop update values");

export const PYTHON_NAMES: OwnNames = {
  title: "Python",
  kept: wordSet(
    "False None True __debug__ __builtins__",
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

const DEFINES = /^(?:async\s+)?(?:def|class)\b|^@/;
const DECLARES = /^(?:import|from|global|nonlocal|del|assert|pass|break|continue|return|raise)\b/;

export function pythonTagKind(code: string): TagKind {
  const lines = logicalLines(code);
  if (lines.length === 0) return "silent";
  if (clauseOf(lines[0])?.continues) return "branch";
  const closes = lines.some(({ bare, indent }) => bare === "end" && indent === "");
  if (closes || lines.at(-1)!.bare.endsWith(":")) return "edge";

  /** The indentation of the definition that the line is in. */
  let defining: string | undefined;
  for (const line of lines) {
    if (defining !== undefined && line.indent.length > defining.length) continue;
    defining = DEFINES.test(line.bare) ? line.indent : undefined;
    if (defining !== undefined) continue;
    const body = line.bare.slice(clauseOf(line)?.header.length);
    const statements = outsideBrackets(skeletonOf(tokenize(body)))?.split(";") ?? [];
    if (statements.some((statement) => isExpression(statement, DECLARES))) return "text";
  }
  return "silent";
}
