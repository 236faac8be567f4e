/** Writes a template's data into a shell program, and the code with which tags get at it. See protocol.ts. */

import type { Code, Value } from "../../../syntax/nodes.ts";
import { errorAt } from "../../../syntax/source.ts";
import { quoteWord } from "../../../syntax/words.ts";
import { countBreaks } from "../../../system/text.ts";
import { whereIs } from "../../common.ts";
import type { ProgramContext } from "../../language.ts";
import { binderFor, type Binding, type LoopItems } from "./bindings.ts";
import type { Edit } from "../../../syntax/tokens.ts";
import { documentUseOf, type Loop, type Outline, outlineOf } from "./outline.ts";
import { type ItemScope, namesSetBy, scopeOf } from "./item_scope.ts";
import { type Thrift, thriftFor } from "./key_choice.ts";
import { answer, FIRST_NUMBER, HiddenNames, ITEMS_PER_FUNCTION, KIND } from "./protocol.ts";
import { type SharedCode, sharedCodesOf } from "./shared_code.ts";
import { assignment, checkUnused, isHoldable } from "./variables.ts";

/** bash copies a function at each call, so one ends when it has about this many characters. */
const FUNCTION_SIZE = 2 ** 14;

export class DataWriter {
  readonly outline: Outline;
  #context: ProgramContext;
  #hidden: HiddenNames;
  #top: Binding;
  /** The top-level data that other pages have too, by its name. `#top` has only its hidden variables. */
  #shared = new Map<string, SharedCode>();
  /** Every item that the program can reach, each after those that it lists, and its number. */
  #numbers = new Map<Binding, number>();
  #functions: Binding[][] = [];
  #sizeOfFunction = Infinity;
  /** For each loop that sorts some items, whether any has the field. */
  #sorts = new Map<Loop, boolean>();
  #scopes = new Map<string, ItemScope>();

