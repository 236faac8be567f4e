/**
 * Tells options from operands, as getopt does. `parseArgs` of `@std/cli` cannot: it reads `-sbash` as five flags, takes
 * no value that starts with a dash, and loses the order of `--data`, `--merge` and `--set`. A template's arguments are
 * never parsed, since `007` and `--help` must reach it as they are.
 *
 * @module
 */

import { type Option, optionSpelt, refuseOptionAsValue, valueFor } from "./options.ts";

/** After one of these, options may follow the operands. */
const TAKES_MANY_OPERANDS = ["out-dir", "in-place"];

/** How the tool that tpl stands in for reads its command line. */
export interface Habits {
  /** Options may follow the template's name. */
  permutes: boolean;
  /** Short options that tpl spells another way, such as `-d` for `--emit`. */
  aliases: Readonly<Record<string, string>>;
}

export class Scanned {
  /** Each option as it came. One that takes no value has an empty one. */
  readonly options: { option: Option; value: string }[] = [];
  readonly operands: string[] = [];
  #rest: string[];
  #aliases: Habits["aliases"];

  constructor(args: readonly string[], { permutes, aliases }: Habits) {
    this.#rest = [...args];
    this.#aliases = aliases;
    while (this.#rest.length > 0) {
      const arg = this.#rest.shift()!;
      if (arg === "--") break;
      if (arg.startsWith("--")) this.#addLong(arg);
      else if (arg.startsWith("-") && arg !== "-") this.#addShort(arg.slice(1));
      else {
        this.operands.push(arg);
        if (!permutes && !TAKES_MANY_OPERANDS.some(this.has)) break;
      }
    }
    this.operands = [...this.operands, ...this.#rest];
  }

  readonly has = (name: string): boolean => this.options.some(({ option }) => option.name === name);

  /** Every value that the option was given. */
  readonly all = (name: string): string[] =>
    this.options.filter(({ option }) => option.name === name).map(({ value }) => value);

  readonly last = (name: string): string | undefined => this.all(name).at(-1);

  /** The last value of the option, as `read` takes it. */
  readonly lastAs = <T>(name: string, read: (text: string) => T): T | undefined => {
    const text = this.last(name);
    return text === undefined ? undefined : read(text);
  };

  #addLong(arg: string): void {
    const equals = arg.indexOf("=");
    const spelling = equals < 0 ? arg : arg.slice(0, equals);
    const attached = equals < 0 ? undefined : arg.slice(equals + 1);
    this.#add(optionSpelt(spelling), spelling, attached);
  }

  /** In `-nsbash`, the first letter that takes a value has the rest as that value. */
  #addShort(letters: string): void {
    const spelling = `-${letters[0]}`;
    const rest = letters.slice(1);
    const option = optionSpelt(this.#aliases[spelling] ?? spelling);
    if (option.value) return this.#add(option, spelling, rest || undefined);
    this.#add(option, spelling, undefined);
    if (rest) this.#addShort(rest);
  }

  #add(option: Option, spelling: string, attached: string | undefined): void {
    if (option.value && attached === undefined) refuseOptionAsValue(option, spelling, this.#rest[0]);
    const given = option.value ? attached ?? this.#rest.shift() : attached;
    this.options.push({ option, value: valueFor(option, spelling, given) });
  }
}
