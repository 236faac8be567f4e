/** What the programs of all languages have in common. */

import { type Data, literal, type Notation } from "../data/value.ts";
import { blocksOf } from "../load/template.ts";
import type { Block } from "../syntax/nodes.ts";
import type { Place } from "../syntax/source.ts";
import type { BlockCall, Context } from "./language.ts";

/** The file of variables that `TPL_DATA` names. */
export const DATA_FILE = "data.json";
/** A program appends `STATUS FILE:LINE` to this file for each failure that must outlast a subshell or an early exit. */
export const FAILURES_FILE = "failures";

/** `file:line`, for a message. */
export function whereIs({ source, line }: Place): string {
  return `${source.name}:${line}`;
}

/** A failed block's message, less its status. */
export function blockFailure(node: Block): string {
  return `the ${node.command ? `${node.command[0]} ` : ""}block failed with status`;
}

/** A language's fixed code, with the program's own prefix for each `_tpl_`. */
export function ownCode(context: Context, code: string): string {
  return code.trim().replaceAll("_tpl_", context.prefix);
}

/** What a prologue needs to know, as data that any language can write as a literal. */
export function setupOf({ template, folder, files, exports, defaults }: Context): Data {
  return new Map<string, Data>(Object.entries({
    folder,
    files,
    exports,
    defaults,
    strict: template.strict,
    blocks: blocksOf(template).length > 0,
    template: folder && template.source.name,
  }));
}

/** The arguments of a prologue's function that runs a block: where, message, file, words, and whether it takes arguments. */
export function blockArguments(node: Block, { file, command }: BlockCall, notation: Notation): string {
  return literal([whereIs(node), blockFailure(node), file, command!.words, command!.takesArgs], notation).slice(1, -1);
}
