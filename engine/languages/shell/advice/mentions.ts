/** The variables that a template's shell code reads and sets. This is read loosely, and serves only warnings. */

import type { Template } from "../../../load/template.ts";
import type { Place } from "../../../syntax/source.ts";
import { countBreaks, wordSet } from "../../../system/text.ts";
import { ASSIGNMENT, type Command, expandedBy, nameOf, type Part, partsOf } from "../scan/script.ts";
import { parsed } from "../scan/template.ts";

/** `$name`, `${name` or `${#name`. The name is empty in `$Émile`. */
const EXPANSION = /^\$(\{#?)?([A-Za-z_]\w*|(?=[^\0-\x7f]))/;
/** What a writer may take for the rest of a name: `.host`, `énom`, `[0]` or ` Name`. */
const CONTINUATION = /^[^$"'`}\n\\;|&<>]{0,80}/;
/** `n = 1` or `n++` in arithmetic. */
const ARITHMETIC_ASSIGNMENT = /([A-Za-z_]\w*)\s*(?:[-+*/%]?=(?!=)|\+\+|--)/g;
/** The word of `tpl_has db_host` or `tpl_has "db.host"`. */
const ASKED_NAME = /^["']?(\w*)([^$`"']*)["']?$/;
/** What follows a test that skips a record: ` || exit 0` or `; then exit; fi`. */
const THEN_EXITS = /^\s*(?:\|\||&&|[;\n]\s*then)\s*exit\b/;
/** The arguments of these commands name variables to set. */
const SETTERS = wordSet("read getopts mapfile readarray local declare typeset export readonly let");

export interface Mention {
  place: Place;
  /** The variable, as the shell reads it. */
  name: string;
  /** The text after that, which the writer may have meant as a part of the name. */
  following: string;
  /** `$name`, `${name}`, the argument of `tpl_has` or `tpl_count`, or the NAME of a loop or a filter. */
  form: "plain" | "braced" | "asked" | "data";
  /** It stands inside another expansion, as `$b` does in `${a:-$b}`. */
  isFallback: boolean;
  /** The answer of this `tpl_has` decides whether the template exits. */
  decidesExit?: boolean;
}

export interface Mentions {
  read: Mention[];
  /** The variables that the code sets by itself. */
  assigned: Set<string>;
  /** It runs code that is not in sight, which may set any variable. */
  loadsCode: boolean;
}

export function mentionsOf(template: Template): Mentions {
  const { commands } = parsed(template);
  const read = commands.flatMap((command) => [
    ...expandedBy(command).flatMap(({ parts }) => expansionsIn(parts, command, false)),
    ...questionIn(command),
  ]);
  const defaulted = read.filter(({ form, following }) => form === "braced" && /^:?=/.test(following));
  return {
    read,
    assigned: new Set([...commands.flatMap(assignedBy), ...defaulted.map(({ name }) => name)]),
    loadsCode: commands.some((command) => [".", "source", "eval"].includes(nameOf(command) ?? "")),
  };
}

function expansionsIn(parts: Part[], command: Command, isFallback: boolean): Mention[] {
  return parts.flatMap(({ kind, text, start, parts }) => {
    const inner = expansionsIn(parts, command, isFallback || kind === "parameter");
    const code = text[0] === "$" ? command.node!.code.slice(start, start + 400) : "";
    const [whole, brace, name] = EXPANSION.exec(code) ?? [];
    if (whole === undefined) return inner;
    const [following] = CONTINUATION.exec(code.slice(whole.length))!;
    return [
      { place: placeAt(start, command), name, following, form: brace ? "braced" : "plain", isFallback },
      ...inner,
    ];
  });
}

function assignedBy(command: Command): string[] {
  const texts = command.words.map(({ text }) => text);
  const name = command.kind === "open" ? texts[0] : nameOf(command);
  const args = name === undefined ? [] : texts.slice(texts.indexOf(name) + 1);
  const targets = command.kind === "simple" ? texts.filter((text) => ASSIGNMENT.test(text)) : [];
  if (SETTERS.has(name ?? "")) targets.push(...args);
  if (name === "for" || name === "select") targets.push(...args.slice(0, 1));
  if (name === "printf" && args[0] === "-v") targets.push(...args.slice(1, 2));
  for (const { text } of partsOf(command).filter(({ kind }) => kind === "arithmetic")) {
    targets.push(...Array.from(text.matchAll(ARITHMETIC_ASSIGNMENT), ([, variable]) => variable));
  }
  return targets.map((target) => ASSIGNMENT.exec(target)?.[1] ?? target);
}

function questionIn(command: Command): Mention[] {
  const [{ text = "" } = {}, argument] = command.words;
  const asks = argument !== undefined && (text === "tpl_has" || text === "tpl_count");
  const [, name, following] = (asks && ASKED_NAME.exec(argument.text)) || [];
  if (name === undefined) return [];
  const decidesExit = THEN_EXITS.test(command.node!.code.slice(argument.end));
  return [{ place: placeAt(argument.start, command), name, following, form: "asked", isFallback: false, decidesExit }];
}

function placeAt(offset: number, command: Command): Place {
  const node = command.node!;
  const firstLine = node.kind === "code" ? node.codeLine : node.line + Number(node.kind === "block");
  return { source: node.source, start: node.start, line: firstLine + countBreaks(node.code, offset) };
}
