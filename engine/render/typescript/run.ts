/** One call of a compiled template: its variables, its output, and the functions that its code calls. */

import formatter from "../../languages/javascript/format.js";
import { JAVASCRIPT_NAMES } from "../../languages/javascript/grammar.ts";
import { TemplateError } from "../../system/error.ts";
import { dirname, urlOf } from "../../system/paths.ts";
import { errorWhere, failureOf, HIDDEN_GLOBALS, pathOf, placeIn, scriptNameOf, type Unit } from "./unit.ts";

export type Module = Record<string, unknown>;
export type BlockArguments = [where: string, message: string, name: string, words: string[], takesArgs: boolean];

/** What a template runs in: a process of its own, or the caller's. */
export interface Host {
  /** Objects whose keys are the variables. The first that has a key wins. */
  data: readonly object[];
  /** What stands for a global such as `console` in the template's code, if anything does. */
  global(name: string, run: Run): unknown;
  /** `from` is the absolute path of the file that imports it. */
  load(specifier: string, from: string, run: Run): Promise<Module>;
  /** Gives the block's status. */
  block(run: Run, ...args: BlockArguments): number;
  /** Is called after each piece of text, if the output is not to be gathered whole. */
  onText?(run: Run): void;
  /** The template has ended, and nothing is left to fail. */
  onLateText(error: TemplateError): void;
}

/** Ends a template with a status, from anywhere in its code. */
class Exit {
  constructor(readonly status: number) {}
}

type Body = (run: Run, ...values: unknown[]) => Promise<void> | void;

const LATE_HINT = "await the call of each async function that writes, and use a for loop in place of forEach(async …)";
const GLOBALS = ["console", "process", "Deno", "require"];

/** The methods without a comment are those that the generated code calls. */
export class Run {
  /** The text that the host has not taken yet. */
  out = "";
  /** The status of the first block that has failed, or the one that the code has set. */
  status = 0;
  /** The line of the code that has thrown last. */
  thrownAt = 0;
  /** Numbers that the generated code keeps. */
  fresh = 0;
  choice = -1;
  readonly unit: Unit;
  readonly host: Host;
  #state: "running" | "ending" | "ended" = "running";
  #exit: Exit | undefined;
  #lateText: TemplateError | undefined;
  /** How many of the template's own async functions are at work. */
  #working = 0;
  #onIdle: (() => void) | undefined;
  #topTexts = 0;

  constructor(unit: Unit, host: Host) {
    this.unit = unit;
    this.host = host;
  }

