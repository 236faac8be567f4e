/** A shell takes almost any text for words, so it would not complain of a tag that has swallowed the next one. */

import type { Template } from "../../load/template.ts";
import type { Code, Value } from "../../syntax/nodes.ts";
import { laterOpeners, stillOpenError } from "../../syntax/tags.ts";
import { bareOffsets } from "./scan/lexer.ts";

/** Marks that are also part of a command, as in `{ a; }`, `[[ -n $a ]]` or `a << END`. */
const SHELL_SYNTAX = /^(?:[{!;&|<>]|[[(<>&|;]{1,2}|\$[({])$/;

/** Throws if the code holds an opener outside its quotes, expansions and comments, or after half a closer. */
export function refuseLostCloser(node: Code | Value, { rules }: Template): void {
  const { tags, extended } = rules.dialect;
  if (!tags || !extended) return;
  const { code } = node;
  const openers = laterOpeners(code, tags).filter((at) => {
    if (node.kind === "value") return true;
    const next = code[at + tags.open.text.length];
    return next === "=" || next === "+" || (/\s/.test(next) && !SHELL_SYNTAX.test(tags.open.text));
  });
  if (openers.length === 0) return;
  const bare = new Set(bareOffsets(code));
  // The text after a half closer may start with `#`, and so hide the next opener in what looks like a comment.
  const endsHalfCloser = (at: number): boolean => tags.close.text.includes(code[at]) && /\s/.test(code[at + 1] ?? "");
  const hasHalfCloser = node.kind === "value" && bare.values().some((at) => at < openers[0] && endsHalfCloser(at));
  if (hasHalfCloser || openers.some((at) => bare.has(at))) throw stillOpenError(node, tags);
}
