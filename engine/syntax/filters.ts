/** The filters at the end of a value. */

import type { TemplateError } from "../system/error.ts";
import { nearest } from "../system/suggest.ts";
import { errorAt, LF, type Place, skipBlanks } from "./source.ts";
import type { Filter } from "./nodes.ts";
import { ESCAPES } from "./settings.ts";
import { allTokens, significant, type Token, type Tokenizer } from "./tokens.ts";

export const FILTERS: readonly string[] = [...ESCAPES.filter((name) => name !== "none"), "indent", "tojson", "toyaml"];

/** What follows a bar. Other template languages put much after the name, as in `date "%Y"` or `default("x")`. */
const CALL = /^([A-Za-z_][\w-]*) ?(.+)?$/s;
const WIDEST_INDENT = 1000;
/** Helm's `nindent` also indents the first line, so `indent` is no substitute. */
const FOR_NINDENT =
  "put the tag on a line of its own, indented as its output should be, and end it with toyaml or indent";

/** What the parser needs of the tags' language. */
export interface CodeRules {
  tokenize: Tokenizer;
  /** A value that does the work of a filter that tpl lacks, for a hint. */
  sampleValue: string;
}

/** Splits the body of a value tag. */
export function splitFilters(body: string, place: Place, rules: CodeRules): { code: string; filters: Filter[] } {
  const tokens = body.includes("|>") ? rules.tokenize(body) : [];
  const bars = tokens.filter(({ text }) => text === "|>");
  const filters: Filter[] = [];
  for (const [index, bar] of bars.entries()) {
    const call = significant(tokens.slice(tokens.indexOf(bar) + 1, bars[index + 1] && tokens.indexOf(bars[index + 1])));
    const [, name, argument] = CALL.exec(textOf(call)) ?? [];
    if (name === undefined) throw errorAt(place, "the name of a filter must follow |>");
    const error = faultOf(name, argument, place, rules.sampleValue);
    if (error) throw error;
    filters.push(filterOf(name, argument, place));
  }
  if (bars.length === 0) return { code: body, filters };
  // The filters may stand on the line that opens a here-document.
  const bodies = tokens.filter(({ kind, start }) => kind === "heredoc" && start > bars[0].start);
  return { code: [body.slice(0, bars[0].start), ...bodies.map(({ text }) => text)].join("\n"), filters };
}

/** To a shell, `cat notes |> json` is a pipe and a redirection, which empties the file `json`. */
export function refuseStrayFilter(code: string, place: Place, { tokenize }: CodeRules, valueOpener: string): void {
  const tokens = code.includes("|>") ? allTokens(tokenize(code)) : [];
  const filter = tokens.find(({ text }, index) => tokens[index - 1]?.text === "|>" && FILTERS.includes(text))?.text;
  if (filter === undefined) return;
  throw errorAt(place, `the filter ${filter} can stand only at the end of a value`, {
    hint: `start the tag with ${valueOpener}, and put |> ${filter} after the whole value`,
  });
}

/** The tokens, with one blank wherever anything stood between two. */
function textOf(tokens: Token[]): string {
  return tokens.map(({ text, start }, index) => (start > tokens[index - 1]?.end ? " " : "") + text).join("");
}

function faultOf(name: string, argument: string | undefined, place: Place, sample: string): TemplateError | undefined {
  if (!FILTERS.includes(name)) {
    const near = nearest(name, FILTERS);
    const listed = `the filters are ${FILTERS.join(", ")}`;
    const instead = `do anything else in the value's own code, as in ${sample}`;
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
