/**
 * Loads the user's modules in a process of tpl's own. The executable cannot load TypeScript or a package by itself, and
 * no runtime tells which files it has read. So each module is copied without its types, with its imports pointing to
 * the other copies, and the runtime loads those.
 *
 * @module
 */

import { importCallEdits, importMetaEdits, importsIn } from "../../languages/javascript/imports.ts";
import { tokenize } from "../../languages/javascript/tokenizer.ts";
import { strippedModule } from "../../languages/javascript/types.ts";
import { stampOf } from "../../load/read.ts";
import { allTokens, significant, withEdits } from "../../syntax/tokens.ts";
import { remembered } from "../../system/cache.ts";
import { attempt, onFile, TemplateError } from "../../system/error.ts";
import { infoOf, realPath } from "../../system/files.ts";
import { dirname, urlOf } from "../../system/paths.ts";
import { nodeModule } from "./globals.ts";
import { isLocal, isTemplate, type Loader, resolved } from "./in_process.ts";
import { type Callable, metaOf, type Module } from "./run.ts";
import { WAYS_OUT } from "./unit.ts";

/** How the copies reach the loader. */
const LINK = 'globalThis[Symbol.for("tpl")]';

/** What the process must know about the modules. */
export interface ModuleEvents {
  /** The page depends on this file. */
  onInput(path: string): void;
  /** Code is about to run that may write by itself. */
  onWayOut(specifier?: string): void;
  importTemplate(path: string): Promise<Module>;
}

interface Known {
  stamp: string | undefined;
  /** The files that it has been made from, or that it imports. */
  inputs: Set<string>;
  url?: string;
}

export class Modules implements Loader {
  #folder: string;
  #events: ModuleEvents;
  #count = 0;
  #known = new Map<string, Known>();
  #loaded = new Map<string, Module>();
  #templates = new Map<string, Promise<Callable>>();
  #commonModules = new Map<string, { exports: unknown }>();
  /** The path of each copy's original, by the copy's URL. */
  #originals = new Map<string, string>();
  /** One module is copied at a time, with all that it imports, so that none is loaded before those are there. */
  #copying: Promise<unknown> = Promise.resolve();

  /** The copies go into `folder`, which need not exist yet. */
  constructor(folder: string, events: ModuleEvents) {
    this.#folder = folder;
    this.#events = events;
    const link = {
      import: (from: string, specifier: unknown) => this.module(`${specifier}`, from),
      meta: metaOf,
      require: (path: string) => this.#loadCommon(path),
      render: async (path: string, vars: object) =>
        ((await events.importTemplate(path)).default as (vars: object) => string)(vars),
    };
    Object.defineProperty(globalThis, Symbol.for("tpl"), { value: link });
  }

