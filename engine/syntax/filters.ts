/** The filters at the end of a value. */

import { ESCAPES } from "./settings.ts";
import type { TemplateError } from "../system/error.ts";
import { nearest } from "../system/suggest.ts";
import { type CommentSign, type LanguageName, withoutComments } from "./comments.ts";
import { skipBlanks } from "./lines.ts";
import { masked, outsideBrackets } from "./literals.ts";
import type { Filter } from "./nodes.ts";
import { errorAt, LF, type Place } from "./source.ts";

export const FILTERS: readonly string[] = [...ESCAPES.filter((name) => name !== "none"), "indent", "tojson", "toyaml"];

const FILTER = /^\|>\s*([A-Za-z_][\w-]*)(?:\s+(\w+))?\s*$/;
/** What other template languages write, as in `|> date "%Y"` or `|> default("x")`. */
const CALLED_FILTER = /\|>\s*([A-Za-z_][\w-]*)(.*?)(?=\|>|$)/gsy;
/** A slash after it could end a pattern that was not recognised, as in Ruby's `text.match /a |> b/`. */
const BARE_BAR = /(?<=\s)\|>[^/]*$/;
const WIDEST_INDENT = 1000;
/** Helm's `nindent` also indents the first line, so `indent` is no substitute. */
const FOR_NINDENT =
  "put the tag on a line of its own, indented as its output should be, and end it with toyaml or indent";

/** How each language does the work of a filter that tpl lacks. */
const WITHOUT_FILTER: Record<LanguageName, string> = {
  shell: '${name:-a default} or $(printf %s "$name" | base64)',
  python: "name.upper()",
  ruby: "name.upcase",
  perl: "uc $name",
  javascript: "name.toUpperCase()",
};

/** How the code of a tag is read. */
export interface CodeRules {
  comment: CommentSign;
  language: LanguageName | undefined;
}

/** Splits the body of a value tag. A `|>` in a string has a quote after it, and so is no filter. */
export function splitFilters(body: string, place: Place, rules: CodeRules): { code: string; filters: Filter[] } {
  if (!body.includes("|>")) return { code: body, filters: [] };
  const { comment, language = "shell" } = rules;
  const filters: Filter[] = [];
  let code = withoutComments(body, comment);
  for (;;) {
    const at = code.lastIndexOf("|>");
    const match = at < 0 ? null : FILTER.exec(code.slice(at));
    if (!match) break;
    const [, name, argument] = match;
    const error = faultOf(name, argument, place, language);
    if (error) throw error;
    filters.unshift(filterOf(name, argument, place));
    code = code.slice(0, at);
  }
  if (filters.length === 0) code = body;
  // A shell's own lexer finds a `|>` that is left.
  const left = language === "shell" ? -1 : outsideBrackets(masked(code, language))?.search(BARE_BAR) ?? -1;
  const error = left < 0 ? undefined : calledFilterError(code.slice(left), place, language);
  if (error) throw error;
  return { code, filters };
}

/** The error for code that starts with a `|>` which is not among the filters of its value, if a name follows that. */
export function calledFilterError(code: string, place: Place, language: LanguageName): TemplateError | undefined {
  for (const [, name, argument] of code.matchAll(CALLED_FILTER)) {
    const error = faultOf(name, argument.trim() || undefined, place, language);
    if (error) return error;
  }
  return undefined;
}

function faultOf(
  name: string,
  argument: string | undefined,
  place: Place,
  language: LanguageName,
): TemplateError | undefined {
  if (!FILTERS.includes(name)) {
    const near = nearest(name, FILTERS);
    const listed = `the filters are ${FILTERS.join(", ")}`;
    const instead = `do anything else in the value's own code, as in ${WITHOUT_FILTER[language]}`;
    const hint = near ? `did you mean ${near}? ${listed}` : `${listed}; ${instead}`;
    return errorAt(place, `there is no filter ${name}`, { hint: name === "nindent" ? FOR_NINDENT : hint });
  }
  if (argument === undefined) return undefined;
  if (name !== "indent") return errorAt(place, `the filter ${name} takes nothing after it`);
  if (/^\d+$/.test(argument) && Number(argument) <= WIDEST_INDENT) return undefined;
  return errorAt(place, `indent takes a number of spaces up to ${WIDEST_INDENT}; not '${argument}'`, {
    hint: "write it as in |> indent 4",
  });
}

function filterOf(name: string, argument: string | undefined, place: Place): Filter {
  if (argument !== undefined) return { name, blanks: " ".repeat(Number(argument)) };
  return { name, blanks: name === "indent" || name === "toyaml" ? ownBlanks(place) : "" };
}

/** The blanks that start the line of a tag. */
function ownBlanks({ source, start }: Place): string {
  while (start > 0 && source.at(start - 1) !== LF) start--;
  return source.text(start, skipBlanks(source, start));
}
