/** The kind of a Python tag. */

import type { TagKind } from "../../load/alignment.ts";
import { skeletonOf } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";
import { isExpression, outsideBrackets } from "../codegen/statements.ts";
import { clauseOf, logicalLines } from "./logical_lines.ts";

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