  /** Forgets all modules if any has changed, as happens under `--watch`. */
  refresh(): void {
    if (this.#known.entries().every(([path, { stamp }]) => stamp === stampAt(path))) return;
    for (const cache of [this.#known, this.#loaded, this.#templates, this.#commonModules]) cache.clear();
  }

  /** A message with the originals in place of the copies. */
  withOriginals(text: string): string {
    return text.replace(/file:\/\/[^\s"'():]+/g, (url) => this.#originals.get(url) ?? url);
  }

  /** `path` is that of a block, whose imports start from the template. */
  async block(path: string, template: string): Promise<Module> {
    return await import(await this.#copy(path, template));
  }

  async module(specifier: string, from: string): Promise<Module> {
    const path = this.#locate(specifier, from);
    if (path === undefined) return await import(specifier);
    try {
      const known = this.#loaded.get(path);
      if (known) return known;
      const copied = this.#copying.then(() => this.#copy(path));
      this.#copying = copied.catch(() => {});
      const module: Module = await import(await copied);
      this.#loaded.set(path, module);
      return module;
    } finally {
      this.#report(path);
    }
  }

  require(from: string): (specifier: string) => unknown {
    const native = nodeModule("module").createRequire(from);
    const require = (specifier: string): unknown => {
      const path = native.resolve(specifier);
      this.#events.onWayOut(specifier);
      if (!path.startsWith("/")) return native(specifier);
      this.#known.get(from)?.inputs.add(path);
      const exports = this.#loadCommon(path);
      this.#report(path);
      return exports;
    };
    return Object.assign(require, { resolve: native.resolve });
  }

  async template(key: string, compile: (onInput: (path: string) => void) => Promise<Callable>): Promise<Callable> {
    const inputs = this.#known.get(key)?.inputs ?? this.#note(key).inputs;
    const onInput = (path: string): void => void (inputs.add(path), this.#known.get(path) ?? this.#note(path));
    try {
      return await remembered(this.#templates, key, () => compile(onInput));
    } finally {
      for (const path of inputs) this.#events.onInput(path);
    }
  }

  #note(path: string): Known {
    const known = { stamp: stampAt(path), inputs: new Set<string>() };
    this.#known.set(path, known);
    return known;
  }

  #report(path: string): void {
    const reached = new Set([path]);
    for (const file of reached) {
      if (!file.includes("/node_modules/")) this.#events.onInput(file);
      for (const input of this.#known.get(file)?.inputs ?? []) reached.add(input);
    }
  }

  /** The file of a module. Nothing for one that the runtime loads by itself. */
  #locate(specifier: string, from: string): string | undefined {
    if (isLocal(specifier)) return resolved(specifier, from);
    this.#events.onWayOut(specifier);
    if (specifier.startsWith("node:")) return undefined;
    const name = specifier.replace(/^npm:(@?[^@]+)(?:@[^/]+)?/, Deno.build.standalone ? "$1" : "$&");
    const path = name.includes(":") ? undefined : attempt(() => nodeModule("module").createRequire(from).resolve(name));
    const file = path ?? moduleOnlyEntry(name, dirname(from));
    if (file !== undefined || !Deno.build.standalone) return file?.startsWith("/") ? file : undefined;
    throw new TemplateError(`cannot import ${specifier}: this executable finds packages only in node_modules`, {
      hint: "install the package with npm, or use -s deno",
    });
  }

  /** Gives the URL of the copy. A module that is part of a cycle has its URL before its copy is written. */
  async #copy(path: string, home: string = realPath(path) ?? path): Promise<string> {
    const earlier = this.#known.get(path)?.url;
    if (earlier) return earlier;
    const known = this.#note(path);
    const file = `${this.#folder}/module-${++this.#count}.mjs`;
    this.#originals.set(known.url = urlOf(file), path);
    try {
      const code = await this.#codeOf(path, home, known);
      Deno.mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      Deno.writeTextFileSync(file, code);
      return known.url;
    } catch (error) {
      known.url = undefined;
      throw error;
    }
  }

  async #codeOf(path: string, home: string, { inputs }: Known): Promise<string> {
    if (isTemplate(path)) return `export default (vars) => ${LINK}.render(${JSON.stringify(path)}, vars);`;
    const source = sourceAt(path);
    if (path.endsWith(".json")) return `export default JSON.parse(${JSON.stringify(source)});`;
    const stripped = /\.[cm]?ts$/.test(path) ? await strippedModule(source) : { code: source };
    if ("fault" in stripped) throw new SyntaxError(`${path}:${stripped.fault.line}: ${stripped.fault.message}`);
    const { code } = stripped;
    const tokens = significant(allTokens(tokenize(code)));
    const words = new Set(tokens.map(({ text }) => text));
    if (!words.isDisjointFrom(WAYS_OUT)) this.#events.onWayOut();
    const statements = importsIn(code);
    const isModule = statements.length > 0 || words.has("export") || !(words.has("exports") || words.has("module"));
    if (path.endsWith(".cjs") || (path.endsWith(".js") && !isModule)) return this.#wrapperOf(path);

    const edits = [
      ...importCallEdits(tokens, () => `${LINK}.import(${JSON.stringify(home)}, `),
      ...importMetaEdits(tokens, () => `${LINK}.meta(${JSON.stringify(home)})`),
    ];
    for (const { specifier, specifierStart, end } of statements) {
      const input = this.#locate(specifier, home);
      if (input === undefined) continue;
      inputs.add(input);
      edits.push({ start: specifierStart, end, text: JSON.stringify(await this.#copy(input)) });
    }
    return withEdits(code, edits);
  }

  /** A module that exports what a CommonJS file does. */
  #wrapperOf(path: string): string {
    const keys = Object.keys(Object(this.#loadCommon(path))).filter((key) => key !== "default");
    const named = keys.map((key, at) =>
      `const v${at} = all[${JSON.stringify(key)}]; export { v${at} as ${JSON.stringify(key)} };`
    );
    return [`const all = ${LINK}.require(${JSON.stringify(path)}); export default all;`, ...named].join("\n");
  }

  #loadCommon(path: string): unknown {
    const loaded = this.#commonModules.get(path);
    if (loaded) return loaded.exports;
    if (!this.#known.has(path)) this.#note(path);
    const source = sourceAt(path);
    const module = { exports: path.endsWith(".json") ? JSON.parse(source) : {} };
    this.#commonModules.set(path, module);
    if (path.endsWith(".json")) return module.exports;
    const code = `(function (exports, require, module, __filename, __dirname) {${source.replace(/^#!/, "//")}\n})`;
    const load = (0, eval)(`${code}\n//# sourceURL=${urlOf(path)}`);
    load.call(module.exports, module.exports, this.require(path), module, path, dirname(path));
    return module.exports;
  }
}

function stampAt(path: string): string | undefined {
  const info = infoOf(path);
  return info && stampOf(info);
}

function sourceAt(path: string): string {
  return onFile(`import ${path}`, undefined, () => Deno.readTextFileSync(path)).replace(/^\ufeff/, "");
}

/** `require` does not find a package that exports only for `import`. */
function moduleOnlyEntry(name: string, folder: string): string | undefined {
  const [, pack, rest] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(name) ?? [];
  const home = `${folder}/node_modules/${pack}`;
  const manifest = attempt(() => JSON.parse(Deno.readTextFileSync(`${home}/package.json`)));
  if (!manifest) return folder === "/" ? undefined : moduleOnlyEntry(name, dirname(folder));
  let entry = manifest.exports?.[`.${rest}`] ?? (rest === "" ? manifest.exports : undefined);
  while (entry && typeof entry === "object") entry = entry.deno ?? entry.node ?? entry.import ?? entry.default;
  return typeof entry === "string" ? resolved(entry, `${home}/`) : undefined;
}
