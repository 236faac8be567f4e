/**
 * Data as the commands that set its variables, the hidden ones too. Which data a name can stand for follows from the
 * template's loops, so the items of each are bound here, and sorted.
 *
 * @module
 */

import { type Data, isContainer, textOf, type Variables } from "../../../data/value.ts";
import { quoteWord } from "../../../syntax/words.ts";
import { WeakCache } from "../../../system/cache.ts";
import { documentOf } from "./documents.ts";
import type { Loop, Outline } from "./outline.ts";
import { type Thrift, WantedNames } from "./key_choice.ts";
import { orderOf } from "./order.ts";
import { answer, HiddenNames, KIND, NO_ANSWER, refusal } from "./protocol.ts";
import { inheritedNames } from "./reach.ts";
import type { SharedCode } from "./shared_code.ts";
import { assignment, checkUnused, flatten, type Flattened, isHoldable, type KeyChoice } from "./variables.ts";

/** The variables of the top level, or those of one item under one name. */
export interface Binding {
  /** The name of the item. It is empty for the top level. */
  item: string;
  key: string | number;
  /** For each variable, the command that sets it. */
  commands: Map<string, string>;
  /** The hidden variables that list items. They need the items' numbers, so they have no command yet. */
  listings: Map<string, LoopItems>;
  /** Data in it that has the name of an ITEM. That is the current item until such a loop starts, and after it ends. */
  namesakes: Binding[];
}

/** The items of one list or map, as one loop takes them. */
export interface LoopItems {
  loop: Loop;
  items: Binding[];
  /** Whether any item has the field that the loop sorts by. */
  hasField: boolean;
}

/** The items of a list or map with fewer than this are bound anew for each page. It may be one record's own. */
const LONG_LIST = 32;

/** The work on each list or map: its items under each ITEM, and its listing for each loop. */
class Memory {
  items = new WeakCache<Binding[]>();
  listings = new WeakCache<LoopItems>();
}

const binders = new WeakCache<Binder>();

/** The pages of one template share a binder, and so the work on the lists that they share. */
export function binderFor(outline: Outline, prefix: string, thrift: Thrift): Binder {
  return binders.get(outline, `${prefix} ${thrift}`, () => new Binder(outline, new HiddenNames(prefix), thrift));
}

export class Binder {
  readonly hidden: HiddenNames;
  /** Arithmetic may be given a value that holds a name, so no key can safely be left out. */
  mayEvaluateNames = false;
  #outline: Outline;
  /** Those of the code's arithmetic. They matter only where keys are left out. */
  #operands = new Set<string>();
  #topChoice: KeyChoice | undefined;
  #itemChoice: KeyChoice | undefined;
  #ofBuild = new Memory();
  #ofPage = new Memory();

  constructor(outline: Outline, hidden: HiddenNames, thrift: Thrift) {
    this.#outline = outline;
    this.hidden = hidden;
    if (thrift === "nowhere") return;
    // A variable that is in the environment stays exported, so other programs can read it without the code naming it.
    const inherited = inheritedNames();
    this.#operands = outline.reach.operands;
    this.mayEvaluateNames = inherited.some((name) => this.#operands.has(name) || name.startsWith("BASH_FUNC_"));
    const wanted = new WantedNames([...outline.reach.words, ...inherited]);
    this.#topChoice = { wanted, inCollectionsOnly: thrift === "in collections" };
    this.#itemChoice = { wanted, inCollectionsOnly: false };
  }

  /** The variables in `shared` have their code already, and need only their hidden variables. */
  bindTop(variables: Variables, shared: Map<string, SharedCode>): Binding {
    this.#ofPage = new Memory();
    const own = variables.entries().filter(([name]) => !shared.has(name));
    const top = this.#bind("", "", own, this.#topChoice);
    for (const part of shared.values()) {
      for (const name of part.unholdable) checkUnused(name, this.#outline.template);
      this.#addHidden(top, part);
    }
    return top;
  }

  #bindItem(item: string, key: string | number, data: Data): Binding {
    return this.#bind(item, key, [[item, data]], this.#itemChoice);
  }

  #bind(item: string, key: string | number, roots: Iterable<[string, Data]>, choice: KeyChoice | undefined): Binding {
    const { template, reserved } = this.#outline;
    const flat = flatten(roots, choice);
    const binding: Binding = { item, key, commands: new Map(), listings: new Map(), namesakes: [] };
    for (const [name, text] of flat.texts) {
      if (reserved.has(name)) continue;
      if (!isHoldable(text)) checkUnused(name, template);
      binding.commands.set(name, assignment(name, text));
    }
    this.#addHidden(binding, flat);
    return binding;
  }

