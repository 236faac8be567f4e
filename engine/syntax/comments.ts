/** The comments in a tag's code. What a template writes must not depend on them. */

import { stretchesOf } from "./shell_parts.ts";

/** What starts a comment in the tags' language. A shell has its own rules, as `${line%% #*}` holds no comment. */
export type CommentSign = "#" | "//" | "shell #";

const STRING = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`;
const PATTERNS: Record<"#" | "//", RegExp> = {
  "#": new RegExp(String.raw`(${STRING}|\\.)|(?<![^\s;])#(?!\{)[^\n]*`, "g"),
  "//": new RegExp(String.raw`(${STRING}|\\.|${"`"}(?:\\[^]|[^\\${"`"}])*${"`"})|//[^\n]*|/\*[^]*?\*/`, "g"),
};

export function withoutComments(code: string, sign: CommentSign): string {
  if (sign === "shell #") return withoutShellComments(code);
  return code.includes(sign[0]) ? code.replace(PATTERNS[sign], (_, kept = "") => kept) : code;
}

function withoutShellComments(code: string): string {
  if (!code.includes("#")) return code;
  const kept = stretchesOf(code).filter(({ kind }) => kind !== "comment");
  return Array.from(kept, ({ start, end }) => code.slice(start, end)).join("");
}
