/** The filters at the end of a value. */

import { ESCAPES } from "./settings.ts";
import { nearest } from "../system/suggest.ts";
import { type CommentSign, withoutComments } from "./comments.ts";
import { skipBlanks } from "./lines.ts";
import type { Filter } from "./nodes.ts";
import { errorAt, LF, type Place } from "./source.ts";

export const FILTERS: readonly string[] = [...ESCAPES.filter((name) => name !== "none"), "indent", "tojson", "toyaml"];

const FILTER = /^\|>\s*([A-Za-z_][\w-]*)(?:\s+(\w+))?\s*$/;
const WIDEST_INDENT = 1000;

/** Splits the body of a value tag. A `|>` in a string has a quote after it, and so is no filter. */
export function splitFilters(body: string, place: Place, sign: CommentSign): { code: string; filters: Filter[] } {
  const filters: Filter[] = [];
  let code = body.includes("|>") ? withoutComments(body, sign) : "";
  for (;;) {
    const at = code.lastIndexOf("|>");
    const match = at < 0 ? null : FILTER.exec(code.slice(at));
    if (!match) return { code: filters.length > 0 ? code : body, filters: filters.reverse() };
    filters.push(filterOf(match[1], match[2], place));
    code = code.slice(0, at);
  }
}

function filterOf(name: string, argument: string | undefined, place: Place): Filter {
  if (!FILTERS.includes(name)) {
    const near = nearest(name, FILTERS);
    const hint = `${near ? `did you mean ${near}? ` : ""}the filters are ${FILTERS.join(", ")}`;
    throw errorAt(place, `there is no filter ${name}`, { hint });
  }
  if (argument === undefined) return { name, blanks: name === "indent" || name === "toyaml" ? ownBlanks(place) : "" };
  if (name !== "indent") throw errorAt(place, `the filter ${name} takes nothing after it`);
  if (!/^\d+$/.test(argument) || Number(argument) > WIDEST_INDENT) {
    throw errorAt(place, `indent takes a number of spaces up to ${WIDEST_INDENT}; not '${argument}'`);
  }
  return { name, blanks: " ".repeat(Number(argument)) };
}

/** The blanks that start the line of a tag. */
function ownBlanks({ source, start }: Place): string {
  while (start > 0 && source.at(start - 1) !== LF) start--;
  return source.text(start, skipBlanks(source, start));
}
