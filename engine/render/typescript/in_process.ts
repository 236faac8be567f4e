/** Runs a template beside other code: for the library, and for a template that another has imported. */

import type { loadRewriter } from "../../languages/messages/rewriter.ts";
import { openTemplate } from "../../languages/table.ts";
import { TYPESCRIPT } from "../../load/interpreters.ts";
import { openSource } from "../../load/read.ts";
import { remembered } from "../../system/cache.ts";
import { TemplateError } from "../../system/error.ts";
import { TEMPLATE_SIZE } from "../../system/limits.ts";
import { dirname, join, urlOf } from "../../system/paths.ts";
import { TemplateWarning, type Warn } from "../../system/warning.ts";
import { choosePrograms } from "../choose.ts";
import { ownExecutables } from "../self.ts";
import { runCapturedBlock } from "./blocks.ts";
import { unitOf } from "./compile.ts";
import { Globals, nodeModule, type Surroundings } from "./globals.ts";
import { type BlockArguments, Callable, type Host, type Module, type Run } from "./run.ts";
import { pathOf, type Unit } from "./unit.ts";

/** How modules and templates are found and kept. */
export interface Loader {
  module(specifier: string, from: string): Promise<Module>;
  require(from: string): unknown;
  /** `compile` tells its argument of each file that it reads. */
  template(key: string, compile: (onInput?: (path: string) => void) => Promise<Callable>): Promise<Callable>;
}

export interface Context extends Surroundings {
  loader: Loader;
  warn: Warn;
  /** The default is a warning, since to throw would end the caller's whole process. */
  onLateText?: Host["onLateText"];
}

/** A file with any other ending is a template. */
const MODULE_NAME = /(?:\.[cm]?[jt]sx?|\.json|\.wasm|\/[^/.]*)$/;

export function isLocal(specifier: string): boolean {
  return /^(?:\.\.?\/|\/|file:\/\/)/.test(specifier);
}

export function isTemplate(specifier: string): boolean {
  return isLocal(specifier) && !MODULE_NAME.test(specifier);
}

export function resolved(specifier: string, from: string): string {
  return decodeURIComponent(new URL(specifier, urlOf(from)).pathname);
}

/** Deno's own loader, as the caller's code would use it. */
export function nativeLoader(): Loader {
  const templates = new Map<string, Promise<Callable>>();
  const modules = new Map<string, Module>();
  const requireFrom = (from: string): ReturnType<ReturnType<typeof nodeModule<"module">>["createRequire"]> =>
    nodeModule("module").createRequire(from);
  async function load(specifier: string, from: string): Promise<Module> {
    const url = isLocal(specifier) ? new URL(specifier, urlOf(from)).href : specifier;
    if (url.endsWith(".json")) return await import(url, { with: { type: "json" } });
    try {
      return await import(url);
    } catch (error) {
      // Deno looks for a bare name in the import map, and then in the node_modules above tpl's own files.
      if (url.includes(":")) throw error;
      return await import(urlOf(requireFrom(from).resolve(specifier)));
    }
  }
  return {
    async module(specifier, from): Promise<Module> {
      const key = `${from}\0${specifier}`;
      if (!modules.has(key)) modules.set(key, await load(specifier, from));
      return modules.get(key)!;
    },
    require: requireFrom,
    template: (key, compile) => remembered(templates, key, compile),
  };
}

let rewriterFor: Awaited<ReturnType<typeof loadRewriter>> | undefined;

/** Loads all that a call may need, since the code of a call need not be async. */
export async function callableOf(unit: Unit): Promise<Callable> {
  const hasBlocks = Object.keys(unit.blocks).length > 0;
  if (hasBlocks) rewriterFor ??= await (await import("../../languages/messages/rewriter.ts")).loadRewriter();
  return new Callable(unit);
}

export class SharedHost implements Host {
  readonly data: readonly object[];
  onText: Host["onText"];
  #context: Context;
  #globals: Globals | undefined;

  constructor(data: readonly object[], context: Context) {
    this.data = data;
    this.#context = context;
  }

  global(name: string, run: Run): unknown {
    if (name === "require") return this.#context.loader.require(pathOf(run.unit));
    this.#globals ??= new Globals(run, this.#context);
    return this.#globals[name as "console" | "process" | "Deno"]();
  }

  load(specifier: string, from: string, run: Run): Promise<Module> {
    return importFor(run, specifier, from, this.#context);
  }

  block(run: Run, ...call: BlockArguments): number {
    const changes = [...this.#globals?.env ?? []].filter((entry): entry is [string, string] => entry[1] !== undefined);
    const env = { ...this.#context.env, ...Object.fromEntries(changes) };
    return runCapturedBlock(run, call, { ...this.#context, env }, rewriterFor!);
  }

  onLateText(error: TemplateError): void {
    const { file, line, hint } = error;
    this.#context.onLateText?.(error);
    this.#context.warn(
      new TemplateWarning("text that was written after the template had ended is lost", { file, line, hint }),
    );
  }
}

/** A module, or a template as a module whose default export renders it. */
export async function importFor(run: Run, specifier: string, from: string, context: Context): Promise<Module> {
  if (!isTemplate(specifier)) return await context.loader.module(specifier, from);
  const path = resolved(specifier, from);
  const { settings, allowRun, cwd } = run.unit;
  // Its name in messages is spelt from that of the importing template, as an include's is.
  const home = `${dirname(pathOf(run.unit))}/`;
  const name = path.startsWith(home) ? join(dirname(run.unit.path), path.slice(home.length)) : path;

  const callable = await context.loader.template(JSON.stringify([path, settings]), async (onInput) => {
    onInput?.(path);
    const options = { ...settings, shell: TYPESCRIPT, cwd, onInput };
    using template = await openTemplate(openSource(path, name, TEMPLATE_SIZE), name, options);
    template.warnings.forEach(context.warn);
    const subject = { template, variables: new Map(), args: [], env: context.env, cwd, self: ownExecutables() };
    const choice = choosePrograms({ ...subject, allowRun: allowRun && [...allowRun, TYPESCRIPT] });
    return await callableOf(await unitOf({ ...subject, allowRun }, choice));
  });

  async function render(vars: object = {}): Promise<string> {
    const inner = callable.start(new SharedHost([vars, ...run.host.data], context));
    await callable.call(inner);
    if (inner.status === 0) return inner.out;
    throw new TemplateError(`the template ended with status ${inner.status}`, { file: name, status: inner.status });
  }
  return { default: render };
}
