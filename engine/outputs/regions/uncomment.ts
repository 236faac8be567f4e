/** Takes the comment signs off the lines of a region's template. */

import type { Marker } from "./markers.ts";

/** For the signs that open a comment which must be closed: the sign, and what closes it at the end of a line. */
const CLOSERS: [sign: RegExp, closer: RegExp][] = [
  [/^<!--+$/, /-{2,3}>$/], // <!-- -->
  [/^\/\*[*!]*$/, /\*\/$/], // /* */
  [/^\(\*+$/, /\*\)$/], // (* *)
  [/^\{-$/, /-\}$/], // {- -}
  [/^\{#-?$/, /-?#\}$/], // {# #}
  [/^\{\/\*$/, /\*\/\}$/], // {/* */}
  [/^\{\{-? ?\/\*$/, /\*\/ ?-?\}\}$/], // {{- /* */ -}}
  [/^\{\{!?--$/, /--\}\}$/], // {{!-- --}}
  [/^\{\{!$/, /\}\}$/], // {{! }}
  [/^\{\*$/, /\*\}$/], // {* *}
  [/^\{$/, /\}$/], // { }
  [/^<%--$/, /--%>$/], // <%-- --%>
  [/^<%-? ?#$/, /-?%>$/], // <%# %>
  [/^<%-? \/\*$/, /\*\/ ?-?%>$/], // <% /* */ %>
  [/^<\?php \/\*$/, /\*\/(?: ?\?>)?$/], // <?php /* */ ?>
  [/^<\?php (?:\/\/|#)$/, /\?>$/], // <?php // ?>
  [/^<#--$/, /-->$/], // <#-- -->
  [/^<#$/, /#>$/], // <# #>
  [/^@\*$/, /\*@$/], // @* *@
  [/^#\|$/, /\|#$/], // #| |#
  [/^#=$/, /=#$/], // #= =#
  [/^--\[\[$/, /(?:--)?\]\]$/], // --[[ ]]
  [/^\[.*\($/, /\)$/], // [//]: # ( )
  [/^\[.*"$/, /"$/], // [//]: # " "
  [/^"""$/, /"""$/],
  [/^'''$/, /'''$/],
];

export interface Uncommented {
  lines: string[];
  /** How many characters each line has lost at its start. */
  columns: number;
}

/** Removes what all `lines` share with the line of `marker`. Empty lines have no say. */
export function uncommented(lines: string[], marker: Marker): Uncommented {
  const open = withoutClosers(lines, marker);
  const prefix = sharedPrefix(open, marker);
  return {
    lines: open.map((line) => line.startsWith(prefix) ? line.slice(prefix.length) : ""),
    columns: prefix.length,
  };
}

/** If every line is a closed comment, each loses its closing sign and the blanks before that. */
function withoutClosers(lines: string[], { indent, sign }: Marker): string[] {
  const [, closer] = CLOSERS.find(([opener]) => opener.test(sign)) ?? [];
  if (!closer) return lines;
  const lead = indent + sign;
  const insideOf = (line: string): string => line.slice(lead.length).trimEnd();
  const isClosed = (line: string): boolean => line.startsWith(lead) && closer.test(insideOf(line));
  if (!lines.every((line) => isEmpty(line) || isClosed(line))) return lines;
  return lines.map((line) => isEmpty(line) ? line : lead + insideOf(line).replace(closer, "").trimEnd());
}

function sharedPrefix(lines: string[], { indent, sign, gap }: Marker): string {
  const full = lines.filter((line) => !isEmpty(line));
  const withText = full.filter((line) => line.trimEnd() !== indent + sign);
  let prefix = "";
  // The sign goes whole or not at all, so the `<` of a tag is not taken for that of `<!--`.
  for (const part of [...indent, sign, ...gap]) {
    const longer = prefix + part;
    // A line that holds only the sign need not have the gap after it.
    const counted = longer.length > (indent + sign).length ? withText : full;
    if (!counted.every((line) => line.startsWith(longer))) break;
    prefix = longer;
  }
  return prefix;
}

function isEmpty(line: string): boolean {
  return line.trim() === "";
}
