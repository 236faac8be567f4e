/**
 * A run of text and values, written by one printf. A value that may print, wait or fail must come after the text before
 * it. Whether a variable or a sum can fail is known only at run time, so a run that has such is written twice: with a
 * printf before each value, and as one printf for when a test shows that nothing can fail.
 *
 * @module
 */

import type { Value } from "../../../syntax/nodes.ts";
import type { Place } from "../../../syntax/source.ts";
import { quoteWord } from "../../../syntax/words.ts";
import { whereIs } from "../../common.ts";
import type { ProgramContext } from "../../language.ts";
import { isDocumentFilter, type Step, stepsOf } from "../../codegen/steps.ts";
import type { DataWriter } from "../data/data_writer.ts";
import { type Item, printCommand } from "./printing.ts";
import { analyse, type Analysis, writeAssignment } from "./values.ts";

/** One printf takes at most this many pieces of text and values. */
const MOST_PARTS = 200;
/** A number with this many digits may not fit into 64 bits. */
const LONG_NUMBER = 19;
/** Longer text is not worth writing twice to save a printf. */
const LONG_TEXT = 512;

interface Evaluation extends Analysis {
  node: Value;
  steps: Step[];
}

type Part = { place: Place } & ({ item: Item } | { value: Evaluation });

export class TextRun {
  #context: ProgramContext;
  #data: DataWriter | undefined;
  #parts: Part[] = [];
  #textSize = 0;
  #mayFail = false;

  constructor(context: ProgramContext, data: DataWriter | undefined) {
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
    const value = { node, steps: stepsOf(node, template), ...analyse(node, template) };
    const mayStop = value.steps.some(({ name }) => name === "choose" || isDocumentFilter(name));
    if (template.strict || mayStop || !value.isQuiet) {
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
    this.#parts = [];
    this.#textSize = 0;
    this.#mayFail = false;
  }

  #add(part: Part): void {
    if (this.#parts.push(part) >= MOST_PARTS) this.flush();
  }

  /**
   * The word and the patterns of a `case` that match if a value may fail. The word is the shell's flags and then each
   * operand of the run's arithmetic after a slash, as in `e/12/7`. An empty operand stands there as `x`.
   */
  #danger(): string {
    const underNounset = "*u*";
    const operands = [...new Set(this.#parts.flatMap((part) => "value" in part ? part.value.numbers : []))];
    if (operands.length === 0) return `$- in ${underNounset}`;
    const word = `$-${operands.map((name) => `/\${${name}:-x}`).join("")}`;
    const patterns = [underNounset, ...oddOperandPatterns(operands.length), `*/${"?".repeat(LONG_NUMBER)}*`];
    return `${word} in ${patterns.join("|")}`;
  }

  #write(carefully: boolean): void {
    let items: Item[] = [];
    let start: Place | undefined;
    for (const part of this.#parts) {
      if (carefully && "value" in part) {
        if (start) this.#print(items, start);
        items = [];
        start = undefined;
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
      if (first.name !== "string") out.statement(this.#data!.documentCommand(node), node);
      else writeAssignment(this.#context, node, words, `${prefix}v`, carefully && mayFail);
      const calls = filters.map((step) => callOf(step, prefix));
      out.statement([...calls, `${slot}=$${prefix}v`].join("; "), node);
    }
    return { word: `"$${slot}"` };
  }
}

/** Patterns that match if one of that many operands has a character other than a digit, or a leading zero. */
function oddOperandPatterns(count: number): string[] {
  if (count === 1) return ["*/*[!0-9]*", "*/0?*"];
  const oneSlashTooMany = `*${"/*".repeat(count + 1)}`;
  return ["*/*[!0-9/]*", "*/0[0-9]*", oneSlashTooMany];
}

/** The command that takes `_tpl_v` through a filter. */
function callOf({ name, args }: Step, prefix: string): string {
  if (name === "escape") return `${prefix}escape_${args[0]}`;
  const words = name === "indent" ? [...args, "\r"] : args;
  return `${prefix}${name} ${words.map(quoteWord).join(" ")}`;
}
