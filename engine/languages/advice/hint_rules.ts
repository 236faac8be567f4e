/** What a language must provide for advice on mistakes. Each language has its rules in its `hints.ts`. */

import type { Template } from "../../load/template.ts";
import { expand } from "../../load/expand.ts";
import type { Code, Value } from "../../syntax/nodes.ts";
import { type Place, warningAt } from "../../syntax/source.ts";
import { skeletonOf } from "../../syntax/tokens.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import type { Plan } from "../language.ts";

/** A run that wrote to standard error. */
export interface RunReport {
  plan: Plan;
  template: Template;
  /** The template's code tags and value tags, in order. */
  tags: (Code | Value)[];
  /** The end of what the run wrote to standard error. */
  said: string;
  /** Whether the run ended with a status other than 0. */
  failed: boolean;
  /** Whether it failed with what reads like a syntax error. */
  isSyntaxError: boolean;
  /** The first variable that a shell has found unset. */
  unsetName: string | undefined;
}

/** A construct that spans tags. */
export interface Opened {
  place: Place;
  opener: string;
  closer: string;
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
  /** The innermost construct that is still open at the end, or when an outer one closes. */
  findUnclosed?(template: Template): Opened | undefined;
  /** Whether `<$` is ordinary code in this language. Otherwise, a tag that holds one was probably opened by mistake. */
  allowsOpener?: boolean;
  /** Advice on a message that has one likely cause. It goes before all other advice. */
  advise?(report: RunReport): TemplateWarning | undefined;
  /** Whether the messages are those that a code tag gives when it holds only `$name`. */
  rejectsLoneVariable?(report: RunReport): boolean;
  /** Whether the messages are about this file. The default is that they name it. */
  concerns?(report: RunReport, file: string): boolean;
  /** Advice on a syntax error that wins over the guess that the code is in another language. */
  adviseBeforeLanguage?(report: RunReport): TemplateWarning | undefined;
  /** Advice on a syntax error, for code that does not look like another language. */
  adviseOnSyntax?(report: RunReport): TemplateWarning | undefined;
}

/** `marksIn` gives the openers and closers in a tag's skeleton. A `{` is closed by `}`, and any other opener by `end`. */
export function unclosedBy(marksIn: (skeleton: string) => string[] | null): HintRules["findUnclosed"] {
  return (template) => {
    const open: Opened[] = [];
    for (const place of expand(template)) {
      if (place.kind !== "code") continue;
      for (const mark of marksIn(skeletonOf(template.tokenize(place.code))) ?? []) {
        if (mark !== "}" && mark !== "end") open.push({ place, opener: mark, closer: mark === "{" ? "}" : "end" });
        else if (open.at(-1)?.closer === mark) open.pop();
        else return open.some(({ closer }) => closer === mark) ? open.at(-1) : undefined;
      }
    }
    return open.at(-1);
  };
}

export const unclosedBrace: HintRules["findUnclosed"] = unclosedBy((skeleton) => skeleton.match(/[{}]/g));

/** A name and its keys, as in `shop.db["hosts"][0]`. It ends before a call: `.upper()`, `.each do`. */
const KEY_PATH = /(?<![\w.])[A-Za-z_]\w*(?:\.\w+\b(?!\(|\s+do\b|\s*\{)|\[[^[\]]*\])*/g;
const DOTTED_KEY = /\.(\w+)(?![^[]*\])/g;

/** For Python and Ruby. `message` matches their complaint that a map has no such attribute, and captures its name. */
export function dottedKeyAdvice({ tags, said, failed }: RunReport, message: RegExp): TemplateWarning | undefined {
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