  #addHidden(binding: Binding, { texts, data }: Flattened): void {
    if (data.size === 0) return;
    for (const name of this.#operands) {
      if (holdsName(texts.get(name))) this.mayEvaluateNames = true;
    }
    this.#addSizes(binding, data);
    this.#addDocuments(binding, data);
    this.#addLists(binding, data);
    for (const name of this.#outline.items) {
      if (name !== binding.item && data.has(name)) binding.namesakes.push(this.#bindItem(name, "", data.get(name)!));
    }
  }

  #addSizes({ commands }: Binding, named: Variables): void {
    if (!this.#outline.mayAsk) return;
    const { reach, reserved } = this.#outline;
    for (const [name, data] of named) {
      if (!reach.computesNames && !reach.words.has(name)) continue;
      const variable = this.hidden.of("size", name);
      if (isContainer(data)) commands.set(variable, `${variable}=${sizeOf(data)}`);
      // The variable of a scalar answers for it, unless the shell keeps that.
      else if (reserved.has(name) && isPresent(data)) commands.set(variable, `${variable}=1`);
    }
  }

  #addDocuments({ commands }: Binding, named: Variables): void {
    for (const { filter, name } of this.#outline.documents) {
      const data = named.get(name);
      if (data === undefined) continue;
      const variable = this.hidden.of(filter, name);
      commands.set(variable, `${variable}=${quoteWord(documentOf(filter, data))}`);
      if (isContainer(data) || this.#outline.reserved.has(name)) continue;
      const was = this.hidden.of("was", name);
      commands.set(was, `${was}=${typeof data === "string" ? KIND.string : KIND.typed}\${${name}+.}\${${name}-}`);
    }
  }

  #addLists({ commands, listings }: Binding, named: Variables): void {
    this.#outline.loops.forEach((loop, number) => {
      const data = named.get(loop.name);
      if (data === undefined) return;
      const variable = this.hidden.list(number);
      if (isContainer(data)) listings.set(variable, this.#listingOf(data, loop));
      else commands.set(variable, `${variable}=${quoteWord(answerForScalar(data))}`);
    });
  }

  #memoryFor(container: Data[] | Variables): Memory {
    return sizeOf(container) < LONG_LIST ? this.#ofPage : this.#ofBuild;
  }

  #listingOf(container: Data[] | Variables, loop: Loop): LoopItems {
    return this.#memoryFor(container).listings.get(container, loop, () => {
      const items = this.#itemsOf(container, loop.item);
      const { places, hasField } = orderOf([...container.values()], loop);
      const isKeyEvaluated = loop.key !== undefined && this.#operands.has(loop.key);
      if (isKeyEvaluated && items.some(({ key }) => holdsName(`${key}`))) this.mayEvaluateNames = true;
      return { loop, items: places.map((place) => items[place]), hasField };
    });
  }

  #itemsOf(container: Data[] | Variables, item: string): Binding[] {
    return this.#memoryFor(container).items.get(container, item, () => {
      const entries: [string | number, Data][] = [...container.entries()];
      return entries.map(([key, data]) => this.#bindItem(item, key, data));
    });
  }
}

function sizeOf(container: Data[] | Variables): number {
  return Array.isArray(container) ? container.length : container.size;
}

/** A null counts as missing, and an empty string as an empty list. */
function answerForScalar(data: Data): string {
  if (data === null) return NO_ANSWER;
  return data === "" ? answer("") : refusal("is not a list or a map");
}

function isPresent(scalar: Data): boolean {
  return !["", "false"].includes(textOf(scalar) ?? "");
}

function holdsName(text: string | undefined): boolean {
  return text !== undefined && /[A-Za-z_]/.test(text);
}
