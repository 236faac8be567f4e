/** The variables that a template's shell code reads and sets. This is read loosely, and serves only warnings. */

import type { Template } from "../../../load/template.ts";
import type { Block, Code, Value } from "../../../syntax/nodes.ts";
import { partEnd } from "../../../syntax/shell_parts.ts";
import type { Place } from "../../../syntax/source.ts";
import { countBreaks, wordSet } from "../../../system/text.ts";
import { ASSIGNMENT, commandsOf, type Excerpt, type ShellCommand, substitutionsOf } from "../scan/commands.ts";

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
}

export function mentionsOf({ active }: Template): Mentions {
  const mentions: Mentions = { read: [], assigned: new Set() };
  for (const node of active) {
    // A named block is another program.
    if (node.kind === "block" && node.command) continue;
    new MentionReader(node, mentions).readCode(node.code, 0);
  }
  return mentions;
}

class MentionReader {
  #node: Code | Value | Block;
  #mentions: Mentions;

  constructor(node: Code | Value | Block, mentions: Mentions) {
    this.#node = node;
    this.#mentions = mentions;
  }

  /** `from` is where `code` starts in the node's code. */
  readCode(code: string, from: number): void {
    const moved = ({ text, start, end }: Excerpt): Excerpt => ({ text, start: from + start, end: from + end });
    for (const command of commandsOf(code)) {
      const words = command.words.map(moved);
      for (const word of [...words, ...command.targets.map(moved)]) this.#readWord(word, false);
      for (const document of command.documents) this.#readWord(moved(document), true);
      this.#readAssignments(command);
      this.#readQuestion(words);
    }
  }

  #readWord(word: Excerpt, quoted: boolean): void {
    this.#readParts(word.text, word.start, quoted, false);
    for (const body of substitutionsOf(word, quoted)) this.readCode(body.text, body.start);
  }

  #readParts(text: string, from: number, quoted: boolean, isFallback: boolean): void {
    for (let at = 0; at < text.length;) {
      const start = from + at;
      const part = text.slice(at, partEnd(text, at, quoted));
      at += part.length;
      if (part[0] === "$") this.#readExpansion(start, isFallback);
      if (part[0] === '"') this.#readParts(part.slice(1, -1), start + 1, true, isFallback);
      else if (part.startsWith("${")) this.#readParts(part.slice(2, -1), start + 2, quoted, true);
      else if (part.startsWith("$((")) this.#readParts(part.slice(3, -2), start + 3, true, isFallback);
    }
  }

  #readExpansion(start: number, isFallback: boolean): void {
    const code = this.#node.code.slice(start);
    const [whole, brace, name] = EXPANSION.exec(code) ?? [];
    if (whole === undefined) return;
    const [following] = CONTINUATION.exec(code.slice(whole.length))!;
    if (brace && /^:?=/.test(following)) this.#mentions.assigned.add(name);
    this.#mentions.read.push({
      place: this.#placeAt(start),
      name,
      following,
      form: brace ? "braced" : "plain",
      isFallback,
    });
  }

  #readAssignments({ words }: ShellCommand): void {
    const texts = words.map(({ text }) => text);
    const commandAt = texts.findIndex((text) => !ASSIGNMENT.test(text));
    const [command = "", ...args] = commandAt < 0 ? [] : texts.slice(commandAt);
    const targets = commandAt < 0 ? [...texts] : texts.slice(0, commandAt);
    if (SETTERS.has(command)) targets.push(...args);
    if (command === "for" || command === "select") targets.push(...args.slice(0, 1));
    if (command === "printf" && args[0] === "-v") targets.push(...args.slice(1, 2));
    for (const sum of texts.filter((text) => text.includes("(("))) {
      targets.push(...Array.from(sum.matchAll(ARITHMETIC_ASSIGNMENT), ([, name]) => name));
    }
    for (const target of targets) this.#mentions.assigned.add(ASSIGNMENT.exec(target)?.[1] ?? target);
  }

  #readQuestion([command, argument]: Excerpt[]): void {
    if (!argument || (command.text !== "tpl_has" && command.text !== "tpl_count")) return;
    const [, name, following] = ASKED_NAME.exec(argument.text) ?? [];
    if (name === undefined) return;
    this.#mentions.read.push({
      place: this.#placeAt(argument.start),
      name,
      following,
      form: "asked",
      isFallback: false,
      decidesExit: THEN_EXITS.test(this.#node.code.slice(argument.end)),
    });
  }

  #placeAt(offset: number): Place {
    const node = this.#node;
    const firstLine = node.kind === "code" ? node.codeLine : node.line + Number(node.kind === "block");
    return { source: node.source, start: node.start, line: firstLine + countBreaks(node.code, offset) };
  }
}
