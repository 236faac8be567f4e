import type { Place, Source } from "./source.ts";

/** A range of a source. */
export interface Span {
  source: Source;
  start: number;
  end: number;
}

export interface Text extends Place, Span {
  kind: "text";
}

/** A code tag, or a block in pp.awk's form. */
export interface Code extends Place {
  kind: "code";
  code: string;
  /** The line on which `code` starts. */
  codeLine: number;
  /** The line break after it is dropped, so it adds no line to the output. */
  joins: boolean;
}

export interface Value extends Place {
  kind: "value";
  code: string;
  raw: boolean;
  filters: Filter[];
}

export interface Filter {
  name: string;
  /** What later lines are indented by, if it indents. */
  blanks: string;
  /** For the value of an include that chooses: what it may be, and the files that those stand for. */
  choices?: string[];
  pattern?: string;
}

export interface Include extends Place {
  kind: "include";
  path: string;
  /** The file is text, whatever it holds. */
  verbatim: boolean;
  /** The blanks before it, if it stands alone on its line. */
  indent: Span | undefined;
}

/** A block. Its code starts on the line after its opener. */
export interface Block extends Place {
  kind: "block";
  code: string;
  /** The words of a named block's command. */
  command: string[] | undefined;
}

export interface Comment extends Place {
  kind: "comment";
}

export type Node = Text | Code | Value | Include | Block | Comment;
