/**
 * Writes a template's data into a shell program: its variables, and all that `each`, `tojson` and `toyaml` can reach.
 * Which data a name can stand for follows from the parsed loops, so the items are laid out and sorted here. Each has a
 * number, and the program has code that sets its variables. A hidden variable for each loop holds the numbers of its
 * items, and one for each document holds its text. An item sets those too, where their names start with its own.
 *
 * @module
 */

import { type Data, isContainer, isIdentifier, type Variables } from "../../data/value.ts";
import type { Code, Value } from "../../syntax/nodes.ts";
import { errorAt } from "../../syntax/source.ts";
import { quoteWord } from "../../syntax/words.ts";
import { countBreaks } from "../../system/text.ts";
import { whereIs } from "../common.ts";
import type { ProgramContext } from "../language.ts";
import type { Edit } from "./commands.ts";
import { tojson, toyaml } from "./documents.ts";
import { type Loop, loopsIn, orderOf } from "./each.ts";
import { assignment, flatten, reservedNames, wantedNames } from "./variables.ts";

const DOCUMENTS = { tojson, toyaml };
/** The run-time code takes the last two digits of an item's number for its place in a function. */
const PER_FUNCTION = 100;
/** bash copies a function at each call. */
const FUNCTION_SIZE = 2 ** 14;

type Texts = Map<string, string | undefined>;

/** An item under one name. */
interface Binding {
  item: string;
  key: string;
  /** Each variable that it sets. A hidden list of items is filled in last, since it needs their numbers. */
  texts: Texts;
  lists: Map<string, Binding[]>;
  number?: number;
}

export class ShellData {
  readonly loops: Loop[] = [];
  #context: ProgramContext;
  #loopsOf = new Map<Code, Loop[]>();
  #documents = new Map<string, { name: string; write: (data: Data) => string }>();
  #wanted: Set<string> | undefined;
  #reserved: Set<string>;
  #bindings: Binding[] = [];
  /** The items of each list or map, under each name. */
  #items = new Map<string, Map<Data, Binding[]>>();
  /** For each item's name, the variables of other data that its fields hide. They show where it has no such field. */
  #hidden = new Map<string, Binding>();
  /** Whether any item has the field, for each loop that has both a field and items. */
  #sorted = new Map<Loop, boolean>();

  constructor(context: ProgramContext) {
    const { template, flavour, variables } = this.#context = context;
    this.#wanted = wantedNames(template, variables);
    this.#reserved = reservedNames(flavour);
    for (const node of template.rules.dialect.extended ? template.active : []) {
      if (node.kind === "code") this.#addLoops(node);
      else if (node.kind === "value") this.#addDocument(node);
    }
  }

  /** The edits that put a `for` loop in place of each `each` in a tag. */
  editsOf(node: Code): Edit[] {
    const { prefix, flavour, template } = this.#context;
    const edits: Edit[] = [];
    for (const loop of this.#loopsOf.get(node)?.toReversed() ?? []) {
      const { item, key, name, start, end } = loop;
      const words = [`"\${${this.#listOf(loop)}-}"`, `"$${prefix}now_${item}"`, quoteWord(whereIs(node)), name];
      const head = `${prefix}each ${words.join(" ")} '${template.strict || ""}'; ` +
        `for ${prefix}id in \${${
          flavour === "zsh" ? "=" : ""
        }${prefix}ids}; do ${prefix}item ${item} "$${prefix}id"; ` +
        `${key ? `${key}=$${prefix}key_${item}; ` : ""}case $${prefix}id in (-*) break; esac;`;
      edits.push({ start, end, text: head + "\n".repeat(countBreaks(node.code.slice(start, end))) });
    }
    return edits;
  }

