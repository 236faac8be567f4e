import type { Syntax } from "./settings.ts";
import { encode } from "../system/text.ts";

export type TagType = "code" | "value" | "raw" | "include" | "verbatim" | "comment";

/** An opener or a closer. */
export interface Mark {
  text: string;
  /** Its UTF-8, as one character for each byte. */
  bytes: string;
}

export function markOf(text: string): Mark {
  return { text, bytes: /^[ -~]*$/.test(text) ? text : String.fromCharCode(...encode(text)) };
}

/** How tags are written. */
export interface TagRules {
  open: Mark;
  close: Mark;
  /** After an opener, this makes it text. Before a closer, it makes that code. */
  escape: string;
  /** What may follow an opener, longest first. With none of them, the tag is code. */
  kinds: readonly (readonly [string, TagType])[];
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
  /** It has filters, `each`, text blocks and includes by pattern. */
  extended?: boolean;
}

export const DIALECTS: Record<Syntax, Dialect> = {
  tpl: {
    tags: {
      open: markOf("<$"),
      close: markOf("$>"),
      escape: "-",
      kinds: [["==", "raw"], ["=", "value"], ["+=", "verbatim"], ["+", "include"]],
      joiner: "\\",
      spacedJoiner: true,
    },
    markers: "exact",
    cleans: true,
    extended: true,
  },
  shellcat: { tags: { open: markOf("<$"), close: markOf("$>"), escape: "-", kinds: [], openEnded: true } },
  tmplt: { markers: "loose", cleans: true },
  esh: {
    tags: {
      open: markOf("<%"),
      close: markOf("%>"),
      escape: "%",
      kinds: [["=", "value"], ["+", "include"], ["#", "comment"]],
      joiner: "-",
      emptyValues: true,
    },
    inlineIncludes: true,
  },
};
