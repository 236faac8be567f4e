import type { Syntax } from "../settings.ts";

export type TagKind = "code" | "value" | "raw" | "include" | "comment";

/** How tags are written. With the sigil `$`, they open with `<$` and close with `$>`. */
export interface TagRules {
  sigil: string;
  /** After an opener, this makes it text. Before a closer, it makes that code. */
  escape: string;
  /** What may follow an opener, longest first. With none of them, the tag is code. */
  kinds: readonly (readonly [string, TagKind])[];
  /** Before a closer, this drops the next line break. */
  joiner?: string;
  /** The joiner counts only after a blank, and blanks may stand between the closer and the break. */
  spacedJoiner?: boolean;
  /** The end of the file closes a tag. */
  openEnded?: boolean;
  /** A value tag may be empty. */
  emptyValues?: boolean;
}

/** What is special under one syntax. */
export interface Dialect {
  tags?: TagRules;
  /** Whether only blanks may follow a block's marker, or anything. Absent where there are no blocks. */
  markers?: "exact" | "loose";
  /** A BOM, UTF-16 and CRLF in code are read as a clean file would be. */
  cleans?: boolean;
  /** An include is put in place less its last line break, even where it stands alone on its line. */
  inlineIncludes?: boolean;
}

export const DIALECTS: Record<Syntax, Dialect> = {
  tpl: {
    tags: {
      sigil: "$",
      escape: "-",
      kinds: [["==", "raw"], ["=", "value"], ["+", "include"]],
      joiner: "\\",
      spacedJoiner: true,
    },
    markers: "exact",
    cleans: true,
  },
  shellcat: { tags: { sigil: "$", escape: "-", kinds: [], openEnded: true } },
  tmplt: { markers: "loose", cleans: true },
  esh: {
    tags: {
      sigil: "%",
      escape: "%",
      kinds: [["=", "value"], ["+", "include"], ["#", "comment"]],
      joiner: "-",
      emptyValues: true,
    },
    inlineIncludes: true,
  },
};
