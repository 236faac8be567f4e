/** Advice on common mistakes, once an interpreter has complained. It reads code loosely, and decides nothing. */

import { expand } from "../../load/expand.ts";
import type { Template } from "../../load/template.ts";
import { withoutComments } from "../../syntax/tokens.ts";
import { masked } from "../../syntax/literals.ts";
import type { Code, Value } from "../../syntax/nodes.ts";
import { warningAt } from "../../syntax/source.ts";
import { laterOpeners } from "../../syntax/tags.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import { type Complaint, type HintRules, type Nesting, withoutStrings } from "./hint_rules.ts";
import { LANGUAGES } from "../table.ts";
import { valueAdvice } from "./warnings.ts";

const HINTS = new Map(
  await Promise.all(Object.entries(LANGUAGES).map(async ([name, row]) => [name, await row.hints()] as const)),
);

/** How interpreters speak of a syntax error. */
const SYNTAX_ERROR = new RegExp(
  [
    "syntax ?error",
    "parse error",
    "could not be parsed",
    "unexpected",
    "unmatched",
    "unterminated",
    "not terminated",
    "missing right curly",
    "missing$",
  ].join("|"),
  "im",
);
/** The exceptions that `$name` raises in a language whose variables have no `$`. */
const BAD_NAME = /SyntaxError|ReferenceError/;
/** Code that is only a variable: `$name`, `${name}` or `"$name"`. */
const LONE_VARIABLE = /^\s*"?\$\{?\w+\}?"?\s*$/;
/** The start of a tag, as in `<$ ` or `<$=`. */
const OPENER = /<\$[=+\s]/;

/** What most likely lies behind the messages in `said`, if anything is known to. */
export function adviceOn(template: Template, said: string, failed: boolean): TemplateWarning | undefined {
  const rules: HintRules = HINTS.get(template.language ?? "") ?? {};
  const isSyntaxError = failed && SYNTAX_ERROR.test(said);
  const complaint: Complaint = { template, tags: tagsOf(template), said, failed, isSyntaxError };
  const mayBeVariable = rules.rejectsLoneVariable?.(complaint) ?? (failed && BAD_NAME.test(said));

  let advice = rules.advise?.(complaint);
  if (isSyntaxError && !rules.allowsOpener) advice ??= strayOpenerAdvice(complaint);
  if (isSyntaxError) advice ??= lostCloserAdvice(complaint);
  if (mayBeVariable) advice ??= loneVariableAdvice(complaint, rules);
  if (isSyntaxError) advice ??= rules.adviseBeforeLanguage?.(complaint);
  if (isSyntaxError || mayBeVariable) advice ??= foreignAdvice(template);
  if (isSyntaxError) advice ??= rules.adviseOnSyntax?.(complaint);
  if (isSyntaxError && rules.nesting) advice ??= unclosedAdvice(template, rules.nesting);
  return advice;
}

/** Advice for a template that names no interpreter, and whose tags are not written for a shell. */
export function foreignAdvice(template: Template): TemplateWarning | undefined {
  if (template.interpreterFrom !== "default") return undefined;
  const signatures = [...HINTS.values()].flatMap(({ signature }) => signature ?? []);
  for (const tag of tagsOf(template)) {
    const code = withoutStrings(tag.code);
    const found = signatures.find(({ patterns }) => patterns.some((pattern) => pattern.test(code)));
    if (!found) continue;
    const hint = `give -s ${found.interpreter}, or start the template with the line #!tpl -s ${found.interpreter}`;
    return warningAt(tag, `this looks like ${found.name}, but the tags are run by a shell`, hint);
  }
  return undefined;
}

function tagsOf({ active }: Template): (Code | Value)[] {
  return active.filter((node) => node.kind !== "block");
}

/** A `<$` in the text opens a tag that runs on to the end of the next real one. */
function strayOpenerAdvice({ template, tags }: Complaint): TemplateWarning | undefined {
  if (template.rules.dialect.tags?.open.text !== "<$") return undefined;
  const stray = tags.find(({ kind, code }) => {
    const looksMeant = kind === "value" && /^\s/.test(code);
    return OPENER.test(code) && !looksMeant;
  });
  return stray && warningAt(stray, "this tag may be a stray <$", "if it is text, write <$-");
}

/** A shell's generator refuses such a tag before the run. In other languages, the interpreter does. */
function lostCloserAdvice({ template: { rules, language }, tags }: Complaint): TemplateWarning | undefined {
  const marks = rules.dialect.tags;
  if (!marks || !language || language === "shell") return undefined;
  const open = tags.find(({ code }) => laterOpeners(masked(code, language), marks).length > 0);
  return open && warningAt(open, "this tag is still open where another opens", `close it with ${marks.close.text}`);
}

function loneVariableAdvice(complaint: Complaint, rules: HintRules): TemplateWarning | undefined {
  const { template, tags, said } = complaint;
  const lone = tags.find(({ kind, code }) =>
    kind === "code" && LONE_VARIABLE.test(withoutComments(code, template.tokenize))
  );
  if (!lone) return undefined;
  const isConcerned = rules.concerns?.(complaint, lone.source.name) ?? said.includes(lone.source.name);
  return isConcerned ? valueAdvice(lone, template) : undefined;
}

function unclosedAdvice(template: Template, nesting: Nesting): TemplateWarning | undefined {
  const marks = template.rules.dialect.tags;
  const unclosed = findUnclosed(template, nesting);
  if (!unclosed || !marks) return undefined;
  const hint = `close it with ${marks.open.text} ${unclosed.closer} ${marks.close.text}`;
  return warningAt(unclosed.tag, `this ${unclosed.token} never closes`, hint);
}

interface Opener {
  tag: Code;
  token: string;
  closer: string;
}

/** The innermost opener that is still open at the end, or when an outer one closes. */
function findUnclosed(template: Template, nesting: Nesting): Opener | undefined {
  const open: Opener[] = [];
  for (const tag of expand(template)) {
    if (tag.kind !== "code") continue;
    for (const [token] of nesting.bare(tag.code).matchAll(nesting.tokens)) {
      const closer = nesting.closerOf(token);
      if (closer) {
        open.push({ tag, token, closer });
      } else if (open.at(-1)?.closer === token) {
        open.pop();
      } else {
        const closesOuter = open.some((opener) => opener.closer === token);
        return closesOuter ? open.at(-1) : undefined;
      }
    }
  }
  return open.at(-1);
}
