/** Finds tags and reads them. */

import type { TagKind, TagRules } from "./dialects.ts";
import { isBlank } from "./lines.ts";
import { LF, type Source } from "./source.ts";

export interface Tag {
  kind: TagKind;
  /** What stands between the marks, with escaped closers restored. */
  body: string;
  /** The offset after the closer. */
  end: number;
  /** The closer asks to drop the next line break. */
  joins: boolean;
}

/** The offset of the next opener, or the size of the file. An opener with nothing after it is text. */
export function findOpener(source: Source, rules: TagRules, from: number): number {
  // The sigil is much rarer in text than `<`.
  const sigil = rules.sigil.charCodeAt(0);
  for (let at = source.indexOf(sigil, from + 1); at < source.size - 1; at = source.indexOf(sigil, at + 1)) {
    if (source.has("<", at - 1)) return at - 1;
  }
  return source.size;
}

/** Whether an opener that is not escaped stands at `offset`. */
export function opensTag(source: Source, rules: TagRules, offset: number): boolean {
  return source.has(`<${rules.sigil}`, offset) && !source.has(rules.escape, offset + 2);
}

/** Reads the tag that opens at `start`. Gives nothing if it never closes. */
export function readTag(source: Source, rules: TagRules, start: number): Tag | undefined {
  const [mark, kind] = rules.kinds.find(([mark]) => source.has(mark, start + 2)) ?? ["", "code"];
  const from = start + 2 + mark.length;
  const closer = findCloser(source, rules, from);
  if (closer === source.size && !rules.openEnded) return undefined;

  const before = source.at(closer - 2);
  const joins = rules.joiner !== undefined && closer > from && source.has(rules.joiner, closer - 1) &&
    (!rules.spacedJoiner || isBlank(before) || before === LF);
  const literal = `${rules.sigil}>`;
  const body = source.text(from, joins ? closer - 1 : closer).split(rules.escape + literal).join(literal);
  return { kind, body, end: Math.min(source.size, closer + 2), joins };
}

function findCloser(source: Source, rules: TagRules, from: number): number {
  const sigil = rules.sigil.charCodeAt(0);
  let at = source.indexOf(sigil, from);
  while (at < source.size && !(source.has(">", at + 1) && (at === from || !source.has(rules.escape, at - 1)))) {
    at = source.indexOf(sigil, at + 1);
  }
  return at;
}
