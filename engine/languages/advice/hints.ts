/** Advice on common mistakes, once an interpreter has complained. It reads code loosely, and decides nothing. */

import type { Template } from "../../load/template.ts";
import { significant, skeletonOf } from "../../syntax/tokens.ts";
import type { Code, Value } from "../../syntax/nodes.ts";
import { warningAt } from "../../syntax/source.ts";
import { laterOpeners, OPENER, trimMarkHint } from "../../syntax/tags.ts";
import type { Plan } from "../language.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import type { HintRules, RunReport } from "./hint_rules.ts";
import { LANGUAGES } from "../table.ts";
import { valueAdvice } from "./warnings.ts";

/** How interpreters speak of a syntax error. */
const SYNTAX_ERROR =
  /syntax ?error|parse error|could not be parsed|unexpected|unmatched|(?:un|not )terminated|missing(?: right curly|$)/im;
/** The exceptions that `$name` raises in a language whose variables have no `$`. */
const BAD_NAME = /SyntaxError|ReferenceError/;
/** Code that is only a variable: `$name`, `${name}` or `"$name"`. */
const LONE_VARIABLE = /^"?\$\{?\w+\}?"?$/;
/** A string on one line. No tokenizer fits code whose language is not known. */
const STRING = /(["'`])(?:\\.|(?!\1).)*\1/g;

/** What most likely lies behind the messages in `said`, if anything is known to. */
export async function adviceOn(
  plan: Plan,
  said: string,
  failed: boolean,
  unsetName?: string,
): Promise<TemplateWarning | undefined> {
  const { template } = plan;
  const rules = template.language ? await LANGUAGES[template.language].hints() : {};
  const isSyntaxError = failed && SYNTAX_ERROR.test(said);
  const report: RunReport = { plan, template, tags: tagsOf(template), said, failed, isSyntaxError, unsetName };
  const mayBeVariable = rules.rejectsLoneVariable?.(report) ?? (failed && BAD_NAME.test(said));

  let advice = rules.advise?.(report);
  if (isSyntaxError) advice ??= trimMarkAdvice(template);
  if (isSyntaxError && !rules.allowsOpener) advice ??= strayOpenerAdvice(report);
  if (isSyntaxError) advice ??= lostCloserAdvice(report);
  if (mayBeVariable) advice ??= loneVariableAdvice(report, rules);
  if (isSyntaxError) advice ??= rules.adviseBeforeLanguage?.(report);
  if (isSyntaxError || mayBeVariable) advice ??= await foreignAdvice(template);
  if (isSyntaxError) advice ??= rules.adviseOnSyntax?.(report);
  if (isSyntaxError) advice ??= unclosedAdvice(template, rules);
  return advice;
}

/** What most likely lies behind an error that tpl has found in the tags itself. */
export async function adviceOnRefusal(template: Template): Promise<TemplateWarning | undefined> {
  return await foreignAdvice(template) ?? (template.language === "shell" ? undefined : trimMarkAdvice(template));
}

/** Advice for a template that names no interpreter, and whose tags are not written for a shell. */
async function foreignAdvice(template: Template): Promise<TemplateWarning | undefined> {
  if (template.interpreterFrom !== "default") return undefined;
  const allRules = await Promise.all(Object.values(LANGUAGES).map((row) => row.hints()));
  const signatures = allRules.flatMap(({ signature }) => signature ?? []);
  for (const tag of tagsOf(template)) {
    const code = tag.code.replace(STRING, "q");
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

function trimMarkAdvice(template: Template): TemplateWarning | undefined {
  const { rules, tokenize } = template;
  for (const tag of rules.dialect.tags ? tagsOf(template) : []) {
    const hint = trimMarkHint(skeletonOf(tokenize(tag.code)), rules.dialect.tags!);
    if (hint) return warningAt(tag, "this tag runs on past its end", hint);
  }
  return undefined;
}

/** A `<$` in the text opens a tag that runs on to the end of the next real one. */
function strayOpenerAdvice({ template, tags }: RunReport): TemplateWarning | undefined {
  if (template.rules.dialect.tags?.open.text !== "<$") return undefined;
  const stray = tags.find(({ kind, code }) => {
    const looksMeant = kind === "value" && /^\s/.test(code);
    return OPENER.test(code) && !looksMeant;
  });
  return stray && warningAt(stray, "this tag may be a stray <$", "if it is text, write <$-");
}

/** A shell's generator refuses such a tag before the run. In other languages, the interpreter does. */
function lostCloserAdvice({ template: { rules, language, tokenize }, tags }: RunReport): TemplateWarning | undefined {
  const marks = rules.dialect.tags;
  if (!marks || !language || language === "shell") return undefined;
  const open = tags.find(({ code }) => laterOpeners(skeletonOf(tokenize(code)), marks).length > 0);
  return open && warningAt(open, "this tag is still open where another opens", `close it with ${marks.close.text}`);
}

function loneVariableAdvice(report: RunReport, rules: HintRules): TemplateWarning | undefined {
  const { template, tags, said } = report;
  const lone = tags.find(({ kind, code }) =>
    kind === "code" && LONE_VARIABLE.test(significant(template.tokenize(code)).map(({ text }) => text).join(""))
  );
  if (!lone) return undefined;
  const isConcerned = rules.concerns?.(report, lone.source.name) ?? said.includes(lone.source.name);
  return isConcerned ? valueAdvice(lone, template) : undefined;
}

function unclosedAdvice(template: Template, rules: HintRules): TemplateWarning | undefined {
  const marks = template.rules.dialect.tags;
  const unclosed = rules.findUnclosed?.(template);
  if (!unclosed || !marks) return undefined;
  const hint = `close it with ${marks.open.text} ${unclosed.closer} ${marks.close.text}`;
  return warningAt(unclosed.place, `this ${unclosed.opener} never closes`, hint);
}
