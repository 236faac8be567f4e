/** What a language must provide for advice on mistakes. Each language has its rules in its `hints.ts`. */

import type { Template } from "../../load/template.ts";
import { withoutComments } from "../../syntax/comments.ts";
import type { Code, Value } from "../../syntax/nodes.ts";
import { warningAt } from "../../syntax/source.ts";
import type { TemplateWarning } from "../../system/warning.ts";

/** A run that wrote to standard error. */
export interface Complaint {
  template: Template;
  /** The template's code tags and value tags, in order. */
  tags: (Code | Value)[];
  /** The end of what the run wrote to standard error. */
  said: string;
  /** Whether the run ended with a status other than 0. */
  failed: boolean;
  /** Whether it failed with what reads like a syntax error. */
  isSyntaxError: boolean;
}

/** How a language opens and closes what spans tags. */
export interface Nesting {
  /** The code without its strings and comments. */
  bare(code: string): string;
  /** Each match is an opener or a closer. */
  tokens: RegExp;
  /** What closes `token`. A closer has nothing. */
  closerOf(token: string): string | undefined;
}

/** How to know a language's code in a template that forgot to name its interpreter. */
export interface Signature {
  name: string;
  interpreter: string;
  /** Each matches code that no shell would hold. Strings have been taken out of that code. */
  patterns: RegExp[];
}

export interface HintRules {
  signature?: Signature;
  nesting?: Nesting;
  /** Whether `<$` is ordinary code in this language. Otherwise, a tag that holds one was probably opened by mistake. */
  allowsOpener?: boolean;
  /** Advice on a message that has one likely cause. It goes before all other advice. */
  advise?(complaint: Complaint): TemplateWarning | undefined;
  /** Whether the messages are those that a code tag gives when it holds only `$name`. */
  rejectsLoneVariable?(complaint: Complaint): boolean;
  /** Whether the messages are about this file. The default is that they name it. */
  concerns?(complaint: Complaint, file: string): boolean;
  /** Advice on a syntax error that wins over the guess that the code is in another language. */
  adviseBeforeLanguage?(complaint: Complaint): TemplateWarning | undefined;
  /** Advice on a syntax error, for code that does not look like another language. */
  adviseOnSyntax?(complaint: Complaint): TemplateWarning | undefined;
}

/** A string on one line, as in `"a \" b"`. */
const STRING = /(["'`])(?:\\.|(?!\1).)*\1/g;

/** Puts a plain word in place of each string. */
export function withoutStrings(code: string): string {
  return code.replace(STRING, "q");
}

/** The nesting of a language that has only braces. `comment` starts a comment in it. */
export function nestingByBraces(comment: "#" | "//"): Nesting {
  return {
    bare: (code) => withoutStrings(withoutComments(code, comment)),
    tokens: /[{}]/g,
    closerOf: (token) => token === "{" ? "}" : undefined,
  };
}

/** A name and its keys, as in `shop.db["hosts"][0]`. It ends before a call: `.upper()`, `.each do`. */
const KEY_PATH = /(?<![\w.])[A-Za-z_]\w*(?:\.\w+\b(?!\(|\s+do\b|\s*\{)|\[[^[\]]*\])*/g;
const DOTTED_KEY = /\.(\w+)(?![^[]*\])/g;

/** For Python and Ruby. `message` matches their complaint that a map has no such attribute, and captures its name. */
export function dottedKeyAdvice({ tags, said, failed }: Complaint, message: RegExp): TemplateWarning | undefined {
  const key = failed ? message.exec(said)?.[1] : undefined;
  if (key === undefined) return undefined;
  const dotted = new RegExp(String.raw`\.${key}\b`);
  for (const tag of tags) {
    for (const [path] of tag.code.matchAll(KEY_PATH)) {
      const at = path.search(dotted);
      if (at < 0) continue;
      const fixed = path.slice(0, at) + path.slice(at).replace(DOTTED_KEY, '["$1"]');
      return warningAt(tag, "the keys of a map are not read with a dot", `write ${fixed}`);
    }
  }
  return undefined;
}
