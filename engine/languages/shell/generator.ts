/** Tags in a POSIX shell. A run of text and values is written by one printf. */

import type { Block, Code, Value } from "../../syntax/nodes.ts";
import { errorAt, type Place } from "../../syntax/source.ts";
import { quoteWord } from "../../syntax/words.ts";
import { countBreaks } from "../../text.ts";
import { type Escaping, escapingOf } from "../escapes.ts";
import { blockFailure, whereIs } from "../common.ts";
import type { BlockCall, Context, Generator, Language } from "../language.ts";
import {
  continues,
  endsBody,
  type Expecting,
  expectingAfter,
  openHereDocument,
  partsInside,
  skeletonOf,
  type Word,
  wordsOf,
} from "./lexer.ts";
import { type Item, printCommand, withFile } from "./printing.ts";
import { shifted } from "../writer.ts";
import { writePrologue } from "./prologue.ts";
import { assignedBy, hasPristineShell } from "./shortcuts.ts";

const MOST_ITEMS = 200;
const NOUNSET = /\b(?:set|setopt|shopt)\s[^\n;]*(?:-[a-z]*u\b|-[a-z]*u[a-z]|no_?unset)/i;

const MAY_REDEFINE_PRINTF = /\bprintf\s*\(|\b(?:function\s+printf|alias|eval|source)\b|(?<![^\s;&|(])\.\s/;
const FUNCTION = /\bfunction +([\w-]+)|(?<![\w-])([\w-]+) *\(\)/g;

const LIST = /^("?)(\$@|\$\{(?:@|\w+\[@\])\})\1$/;
const VARIABLE = /^\$(?:[A-Za-z_]\w*|\d|\{\w+\})$/;
/** A part that can neither fail nor change anything. */
const HARMLESS = /^(?:[^$`"]|\$\{(?:#\w+|\w+(?::?[-+]|##?|%%?)[\w ./*-]*)\}$)/;
/** Arithmetic that assigns nothing and cannot divide by zero. */
const ARITHMETIC = /^\$\(\((?:[\w\s$*()]|[-+](?![-+])|[/%]\s*[1-9])*\)\)$/;

/**
 * dash and busybox do not name a sourced file in all their messages, but they count an `eval`'s lines in a way that
 * can be mapped. A shell of unknown kind is most often one of the two. Other shells name the file.
 */
function inlinesBlocks(flavour: string): boolean {
  return ["dash", "busybox", "ash", "sh"].includes(flavour);
}

export const shell: Language = {
  extension: "sh",
  inlinesBlocks,
  flag: (name) => ({ set: `${name}=1`, clear: `${name}=`, open: `if [ -n "\${${name}-}" ]; then`, close: "fi" }),
  start: (context) => new ShellGenerator(context),
};

class ShellGenerator implements Generator {
  #context: Context;
  #escaping: Escaping | undefined;
  /** An unset variable may stop the program, so the text before it must be out first. */
  #nounset: boolean;
  /** A tag has left a quoted `$( )` open, so the quotes of later tags need not pair up. */
  #spansQuotes = false;
  #pristine: boolean;
  #barePrintf: boolean;
  #expecting: Expecting = "anything";
  /** What is yet to be written, and where it starts. */
  #items: Item[] = [];
  #place: Place | undefined;
  /** A brace is open around the text that is the operand of `&&`, `||` or `|`. */
  #braced = false;

  constructor(context: Context) {
    const { template } = context;
    this.#context = context;
    this.#escaping = escapingOf(template.escape);
    this.#nounset = template.strict || template.shell.some((word) => /^-[a-z]*u|nounset/.test(word)) ||
      context.mentions(NOUNSET);
    this.#pristine = context.flavour === "dash" && hasPristineShell(template);
    this.#barePrintf = !context.mentions(MAY_REDEFINE_PRINTF);
    writePrologue(context);
  }

  allowsText(): boolean {
    return this.#expecting !== "pattern" && this.#expecting !== "elements";
  }

  /** yash reads its program as characters of the locale, and has no NUL in a string. */
  inlines(text: string): boolean {
    return this.#context.flavour !== "yash" || !/[^\t-\r -~]/.test(text);
  }

  text(text: string, place: Place): void {
    this.#begin(place);
    this.#add(text, place);
  }

  copy(file: string, place: Place): void {
    const { out, prefix } = this.#context;
    this.#begin(place);
    this.#flush();
    out.statement(`command -p cat "$${prefix}dir/${file}" 2>/dev/null || ${prefix}lost "$?"`, place);
  }

  code(node: Code): void {
    const { out, template } = this.#context;
    const skeleton = skeletonOf(this.#spansQuotes ? node.code.replace(/^([^"']*\))"/, "$1") : node.code);
    if (skeleton === "") return;
    this.#checkClosed(node, skeleton);
    this.#end();
    if (this.#expecting === "body" && endsBody(skeleton)) out.raw(":");
    const between = this.#expecting === "anything" || this.#expecting === "body";
    if (template.strict && between && !continues(skeleton)) this.#track(node);
    // Blanks would keep a here-document's last line from ending it. A last backslash must not join the next line.
    const code = node.code.replace(/(?<![\\ \t])[ \t]+$/, "").replace(/(?<!\\)(\\\\)*\\$/, "$&\n");
    for (const [name, offset] of this.#zshFunctions(code)) {
      const start = out.line + offset;
      out.functions.set(name, { locate: (line) => out.locate(start + line) });
    }
    out.code(code, node, node.codeLine);
    this.#expecting = expectingAfter(skeleton, this.#expecting);
  }

  value(node: Value): void {
    const { out, prefix, template } = this.#context;
    if (this.#braced) this.#end();
    this.#begin(node);
    if (template.syntax === "esh") {
      this.#flush();
      out.code(`${prefix}print ${node.code.replace(/^\s+/, (blank) => blank.replaceAll("\n", "\\\n"))}`, node);
    } else {
      this.#addValue(node, wordsOf(node));
    }
    if (this.#braced) this.#end();
  }

  block(node: Block, { file, command }: BlockCall): void {
    const { out, prefix, flavour } = this.#context;
    this.#end();
    this.#expecting = "anything";
    const path = `"$${prefix}dir/${file}"`;
    const ended = `${prefix}ended "$?" ${quoteWord(whereIs(node))} ${quoteWord(blockFailure(node))}; }`;
    out.statement(`{ ${prefix}pause`, node);
    if (command) {
      const words = command.words.map((word) => withFile(word, path)).join(" ");
      out.raw(`${command.takesArgs ? `${prefix}run` : "command"} ${words}; ${ended}`);
    } else if (inlinesBlocks(flavour)) {
      // Through `eval`, a syntax error stays inside the block. dash counts its lines from 1, so they are padded.
      const [pad, code] = flavour === "dash" ? [`${prefix}pad ${out.line - 1}; `, `"$${prefix}v"`] : ["", ""];
      const run = `eval ${code}${quoteWord(node.code)}`;
      const locals = this.#pristine ? assignedBy(node.code) : undefined;
      // With `command`, an error ends the `eval` and not the shell.
      const inline = `${prefix}block() { local ${prefix}v ${
        locals?.join(" ")
      }; ${pad}command ${run}; }; ${prefix}block "$@"`;
      out.code(locals ? inline : `(${prefix}resume; ${pad}${run})`, node, node.line + 1);
      out.statement(ended, node);
    } else {
      for (const [name, offset] of this.#zshFunctions(node.code)) {
        out.functions.set(name, shifted(node, node.line + 1 + offset));
      }
      out.raw(`(${prefix}resume; . ${path}); ${ended}`);
    }
  }

  finish(): void {
    const { out, prefix, files } = this.#context;
    this.#end();
    // Without this, a template that ends in `&&` would take the next line for the rest of its command.
    if (this.#expecting === "operand") return;
    out.raw(`${prefix}at=; ${files.size > 0 ? `${prefix}clean; ` : ""}exit "$${prefix}status"`);
  }

  /** An open quote or here-document would take in the text that follows, and could run it. */
  #checkClosed(node: Code, skeleton: string): void {
    const open = openHereDocument(node.code, skeleton);
    if (open) {
      throw errorAt(node, "a here-document in this tag never ends", {
        hint: `end it within the tag, by a line ${open}`,
      });
    }
    this.#spansQuotes ||= /^[^']*".*(?:\$\(|`)/s.test(skeleton);
    if (!this.#spansQuotes && /['"]/.test(skeleton) && !node.code.includes("<<")) {
      throw errorAt(node, "a quote in this tag never closes");
    }
  }

  #addValue(node: Value, words: Word[]): void {
    const { out, prefix, template } = this.#context;
    const escaping = node.raw ? undefined : this.#escaping;
    const parts = words.flatMap((word) => word.parts).flatMap((part) => part[0] === '"' ? partsInside(part) : part);
    const plain = (part: string): boolean => VARIABLE.test(part) || HARMLESS.test(part) || ARITHMETIC.test(part);
    // A value that may print, wait or fail comes after the text before it.
    if (this.#nounset || !parts.every(plain)) this.#flush();
    if (template.strict) this.#track(node);
    if (escaping?.quote) this.#add(escaping.quote, node);

    if (!escaping && !this.#nounset && words.length === 1 && parts.length === 1) {
      // Arithmetic can fail, and the shell then names the line of the printf.
      const { source, line } = this.#place ?? node;
      const onItsLine = source === node.source && line === node.line && !node.code.includes("\n");
      if (VARIABLE.test(parts[0]) || (onItsLine && ARITHMETIC.test(parts[0]))) {
        return this.#add({ word: `"${parts[0]}"` }, node);
      }
    }
    // In an assignment nothing is split or globbed. Its status is that of its last `$( )`, so strict takes each alone.
    const slot = `${prefix}${this.#items.length}`;
    const target = escaping ? `${prefix}v` : slot;
    if (words.length === 0) out.statement(`${target}=`, node);
    words.forEach((word, index) => {
      let line = node.line + countBreaks(node.code, word.at);
      // In an assignment, most shells would join these by IFS.
      const list = LIST.exec(word.parts.join(""))?.[2];
      if (list) out.code(`${prefix}join "${list}"`, node, line);
      if (list) word.parts = [`$${prefix}r`];
      let before = index === 0 ? "" : `"$${target} "`;
      for (const step of template.strict ? stepsOf(word) : [word.parts.join("")]) {
        out.code(`${target}=${before}${step}`, node, line);
        line += countBreaks(step);
        before = `"$${target}"`;
      }
    });
    if (escaping) out.raw(`${prefix}escape; ${slot}=$${target}`);
    this.#add({ word: `"$${slot}"` }, node);
    if (escaping?.quote) this.#add(escaping.quote, node);
  }

  /** Within a function, zsh names that and not the file. This gives each function, and how many lines precede it. */
  #zshFunctions(code: string): [string, number][] {
    if (this.#context.flavour !== "zsh") return [];
    return Array.from(code.matchAll(FUNCTION), (match) => [match[1] ?? match[2], countBreaks(code, match.index)]);
  }

  #track(node: Code | Value): void {
    const { out, prefix } = this.#context;
    if (/\$\{?\?/.test(node.code)) return;
    // A template that calls `exit` has said all that it wants to.
    const silent = node.kind === "code" && /\bexit\b/.test(skeletonOf(node.code));
    out.statement(`${prefix}at=${silent ? "" : quoteWord(whereIs(node))}`, node);
  }

  /** Comes before any text or value. */
  #begin(place: Place): void {
    if (this.#expecting === "operand") {
      this.#context.out.statement("{", place);
      this.#braced = true;
    }
    this.#expecting = "anything";
  }

  /** Comes after a run of text and values. */
  #end(): void {
    this.#flush();
    if (this.#braced) this.#context.out.raw("}");
    this.#braced = false;
  }

  #add(item: Item, place: Place): void {
    this.#place ??= place;
    if (this.#items.push(item) >= MOST_ITEMS) this.#flush();
  }

  #flush(): void {
    const { out, prefix, flavour } = this.#context;
    // yash's own word on a failed write names no file, so it could not be told from the template's.
    const quiet = flavour === "yash" ? " 2>/dev/null" : "";
    if (this.#place) {
      out.statement(
        `${printCommand(flavour, this.#items, this.#barePrintf)}${quiet} || ${prefix}lost "$?"`,
        this.#place,
      );
    }
    this.#items = [];
    this.#place = undefined;
  }
}

/** A word in steps that each hold one command substitution at most. */
function stepsOf(word: Word): string[] {
  const steps = [""];
  for (const part of word.parts) {
    const quote = part[0] === '"' && part.length > 2 ? '"' : "";
    for (const inner of quote ? partsInside(part) : [part]) {
      steps[steps.length - 1] += quote + inner + quote;
      if (/\$\(|`/.test(inner)) steps.push("");
    }
  }
  return steps.filter((step) => step !== "");
}
