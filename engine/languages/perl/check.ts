/** `perl -c` runs BEGIN blocks and the arguments of `use`, even in code that stands inside a string. */

import { withEdits } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";

/** `use` or `no`, but not `$use` or `because`. */
const USE_WORD = /(?<![\w$@%&])(?:use|no)(?=[\s#])/g;
/** `use Module ARGUMENTS` */
const USE = new RegExp(String.raw`${USE_WORD.source}\s+[\w:.]+([^;]*)`, "g");
const LITERALS = /qw\s*(?:\([^)]*\)|\[[^\]]*\]|\{[^}]*\}|\/[^/]*\/)|'[^']*'|"[^"$@]*"|-?\w+\s*=>|[\d\s.,(){}[\]]/g;

/**
 * Only Perl can read all of Perl. So the tokens serve to take `use` out of comments and strings, and what is left is
 * then searched whole. So a wrong token may make the check fail or be left out, but it hides no statement.
 */
export function disarm(code: string): string | undefined {
  const edits = tokenize(code).flatMap(({ kind, text, start, end }) => {
    if (kind === "comment") return { start, end, text: text.replace(/[^\n]/g, "") };
    const isText = kind === "string" || kind === "heredoc";
    return isText ? { start, end, text: text.replace(USE_WORD, (word) => word.toUpperCase()) } : [];
  });
  const bare = withEdits(code, edits);
  for (const [, list] of bare.matchAll(USE)) if (list.replace(LITERALS, "") !== "") return undefined;
  // INIT blocks are only compiled.
  return bare.replace(/\b(?:BEGIN|UNITCHECK|CHECK)\b/g, "INIT");
}
