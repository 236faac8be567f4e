/** What the programs of all languages have in common. The run-time files know these names of files too. */

import type { Block } from "../syntax/nodes.ts";
import type { Place } from "../syntax/source.ts";

/** The file of variables that `TPL_DATA` names. */
export const DATA_FILE = ".data.json";
/** The file that `TPL_DEPS` names. */
export const DEPS_FILE = ".deps";
/** A program appends `STATUS FILE:LINE` to this file for each failure that must outlast a subshell or an early exit. */
export const FAILURES_FILE = "failures";
/** A region's program appends such a line to this file for each shell tag that ends with a status other than 0. */
export const STATUSES_FILE = "statuses";
/** A program appends `FILE:LINE`, a reason and a hint to this file for each warning, with tabs between them. */
export const WARNINGS_FILE = "warnings";

/** A run-time file in its named parts. */
export type Sections = readonly (readonly [name: string, code: string])[];

/** `file:line`, for a message. */
export function whereIs({ source, line }: Place): string {
  return `${source.name}:${line}`;
}

/** A failed block's message, less its status. */
export function blockFailure(node: Block): string {
  return `the ${node.command ? `${node.command[0]} ` : ""}block failed with status`;
}

/** The code of the wanted sections, in the file's order, with the program's own prefix for each `_tpl_`. */
export function codeOf(sections: Sections, wanted: Record<string, boolean>, prefix: string): string {
  return sections.filter(([name]) => wanted[name]).map(([, code]) => code).join("\n").replaceAll("_tpl_", prefix);
}
