/** An open tag, quote or here-document would take in the text that follows it, and the shell could run that text. */

import type { Template } from "../../../load/template.ts";
import type { Code, Value } from "../../../syntax/nodes.ts";
import { errorAt } from "../../../syntax/source.ts";
import { laterOpeners, OPENER, stillOpenError } from "../../../syntax/tags.ts";
import type { Script } from "./script.ts";

/** Marks that are also part of a command, as in `{ a; }`, `[[ -n $a ]]` or `a << END`. */
const SHELL_SYNTAX = /^(?:[{!;&|<>]|[[(<>&|;]{1,2}|\$[({])$/;

export function refuseUnclosed(node: Code, script: Script, template: Template): void {
  refuseLostCloser(node, script, template);
  if (!script.unclosed) return;
  if ("delimiter" in script.unclosed) {
    const hint = `end it within the tag, by a line ${script.unclosed.delimiter}`;
    throw errorAt(node, "a here-document in this tag never ends", { hint });
  }
  const { syntax, rules } = template;
  const mayBeStray = syntax === "tpl" && rules.dialect.tags?.open.text === "<$" && OPENER.test(node.code);
  const hint = mayBeStray ? "if the <$ that starts it is text, write <$-" : undefined;
  throw errorAt(node, "a quote in this tag never closes", { hint });
}

/** Throws if the code holds an opener outside its quotes, expansions and comments, or after half a closer. */
export function refuseLostCloser(node: Code | Value, { tokens }: Script, { rules }: Template): void {
  const { tags, extended } = rules.dialect;
  if (!tags || !extended) return;
  const { code } = node;
  const openers = laterOpeners(code, tags).filter((at) => {
    if (node.kind === "value") return true;
    const next = code[at + tags.open.text.length];
    return next === "=" || next === "+" || (/\s/.test(next) && !SHELL_SYNTAX.test(tags.open.text));
  });
  if (openers.length === 0) return;
  const bare = [
    ...tokens.filter(({ kind }) => kind === "operator"),
    ...tokens.flatMap(({ kind, parts }) => kind === "word" ? parts : []).filter((part) =>
      part.kind === "text" || part.unclosed
    ),
  ];
  // The text after a half closer may start with `#`, and so hide the next opener in what looks like a comment.
  const hasHalfCloser = node.kind === "value" &&
    bare.some(({ end }) => end <= openers[0] && tags.close.text.includes(code[end - 1]) && /\s/.test(code[end]));
  const isBare = (at: number): boolean => bare.some(({ start, end }) => start <= at && at < end);
  if (hasHalfCloser || openers.some(isBare)) throw stillOpenError(node, code, tags);
}