  constructor(context: ProgramContext) {
    this.#context = context;
    this.#hidden = new HiddenNames(context.prefix);
    this.outline = outlineOf(context.template, context.flavour);
    this.#top = this.#bindTop();
    this.#numberItemsOf(this.#top);
    for (const [{ node, name, field }, hasField] of this.#sorts) {
      if (!hasField) throw errorAt(node, `no item of ${name} has the field ${field}`);
    }
    const groups = Map.groupBy(this.#numbers.keys(), ({ item }) => item);
    const commandOf = (variable: string): string | undefined => this.#topCommandOf(variable);
    for (const item of this.outline.items) {
      this.#scopes.set(item, scopeOf(item, groups.get(item) ?? [], this.#top, commandOf, this.outline, this.#hidden));
    }
  }

  /** Whether a name before `tojson` or `toyaml` can be a scalar, which the code may change. */
  writesScalars(): boolean {
    return this.outline.documents.some(({ name }) => this.#mayBeScalar(name));
  }

  write(): void {
    const { out } = this.#context;
    for (const bindings of this.#functions) {
      out.raw(`${this.#hidden.items(this.#numbers.get(bindings[0])!)}() { case $1 in`);
      for (const binding of bindings) out.raw(this.#armOf(binding));
      out.raw("esac; }");
    }
    for (const [item, { resets }] of this.#scopes) {
      if (resets.length > 0) out.raw(`${this.#hidden.of("clear", item)}() { ${resets.join("; ")}; }`);
    }
    for (const { code } of this.#shared.values()) out.encoded(code);
    for (const command of this.#commandsOf(this.#top)) out.raw(command);
  }

  /** The edits that put a `for` loop in place of each `each` in a tag. Its lines keep their numbers. */
  editsOf(node: Code): Edit[] {
    return (this.outline.loopsOf.get(node) ?? []).map((loop) => {
      const { start, end } = loop;
      return { start, end, text: this.#headOf(loop) + "\n".repeat(countBreaks(node.code.slice(start, end))) };
    });
  }

  /** The command that puts the text of a value's `tojson` or `toyaml` into `_tpl_v`. */
  documentCommand(node: Value): string {
    const { prefix } = this.#context;
    const { filter, name } = documentUseOf(node)!;
    const document = `"\${${this.#hidden.of(filter, name)}-}"`;
    const now = `"\${${name}+.}\${${name}-}"`;
    const was = `"\${${this.#hidden.of("was", name)}-}"`;
    const command = `${prefix}data ${document} ${now} ${was} ${this.#wordsForFailure(node, name)}`;
    return this.#mayBeScalar(name) ? `${command} || ${prefix}scalar ${filter} ${now} ${was}` : command;
  }

  #bindTop(): Binding {
    const { variables, sharesData, prefix } = this.#context;
    const thrift = thriftFor(variables, sharesData);
    const getsAll = thrift === "nowhere" || variables.has("BASH_ENV") || this.outline.reach.computesNames;
    if (getsAll) return this.#bindTopWith("nowhere");
    const top = this.#bindTopWith(thrift);
    // Only the values show whether arithmetic can meet a name.
    return binderFor(this.outline, prefix, thrift).mayEvaluateNames ? this.#bindTopWith("nowhere") : top;
  }

  #bindTopWith(thrift: Thrift): Binding {
    const { variables, sharesData, prefix } = this.#context;
    if (sharesData) this.#shared = sharedCodesOf(variables, this.outline, thrift);
    return binderFor(this.outline, prefix, thrift).bindTop(variables, this.#shared);
  }

  #numberItemsOf({ listings, namesakes }: Binding): void {
    for (const { loop, items, hasField } of listings.values()) {
      if (loop.field !== undefined && items.length > 0) this.#sorts.set(loop, this.#sorts.get(loop) || hasField);
      for (const item of items) this.#number(item);
    }
    for (const namesake of namesakes) this.#number(namesake);
  }

  #number(binding: Binding): void {
    if (this.#numbers.has(binding)) return;
    this.#numberItemsOf(binding);
    const isFull = this.#sizeOfFunction > FUNCTION_SIZE || this.#functions.at(-1)!.length === ITEMS_PER_FUNCTION;
    if (isFull) {
      this.#functions.push([]);
      this.#sizeOfFunction = 0;
    }
    const place = this.#functions.at(-1)!.push(binding) - 1;
    this.#numbers.set(binding, FIRST_NUMBER + (this.#functions.length - 1) * ITEMS_PER_FUNCTION + place);
    for (const command of binding.commands.values()) this.#sizeOfFunction += command.length;
  }

  /** The command with which the top level sets a variable, if it does. */
  #topCommandOf(variable: string): string | undefined {
    const listing = this.#top.listings.get(variable);
    if (listing) return this.#listCommand(variable, listing);
    const shared = this.#shared.values().find(({ texts }) => texts.has(variable));
    return shared ? assignment(variable, shared.texts.get(variable)) : this.#top.commands.get(variable);
  }

  #listCommand(variable: string, { items }: LoopItems): string {
    return `${variable}='${answer(items.map((item) => this.#numbers.get(item)).join(" "))}'`;
  }

  #commandsOf(binding: Binding): string[] {
    const commands = [...binding.commands.values()];
    for (const [variable, listing] of binding.listings) commands.push(this.#listCommand(variable, listing));
    for (const namesake of binding.namesakes) commands.push(...this.#markCurrent(namesake));
    return commands;
  }

  /** The commands that say which item is the current one, where its loose fields must be unset and set again. */
  #markCurrent(binding: Binding): string[] {
    const { tracked, hasLooseFields } = this.#scopes.get(binding.item)!;
    if (!hasLooseFields) return [];
    const loose = namesSetBy(binding).filter((variable) => !tracked.has(variable));
    return [
      `${this.#hidden.of("now", binding.item)}=${this.#numbers.get(binding)}`,
      `${this.#hidden.of("set", binding.item)}='${loose.join(" ")}'`,
    ];
  }

  /** The branch of a `case` that sets the variables of an item. */
  #armOf(binding: Binding): string {
    const commands = [...this.#commandsOf(binding), ...this.#markCurrent(binding), ...this.#keyCommands(binding)];
    return `${this.#numbers.get(binding)}) ${commands.join("; ")};;`;
  }

  #keyCommands({ item, key }: Binding): string[] {
    const { loops, documents, template } = this.outline;
    const names = loops.flatMap((loop) => loop.item === item && loop.key ? [loop.key] : []);
    if (names.length === 0) return [];
    const isHeld = isHoldable(`${key}`);
    if (!isHeld) names.forEach((name) => checkUnused(name, template));
    const commands = [`${this.#hidden.key}=${quoteWord(isHeld ? `${key}` : "")}`];
    if (documents.some(({ name }) => names.includes(name))) {
      commands.push(`${this.#hidden.keyKind}=${typeof key === "string" ? KIND.string : KIND.typed}`);
    }
    return commands;
  }

  #headOf(loop: Loop): string {
    const { prefix, flavour } = this.#context;
    const { item, name, node } = loop;
    const list = `"\${${this.#hidden.list(this.outline.loops.indexOf(loop))}-}"`;
    // zsh splits only where it is asked to.
    const numbers = flavour === "zsh" ? `\${=${prefix}ids}` : `$${prefix}ids`;
    const word = `"$${prefix}id"`;
    const keyCommands = this.#bindKey(loop);
    const round = [
      ...this.#scopes.get(item)!.resets.length > 0 ? [this.#hidden.of("clear", item)] : [],
      `${prefix}item ${word}`,
      ...keyCommands.values(),
    ];
    return [
      `${prefix}each ${list} ${this.#wordsForFailure(node, name)};`,
      `for ${prefix}id in ${numbers} ${this.#restoringWords(item, [...keyCommands.keys()])}; do`,
      `case ${word} in ([0-9]*) ${round.join("; ")};; (*) ${prefix}restore ${item} ${word}; continue;; esac;`,
    ].join(" ");
  }