  text(part: string): void {
    if (this.#state !== "running") return this.#refuseText();
    this.out += part;
    this.host.onText?.(this);
  }

  /** For text outside all functions, in code that has an async one. */
  topText(part: string): void {
    this.#topTexts++;
    this.text(part);
  }

  /** For text in an async function. `start` is what `enter` gave it. */
  asyncText(start: number, part: string): void {
    if (start === this.#topTexts || this.#state !== "running") return this.text(part);
    this.#lateText ??= this.#errorHere("this text is written after the text that follows it");
  }

  /** The last statement has been run. */
  finish(): void {
    if (this.#state === "running") this.#state = "ending";
  }

  block(...args: BlockArguments): void {
    const status = this.host.block(this, ...args);
    this.status ||= status;
    if (status && this.unit.setup.strict) this.exit(status);
  }

  async import(line: number, specifier: unknown): Promise<Module> {
    const place = this.unit.lines[line - 1];
    return await this.load(`${specifier}`, place);
  }

  meta(line: number): object {
    return metaOf(pathOf(this.unit, this.unit.lines[line - 1][0]));
  }

  typeOf(read: () => unknown): string {
    try {
      return typeof read();
    } catch {
      return "undefined";
    }
  }

  enter(): number {
    this.#working++;
    return this.#topTexts;
  }

  leave(): void {
    if (--this.#working === 0) this.#onIdle?.();
  }

  /** Loads a module for the tag at `place`. */
  async load(specifier: string, [file, line]: [string, number]): Promise<Module> {
    try {
      return await this.host.load(specifier, pathOf(this.unit, file), this);
    } catch (error) {
      throw failureOf(error, this.unit, [file, line]);
    }
  }

  /** Code may catch what this throws, but it can write no more. */
  exit(status: number): never {
    this.#state = "ended";
    throw this.#exit ??= new Exit(status);
  }

  /** Is told that the code has thrown. Throws in turn, unless that was an exit. */
  fail(thrown: unknown): void {
    this.#state = "ended";
    if (!this.#exit) throw failureOf(thrown, this.unit, this.unit.lines[this.thrownAt - 1]);
  }

  /** Is told that the code has come to its end. Work that it has not awaited may still try to write. */
  end(): Promise<void> | void {
    if (this.#exit) return void (this.status = this.#exit.status || this.status);
    if (this.#lateText) {
      this.#state = "ended";
      throw this.#lateText;
    }
    if (this.#working === 0 && !this.unit.keywords.includes(".then")) return void (this.#state = "ended");
    this.#state = "ending";
    const idle = new Promise<void>((resolve) => this.#working > 0 ? this.#onIdle = resolve : setTimeout(resolve));
    return idle.then(() => {
      this.#state = "ended";
      if (this.#lateText) throw this.#lateText;
    });
  }

  #refuseText(): void {
    if (this.#exit) throw this.#exit;
    const error = this.#errorHere("this text is written after the template has ended");
    if (this.#state === "ended") return this.host.onLateText(error);
    this.#lateText ??= error;
    this.#onIdle?.();
  }

  #errorHere(reason: string): TemplateError {
    const [file, line] = placeIn(new Error().stack ?? "", this.unit) ?? [this.unit.file];
    return new TemplateError(reason, { file, line, hint: LATE_HINT });
  }
}

export function metaOf(path: string): object {
  const url = urlOf(path);
  const resolve = (specifier: string): string => new URL(specifier, url).href;
  return { url, filename: path, dirname: dirname(path), main: false, resolve };
}

/** A unit that is ready to be called many times. */
export class Callable {
  readonly unit: Unit;
  #Run: typeof Run;
  /** The data decides which words are variables, so there is one function for each choice that has been met. */
  #bodies = new Map<string, Body>();

  constructor(unit: Unit) {
    const refuse = (where: string, reason: string, hint?: string): never => {
      throw errorWhere(where, reason, hint);
    };
    this.unit = unit;
    this.#Run = class extends Run {};
    Object.assign(this.#Run.prototype, formatter(unit.setup, { halt: refuse, misfit: refuse }));
  }

  start(host: Host): Run {
    return new this.#Run(this.unit, host);
  }

  /** Code that never awaits is run at once, and gives no promise. */
  call(run: Run): Promise<void> | void {
    if (this.unit.imports.length === 0) return this.#callWith(run, undefined);
    return importsOf(run).then((imported) => this.#callWith(run, imported));
  }

  #callWith(run: Run, imported: Map<string, unknown> | undefined): Promise<void> | void {
    const { data } = run.host;
    const { words, keywords } = this.unit;
    // `eval` may name any key.
    const candidates = keywords.includes("eval") ? [...new Set([...words, ...evaluableKeysOf(data)])] : words;
    const values: unknown[] = [];
    let names = "";
    try {
      for (const name of candidates) {
        const holder = holderOf(name, data);
        if (imported?.has(name)) values.push(imported.get(name));
        else if (name === "vars") values.push(varsOf(data));
        else if (holder) values.push(holder[name]);
        else if (GLOBALS.includes(name)) values.push(run.host.global(name, run));
        else continue;
        names += `, ${name}`;
      }
      const result = this.#bodyFor(names)(run, ...values);
      if (result instanceof Promise) return result.catch((error) => run.fail(error)).then(() => run.end());
    } catch (error) {
      run.fail(error);
    }
    return run.end();
  }

  /** The variables are parameters, so that `var port` keeps the data's value, and `let port` may hide it. */
  #bodyFor(names: string): Body {
    const known = this.#bodies.get(names);
    if (known) return known;
    const { prefix, code, words, keywords } = this.unit;
    const kind = keywords.includes("await") ? "async function" : "function";
    // These are never initialised, so that to read one is an error.
    const hidden = words.filter((word) => HIDDEN_GLOBALS.has(word)).map((word) => `let ${word};`).join("");
    const whole = `try { ${code}\n} finally { ${prefix}.finish(); }`;
    const source = `(() => { "use strict"; return ${kind} (${prefix}${names}) { ${whole} }; ${hidden} })()`;
    const body: Body = (0, eval)(`${source}\n//# sourceURL=${scriptNameOf(this.unit)}`);
    if (this.#bodies.size > 100) this.#bodies.clear();
    this.#bodies.set(names, body);
    return body;
  }
}

async function importsOf(run: Run): Promise<Map<string, unknown>> {
  const values = new Map<string, unknown>();
  for (const { specifier, bindings = [], file, line } of run.unit.imports) {
    const module = await run.load(specifier, [file, line]);
    for (const [imported, local] of bindings) {
      if (imported !== "*" && !(imported in module)) {
        throw new TemplateError(`${specifier} has no export named ${imported}`, { file, line });
      }
      values.set(local, imported === "*" ? module : module[imported]);
    }
  }
  return values;
}

/** A getter of a class counts, and what every object has does not. */
function holderOf(name: string, data: readonly object[]): Module | undefined {
  for (const layer of data) {
    if (name in layer && (!(name in Object.prototype) || Object.hasOwn(layer, name))) return layer as Module;
  }
  return undefined;
}

function evaluableKeysOf(data: readonly object[]): string[] {
  const keys = data.flatMap((layer) => Object.keys(layer));
  return keys.filter((key) => /^[A-Za-z_]\w*$/.test(key) && !JAVASCRIPT_NAMES.kept.has(key));
}

/** All the layers as one object, whose members are read only when they are asked for. */
function varsOf(data: readonly object[]): object {
  const vars: Module = {};
  for (const layer of data.toReversed()) {
    for (const key of keysOf(layer)) {
      const set = (value: unknown): void => void Object.defineProperty(vars, key, { value, writable: true });
      Object.defineProperty(vars, key, {
        get: () => (layer as Module)[key],
        set,
        enumerable: true,
        configurable: true,
      });
    }
  }
  return vars;
}

function keysOf(layer: object | null): string[] {
  if (layer === null || layer === Object.prototype) return [];
  const inherited = keysOf(Object.getPrototypeOf(layer)).filter((key) => key !== "constructor");
  return [...Object.getOwnPropertyNames(layer), ...inherited];
}
