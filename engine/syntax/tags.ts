/** Finds tags and reads them. */

import type { TemplateError } from "../system/error.ts";
import type { TagRules, TagType } from "./dialects.ts";
import { errorAt, isBlank, LF, type Place, type Source } from "./source.ts";

/** The start of a tag with tpl's own marks: `<$ `, `<$=` or `<$+`. */
export const OPENER = /<\$[=+\s]/;

export interface Tag {
  kind: TagType;
  /** What stands between the marks, with escaped closers restored. */
  body: string;
  /** The offset after the closer. */
  end: number;
  /** The closer asks to drop the next line break. */
  joins: boolean;
}

/** The offset of the next opener, or the size of the file. An opener with nothing after it is text. */
export function findOpener(source: Source, { open }: TagRules, from: number): number {
  // Its last byte is looked for, since `$` is much rarer in text than `<`.
  const last = open.bytes.length - 1;
  const byte = open.bytes.charCodeAt(last);
  for (let at = source.indexOf(byte, from + last); at < source.size - 1; at = source.indexOf(byte, at + 1)) {
    if (source.has(open.bytes, at - last)) return at - last;
  }
  return source.size;
}

/** Whether an opener that is not escaped stands at `offset`. */
export function opensTag(source: Source, { open, escape }: TagRules, offset: number): boolean {
  return source.has(open.bytes, offset) && !source.has(escape, offset + open.bytes.length);
}

/** Reads the tag that opens at `start`. Gives nothing if it never closes. */
export function readTag(source: Source, rules: TagRules, start: number): Tag | undefined {
  const inside = start + rules.open.bytes.length;
  const [mark, kind] = rules.kinds.find(([mark]) => source.has(mark, inside)) ?? ["", "code"];
  const from = inside + mark.length;
  const closer = findCloser(source, rules, from);
  if (closer === source.size && !rules.openEnded) return undefined;

  const before = source.at(closer - 2);
  const joins = rules.joiner !== undefined && closer > from && source.has(rules.joiner, closer - 1) &&
    (!rules.spacedJoiner || isBlank(before) || before === LF);
  const { text, bytes } = rules.close;
  const body = source.text(from, joins ? closer - 1 : closer).split(rules.escape + text).join(text);
  return { kind, body, end: Math.min(source.size, closer + bytes.length), joins };
}

function findCloser(source: Source, { close, escape }: TagRules, from: number): number {
  const byte = close.bytes.charCodeAt(0);
  for (let at = source.indexOf(byte, from); at < source.size; at = source.indexOf(byte, at + 1)) {
    if (!source.has(close.bytes, at)) continue;
    if (at === from || !source.has(escape, at - 1)) return at;
    at += close.bytes.length - 1;
  }
  return source.size;
}

/**
 * A tag that lacks its closer runs on to the closer of the next tag. This gives the offsets in a body where that next
 * tag may open: each opener that has something before it and after it, and that no escaped closer answers.
 */
export function laterOpeners(body: string, { open, close }: TagRules): number[] {
  const offsets: number[] = [];
  const first = body.length - body.trimStart().length;
  const end = body.trimEnd().length - open.text.length;
  const from = Math.max(first, body.lastIndexOf(close.text)) + 1;
  for (let at = body.indexOf(open.text, from); at >= 0 && at < end; at = body.indexOf(open.text, at + 1)) {
    offsets.push(at);
  }
  return offsets;
}

export function stillOpenError(place: Place, body: string, rules: TagRules): TemplateError {
  const { open, close, escape } = rules;
  const hint = trimMarkHint(body, rules) ??
    `close it with ${close.text}; or, if the ${open.text} that starts it is text, write ${open.text}${escape}`;
  return errorAt(place, "this tag is still open where another opens", { hint });
}

/** In Jinja and Helm, `-}}` drops the line break after a tag. Here it escapes the closer, which is then in the body. */
export function trimMarkHint(body: string, { close, escape, joiner }: TagRules): string | undefined {
  if (escape !== "-" || !joiner || !body.includes(` ${close.text}`)) return undefined;
  return `-${close.text} does not close a tag; to drop the line break after it, write ${joiner}${close.text} or give --trim`;
}
