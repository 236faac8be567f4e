/** What is known about mistakes in shell tags. */

import { warningAt } from "../../../syntax/source.ts";
import type { TemplateWarning } from "../../../system/warning.ts";
import type { Complaint, HintRules } from "../../advice/hint_rules.ts";
import { skeletonOf } from "../scan/lexer.ts";

/** What shells say about a command that they cannot run. */
const NOT_FOUND = /not found|no such command|permission denied|no such file/i;
/** As in `[[: not found`. */
const NO_BRACKETS = /\[\[.{0,2} not found/;
/** As in `each: command not found`, `command not found: each` or "no such command `each'". */
const NO_EACH = /each.{0,12} not found|found: each|command `each'/;

/** A tag that starts a loop or a condition, as in `for x in a b`. */
const HEAD = /^\s*(for|while|until|if)\s/;
const HAS_BODY = /\b(?:do|then)\b/;
const STARTS_BODY = /^\s*(?:do|then)\b/;

/** A shell's own way to open a body, as in `; then`. */
const OPENS_SHELL_BODY = /;\s*(?:then|do)\s*$/;
/** How Helm, Jinja and Ruby close a body. */
const FOREIGN_CLOSER = /^\s*(end|endif|endfor)\s*$/;

const CLOSERS = new Map([
  ["if", "fi"],
  ["case", "esac"],
  ["{", "}"],
  ["for", "done"],
  ["while", "done"],
  ["until", "done"],
  ["select", "done"],
  ["each", "done"],
]);
/** A word that another command follows, as `then` does in `then if …`. */
const LEADING_WORD = /\b(?:then|do|else|elif|if|while|until|function \S+)\s/;
/** A reserved word only counts where a command starts. */
const COMMAND_START = new RegExp(String.raw`(?<=(?:^|[\n;&|(){!]|${LEADING_WORD.source})\s{0,80})`);
const RESERVED_WORD = /(?:if|for|while|until|select|each|case|fi|done|esac|[{}])/;
const WORD_END = /(?![^\s;&|<>()])/;

export const shellHints: HintRules = {
  nesting: {
    bare: skeletonOf,
    tokens: new RegExp(COMMAND_START.source + RESERVED_WORD.source + WORD_END.source, "g"),
    closerOf: (token) => CLOSERS.get(token),
  },
  // As in `cat <$file`.
  allowsOpener: true,
  advise: (complaint) => bracketsAdvice(complaint) ?? eachAdvice(complaint),
  rejectsLoneVariable: ({ said }) => NOT_FOUND.test(said),
  // yash gives its own name in place of the file's.
  concerns: ({ said }, file) => said.includes(file) || said.includes("yash: "),
  adviseBeforeLanguage: foreignCloserAdvice,
  adviseOnSyntax: unfinishedHeadAdvice,
};

function bracketsAdvice({ template, said }: Complaint): TemplateWarning | undefined {
  if (!NO_BRACKETS.test(said)) return undefined;
  const place = template.active.find(({ code }) => code.includes("[["));
  return place && warningAt(place, "this shell has no [[", "use [ ], or give -s bash");
}

function eachAdvice({ template, said }: Complaint): TemplateWarning | undefined {
  if (!NO_EACH.test(said)) return undefined;
  const place = template.active.find(({ code }) => /\beach\s/.test(code));
  return place && warningAt(place, "this each opens no loop", "in a code tag, write: each ITEM in NAME; do");
}

function unfinishedHeadAdvice({ tags }: Complaint): TemplateWarning | undefined {
  for (const [index, tag] of tags.entries()) {
    const head = tag.kind === "code" && HEAD.exec(tag.code);
    const hasBody = HAS_BODY.test(tag.code) || STARTS_BODY.test(tags[index + 1]?.code ?? "");
    if (!head || hasBody) continue;
    const word = head[1] === "if" ? "then" : "do";
    return warningAt(tag, `this lacks its ${word}`, `end the tag's code with: ; ${word}`);
  }
  return undefined;
}

function foreignCloserAdvice({ tags }: Complaint): TemplateWarning | undefined {
  const closer = tags.find(({ code }) => FOREIGN_CLOSER.test(code));
  if (!closer || !tags.some(({ code }) => OPENS_SHELL_BODY.test(code))) return undefined;
  return warningAt(closer, `a shell has no ${closer.code.trim()}`, "close an if with fi, and a loop with done");
}
