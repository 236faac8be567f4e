/** What a template's `#!` line asks for in vain, and a `#!` line that was probably meant for the output. */

import { readFirstLine, type UnreadOption } from "../../syntax/first_line.ts";
import { firstLineOf, nextLine, pastBlankRest, type Source, warningAt } from "../../syntax/source.ts";
import type { Syntax } from "../../syntax/settings.ts";
import { nearest } from "../../system/suggest.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import type { Unit } from "../includes.ts";

/** An option that the command line has. */
export interface CommandOption {
  /** Each way to write it: `-D` and `--define`. */
  spellings: readonly string[];
  value: string;
}

/** The options that a first line can give. */
const SETTINGS = "shell syntax escape strict trim tags each mode cgi omit-empty".split(" ");
/** Each use of these sets one name, so `-D a=1` on the command line does not stand in for `-D b=2`. */
const SETS_ONE_NAME = ["-D", "--define", "--set"];

export function unreadOptionWarnings(
  source: Source,
  unread: readonly UnreadOption[],
  commandLine: readonly CommandOption[],
): TemplateWarning[] {
  const lost = unread.filter((option) => !commandLine.some((given) => standsInFor(given, option)));
  return lost.map(({ spelling }) => {
    const near = spelling.startsWith("--") ? nearest(spelling.slice(2), SETTINGS) : undefined;
    const hint = `give it on the command line${near ? `; or did you mean --${near}?` : ""}`;
    return warningAt(firstLineOf(source), `${spelling} is not read from the first line`, hint);
  });
}

function standsInFor(given: CommandOption, { spelling, value }: UnreadOption): boolean {
  if (!given.spellings.includes(spelling)) return false;
  return !SETS_ONE_NAME.includes(spelling) || given.value.split("=")[0] === value.split("=")[0];
}

/** Below a first line for tpl, `#!/bin/sh` is plain text, so a backslash before it is text too. */
export function needlessEscapeWarnings(source: Source): TemplateWarning[] {
  const start = nextLine(source, 0);
  if (!source.has("#!", 0) || !source.has("\\#!/", start)) return [];
  const place = { source, start, line: firstLineOf(source).line + 1 };
  return [warningAt(place, "this backslash is written to the output", "below the first line, #!/ needs no backslash")];
}

/** For an output that is a file. The line may be the template's own, or that of an include at its very start. */
export function droppedShebangWarning({ root, syntax }: { root: Unit; syntax: Syntax }): TemplateWarning | undefined {
  if (syntax !== "tpl") return undefined;
  for (let unit: Unit | undefined = root; unit; unit = openingInclude(unit)) {
    if (!dropsForeignShebang(unit)) continue;
    const hint = "to write it, start the line with \\#!";
    return warningAt(firstLineOf(unit.source), "this #! line is left out of the output", hint);
  }
  return undefined;
}

function openingInclude({ nodes, includes }: Unit): Unit | undefined {
  const first = nodes.find((node) => node.kind !== "comment");
  return first?.kind === "include" ? includes.get(first)!.units[0] : undefined;
}

function dropsForeignShebang({ source, nodes }: Unit): boolean {
  const isDropped = source.has("#!", 0) && nodes[0]?.start !== 0;
  const namesProgram = isDropped && pastBlankRest(source, 2) === undefined;
  return namesProgram && readFirstLine(source).tool === undefined && !hasHeader(source);
}

/** A `#?` comment of several lines, in which the program of the first line can start tpl. */
function hasHeader(source: Source): boolean {
  let at = nextLine(source, 0);
  while (at < source.size && pastBlankRest(source, at) !== undefined) at = nextLine(source, at);
  const line = source.has("#?", at) ? source.text(at + 2, nextLine(source, at)) : undefined;
  return line !== undefined && !line.trimEnd().endsWith("?#");
}
