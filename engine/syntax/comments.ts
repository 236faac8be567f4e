/** The comments in a tag's code. What a template writes must not depend on them. */

/** The languages that tags can be in. */
export type LanguageName = "shell" | "python" | "ruby" | "perl" | "javascript";

/** What starts a comment in the tags' language. */
export type CommentSign = "#" | "//";

const STRING = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`;
const PATTERNS: Record<CommentSign, RegExp> = {
  "#": new RegExp(String.raw`(${STRING}|\\.)|(?<![^\s;])#(?!\{)[^\n]*`, "g"),
  "//": new RegExp(String.raw`(${STRING}|\\.|${"`"}(?:\\[^]|[^\\${"`"}])*${"`"})|//[^\n]*|/\*[^]*?\*/`, "g"),
};

export function withoutComments(code: string, sign: CommentSign): string {
  return code.includes(sign[0]) ? code.replace(PATTERNS[sign], (_, kept = "") => kept) : code;
}