  startsWithLoop(node: Code): boolean {
    return node.code.slice(0, this.#loopsOf.get(node)?.[0].start).trim() === "";
  }

  /** The command that puts the text of a value's `tojson` or `toyaml` into `_tpl_v`. */
  documentOf(node: Value): string {
    const { prefix, template } = this.#context;
    const name = node.code.trim();
    const words = `"\${${prefix}${node.filters[0].name}_${name}-}" "\${${name}+.}" ${quoteWord(whereIs(node))} ${name}`;
    return `${prefix}data ${words} '${template.strict || ""}'`;
  }

  write(): void {
    const { out, variables, prefix } = this.#context;
    const { binding: globals, data } = this.#bind("", "", variables);
    // Data that has an item's name is that item until a loop starts, and again once it ends.
    const names = [...new Set(this.loops.map(({ item }) => item))];
    const roots = names.map((item) => this.#rootOf(item, data.get(item), globals));
    for (const [{ node, name, field }, hasField] of this.#sorted) {
      if (!hasField) throw errorAt(node, `no item of ${name} has the field ${field}`);
    }

    const optional = this.#optionalNames();
    this.#writeItems(optional);
    for (const command of this.#commandsOf(globals)) out.raw(command);
    for (const [item, hidden] of this.#hidden) {
      out.raw(`${prefix}reveal_${item}() { ${[":", ...this.#commandsOf(hidden)].join("; ")}; }`);
    }
    names.forEach((item, index) => {
      const root = roots[index];
      out.raw(
        `${prefix}now_${item}=${root?.number ?? 0} ${prefix}key_${item}= ${this.#remember(item, root, optional)}`,
      );
    });
  }

  #addLoops(node: Code): void {
    const loops = loopsIn(node);
    if (loops.length > 0) this.#loopsOf.set(node, loops);
    this.loops.push(...loops);
    const kept = loops.flatMap(({ key = "", item }) => [key, item]).find((name) => this.#reserved.has(name));
    if (kept) throw errorAt(node, `the shell keeps the name ${kept} for itself`, { hint: "choose another" });
  }

  #addDocument(node: Value): void {
    const filter = node.filters[0]?.name;
    if (filter !== "tojson" && filter !== "toyaml") return;
    const name = node.code.trim();
    if (!isIdentifier(name)) {
      throw errorAt(node, `in a shell, the value before ${filter} is the name of some data`, {
        hint: `write it with no $, and with _ between its keys: db_hosts |> ${filter}`,
      });
    }
    this.#documents.set(`${this.#context.prefix}${filter}_${name}`, { name, write: DOCUMENTS[filter] });
  }

  #listOf(loop: Loop): string {
    return `${this.#context.prefix}list${this.loops.indexOf(loop)}`;
  }

  #bind(item: string, key: string, roots: Iterable<[string, Data]>): { binding: Binding; data: Variables } {
    const { texts, data } = flatten(roots, this.#wanted);
    const binding: Binding = { item, key, texts, lists: new Map() };
    for (const [variable, { name, write }] of this.#documents) {
      if (data.has(name)) texts.set(variable, write(data.get(name)!));
    }
    for (const loop of this.loops) {
      const list = data.get(loop.name);
      if (list === undefined) continue;
      texts.set(this.#listOf(loop), list === null ? "" : list === "" || isContainer(list) ? "=" : "!");
      if (!isContainer(list)) continue;
      const items = this.#itemsOf(loop.item, list);
      const { order, hasField } = orderOf([...list.values()], loop);
      if (loop.field && items.length > 0 && !this.#sorted.get(loop)) this.#sorted.set(loop, hasField);
      binding.lists.set(this.#listOf(loop), order.map((index) => items[index]));
    }
    return { binding, data };
  }

  #add(item: string, key: string, data: Data): Binding {
    const { binding } = this.#bind(item, key, [[item, data]]);
    this.#bindings.push(binding);
    return binding;
  }

  /** What the item is outside its loops, if anything. Other data may have the name of one of its fields. */
  #rootOf(item: string, data: Data | undefined, globals: Binding): Binding | undefined {
    const root = data === undefined ? undefined : this.#add(item, "", data);
    const texts: Texts = new Map();
    for (const binding of this.#bindings) {
      for (const name of binding.item === item ? binding.texts.keys() : []) {
        if (globals.texts.has(name) && !root?.texts.has(name)) texts.set(name, globals.texts.get(name));
      }
    }
    if (texts.size === 0) return root;
    this.#hidden.set(item, { ...globals, texts });
    if (!root) this.#bindings.push({ item, key: "", texts: new Map(), lists: new Map() });
    return root ?? this.#bindings.at(-1);
  }

  #itemsOf(item: string, list: Data[] | Variables): Binding[] {
    const known = this.#items.get(item) ?? this.#items.set(item, new Map()).get(item)!;
    if (!known.has(list)) known.set(list, [...list.entries()].map(([key, data]) => this.#add(item, `${key}`, data)));
    return known.get(list)!;
  }

  /** For each item's name, the variables that only some items set. The next item must unset them. */
  #optionalNames(): Map<string, Set<string>> {
    const groups = Map.groupBy(this.#bindings, ({ item }) => item);
    return new Map(Array.from(groups, ([item, bindings]) => {
      const counts = new Map<string, number>();
      for (const { texts } of bindings) for (const name of texts.keys()) counts.set(name, (counts.get(name) ?? 0) + 1);
      return [item, new Set(counts.keys().filter((name) => counts.get(name)! < bindings.length))];
    }));
  }

  #remember(item: string, binding: Binding | undefined, optional: Map<string, Set<string>>): string {
    const { prefix } = this.#context;
    const names = binding?.texts.keys().filter((name) => optional.get(item)!.has(name) && !this.#reserved.has(name));
    return `${prefix}set_${item}='${[`${prefix}id0`, ...names ?? []].join(" ")}'`;
  }

  *#commandsOf({ texts, lists }: Binding): Generator<string> {
    for (const [name, text] of texts) {
      const numbers = lists.get(name)?.map(({ number }) => number).join(" ") ?? "";
      if (!this.#reserved.has(name)) yield assignment(name, text && text + numbers, this.#context.template);
    }
  }

  /** An item comes after those that it lists, so they have their numbers by then. */
  #writeItems(optional: Map<string, Set<string>>): void {
    const { out, prefix, template } = this.#context;
    const keyed = new Map(this.loops.flatMap(({ item, key }) => key ? [[item, key]] : []));
    let [number, size] = [PER_FUNCTION, 0];
    for (const binding of this.#bindings) {
      const { item, key } = binding;
      if (number % PER_FUNCTION === 0) out.raw(`${prefix}items${number / PER_FUNCTION}() { case $1 in`);
      const commands = [`${prefix}now_${item}=$1`, ...this.#commandsOf(binding)];
      if (this.#hidden.has(item)) commands.unshift(`${prefix}reveal_${item}`);
      if (optional.get(item)!.size > 0) {
        commands.unshift(`eval "unset $${prefix}set_${item}"`, this.#remember(item, binding, optional));
      }
      if (keyed.has(item)) {
        commands.push(
          assignment(keyed.get(item)!, key, template).replace(/^(?:unset )?\w+=?/, `${prefix}key_${item}=`),
        );
      }
      const arm = `${binding.number = number++}) ${commands.join("; ")};;`;
      out.raw(arm);
      if ((size += arm.length) > FUNCTION_SIZE || number % PER_FUNCTION === 0 || binding === this.#bindings.at(-1)) {
        out.raw("esac; }");
        [number, size] = [Math.ceil(number / PER_FUNCTION) * PER_FUNCTION, 0];
      }
    }
  }
}