  /** For KEY, and for the hidden variables of what it hides, the command that sets each in a round. */
  #bindKey({ key }: Loop): Map<string, string> {
    const commands = new Map<string, string>();
    if (key === undefined) return commands;
    const hidden = this.#hidden;
    commands.set(key, `${key}=$${hidden.key}`);
    if (this.outline.mayAsk) commands.set(hidden.of("size", key), `${hidden.of("size", key)}=`);
    const isWritten = this.outline.documents.some(({ name }) => name === key);
    // With no text after its kind, a scalar that is set counts as changed.
    if (isWritten) commands.set(hidden.of("was", key), `${hidden.of("was", key)}=$${hidden.keyKind}`);
    return commands;
  }

  /** The last words of a loop, which give back what it hid. */
  #restoringWords(item: string, ofKey: string[]): string {
    const hidden = this.#hidden;
    const { tracked, hasLooseFields } = this.#scopes.get(item)!;
    const ofLooseFields = hasLooseFields ? [hidden.of("now", item), hidden.of("set", item)] : [];
    const saved = [...new Set([...tracked, ...ofKey, ...ofLooseFields])];
    // To unset a variable that was set would lose its export, so the name of such a one is spoilt.
    const unset = saved.map((variable) => `\${${variable}+${hidden.nothing}}${variable}`);
    return [
      ...hasLooseFields ? [`"-\${${hidden.of("now", item)}-}"`] : [],
      `'!'"${unset.join(" ")}"`,
      ...saved.map((variable) => `\${${variable}+"${variable}=$${variable}"}`),
    ].join(" ");
  }

  #mayBeScalar(name: string): boolean {
    const was = this.#hidden.of("was", name);
    return this.#top.commands.has(was) ||
      this.outline.loops.some(({ key, item }) => key === name || this.#scopes.get(item)!.tracked.has(was));
  }

  /** The arguments WHERE, NAME and STRICT of a run-time function. */
  #wordsForFailure(node: Code | Value, name: string): string {
    return `${quoteWord(whereIs(node))} ${name} ${this.#context.template.strict ? "strict" : "''"}`;
  }
}
