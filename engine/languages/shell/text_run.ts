/**
 * A run of text and values, written by one printf. A value that may print, wait or fail must come after the text before
 * it. Whether a variable or a sum can fail is known only at run time, so a run that has such is written twice: with a
 * printf before each value, and as one printf for when a test shows that nothing can fail.
 *
 * @module
 */

import type { Value } from "../../syntax/nodes.ts";
import type { Place } from "../../syntax/source.ts";
import { quoteWord } from "../../syntax/words.ts";
import { whereIs } from "../common.ts";
import type { ProgramContext } from "../language.ts";
import { type Step, stepsOf } from "../steps.ts";
import type { DataWriter } from "./data_writer.ts";
import { type Item, printCommand } from "./printing.ts";
import { analyse, type Analysis, writeAssignment } from "./values.ts";

const MOST_PARTS = 200;
/** Longer text is not worth writing twice to save a printf. */
const LONG_TEXT = 512;

interface Evaluation extends Analysis {
  node: Value;
  steps: Step[];
}

type Part = { place: Place } & ({ item: Item } | { value: Evaluation });

export class TextRun {
  #context: ProgramContext;
  #data: DataWriter;
  #parts: Part[] = [];
  #textSize = 0;
  #mayFail = false;

  constructor(context: ProgramContext, data: DataWriter) {
    this.#context = context;
    this.#data = data;
  }

  text(text: string, place: Place): void {
    if (this.#mayFail && text.length > LONG_TEXT) this.flush();
    this.#textSize += text.length;
    this.#add({ place, item: text });
  }

  value(node: Value): void {
    const { template } = this.#context;
    const value = { node, steps: stepsOf(node, template), ...analyse(node) };
    const stops = value.steps.some(({ name }) => name === "choose" || name.startsWith("to"));
    if (template.strict || stops || !value.isQuiet) {
      this.flush();
      if (template.strict) this.track(node);
      return this.#add({ place: node, item: this.#evaluate(value, 0, true) });
    }
    if (value.readsVariables && !this.#mayFail && this.#textSize > LONG_TEXT) this.flush();
    this.#mayFail ||= value.readsVariables;
    this.#add({ place: node, value });
  }

  /** Notes the tag that is about to run, for the message of `--strict`. */
  track(place: Place): void {
    const { out, prefix } = this.#context;
    out.statement(`${prefix}here ${quoteWord(whereIs(place))} && :`, place);
  }

  flush(): void {
    const { out } = this.#context;
    if (this.#mayFail) {
      out.statement(`case ${this.#danger()})`, this.#parts[0].place);
      this.#write(true);
      out.raw(";; *)");
    }
    this.#write(false);
    if (this.#mayFail) out.raw(";; esac");
    [this.#parts, this.#textSize, this.#mayFail] = [[], 0, false];
  }

  #add(part: Part): void {
    if (this.#parts.push(part) >= MOST_PARTS) this.flush();
  }

  /** The word and patterns of a `case` that match under `set -u`, or if an operand is not a short, plain number. */
  #danger(): string {
    const numbers = [...new Set(this.#parts.flatMap((part) => "value" in part ? part.value.numbers : []))];
    if (numbers.length === 0) return "$- in *u*";
    const odd = numbers.length === 1 ? "*/*[!0-9]*|*/0?*" : `*/*[!0-9/]*|*/0[0-9]*|*${"/*".repeat(numbers.length + 1)}`;
    return `$-${numbers.map((name) => `/\${${name}:-x}`).join("")} in *u*|${odd}|*/${"?".repeat(19)}*`;
  }

  #write(carefully: boolean): void {
    let items: Item[] = [];
    let start: Place | undefined;
    for (const part of this.#parts) {
      if (carefully && "value" in part) {
        if (start) this.#print(items, start);
        [items, start] = [[], undefined];
      }
      start ??= part.place;
      items.push("item" in part ? part.item : this.#evaluate(part.value, items.length, carefully));
    }
    if (start) this.#print(items, start);
  }

  #print(items: Item[], place: Place): void {
    const { out, prefix, flavour } = this.#context;
    // yash's own word on a failed write names no file, so it could not be told from the template's.
    const quiet = flavour === "yash" ? " 2>/dev/null" : "";
    out.statement(`${printCommand(flavour, items)}${quiet} || ${prefix}lost "$?"`, place);
  }

  /** Writes what must come before the printf, and gives the value's word in it. */
  #evaluate({ node, steps, words, expansion, mayFail }: Evaluation, index: number, carefully: boolean): Item {
    const { out, prefix } = this.#context;
    const [first, ...filters] = steps;
    const slot = `${prefix}${index}`;
    if (first.name === "string" && filters.length === 0) {
      if (expansion && !carefully) return { word: `"${expansion}"` };
      writeAssignment(this.#context, node, words, slot, carefully && mayFail);
    } else {
      if (first.name !== "string") out.statement(this.#data.documentCommand(node), node);
      else writeAssignment(this.#context, node, words, `${prefix}v`, carefully && mayFail);
      const calls = filters.map(({ name, args }) => {
        if (name === "escape") return `${prefix}escape_${args[0]}`;
        return `${prefix}${name} ${[...args, ...name === "indent" ? ["\r"] : []].map(quoteWord).join(" ")}`;
      });
      out.statement([...calls, `${slot}=$${prefix}v`].join("; "), node);
    }
    return { word: `"$${slot}"` };
  }
}
