/** tpl as the interpreter `typescript`. See protocol.ts. */

import { FAILURES_FILE, WARNINGS_FILE } from "../../languages/common.ts";
import { attempt, errorText, STATUS, TemplateError } from "../../system/error.ts";
import { absolute, dirname } from "../../system/paths.ts";
import { print, printError } from "../../system/stdio.ts";
import { ClosedPipe } from "../../system/streams.ts";
import { concat, decode, encode } from "../../system/text.ts";
import { mayBeTypeScript } from "../programs.ts";
import { runBlock } from "./blocks.ts";
import { type Context, importFor } from "./in_process.ts";
import { Modules } from "./modules.ts";
import { PageData, plainCopy } from "./page_data.ts";
import type { PageRequest } from "./protocol.ts";
import { type BlockArguments, Callable, type Host, type Module, type Run } from "./run.ts";
import { failureOf, pathOf, WAYS_OUT } from "./unit.ts";

/** The text of a page that runs alone shows at once, until there has been so much that a buffer is worth it. */
const EAGER_WRITES = 1000;
const BUFFER = 2 ** 16;

interface NodeProcess {
  argv: string[];
  listenerCount(event: string): number;
}

export function start([first, ...rest]: string[]): void {
  if (!mayBeTypeScript()) {
    exitWith(new TemplateError("this build of tpl may not run typescript", { status: STATUS.notAllowed }));
  }
  Error.stackTraceLimit = 30;
  if (first === "--page") {
    new PageProcess(dirname(rest[0])).run(JSON.parse(Deno.readTextFileSync(rest[0])));
  } else if (first === "--pages") new PageProcess(`${rest[0]}.modules`).serve(rest[0], rest[1]);
  else runBlockFile(first, rest);
}

function nodeProcess(): NodeProcess {
  return (globalThis as unknown as { process: NodeProcess }).process;
}

function setArguments(file: string, args: readonly string[]): void {
  nodeProcess().argv.splice(1, Infinity, file, ...args);
  Deno.args.splice(0, Infinity, ...args);
}

function exitWith(error: TemplateError, modules?: Modules): never {
  const text = errorText(error);
  if (!(error instanceof ClosedPipe)) printError(modules?.withOriginals(text) ?? text);
  Deno.exit(error.status);
}

function onUncaught(handle: (thrown: unknown) => void): void {
  addEventListener("error", (event) => handle(event.error));
  addEventListener("unhandledrejection", (event) => handle(event.reason));
}

/** tpl rewrites the block's path in these messages, as it does for any interpreter. */
function runBlockFile(file: string, args: string[]): void {
  const modules = new Modules(`${file}.modules`, {
    onInput: (path) => attempt(() => Deno.writeTextFileSync(Deno.env.get("TPL_DEPS")!, `${path}\n`, { append: true })),
    onWayOut: () => {},
    importTemplate: (path) =>
      Promise.reject(new TemplateError(`cannot import ${path}: only a tag can import a template`)),
  });
  function fail(thrown: unknown): void {
    const lines = (thrown instanceof Error ? thrown.stack ?? "" : `Uncaught ${Deno.inspect(thrown)}`).split("\n");
    const own = lines.map((line) => modules.withOriginals(line)).filter((line) =>
      !/^ +at (?!(?:.*[ (])?\/)/.test(line)
    );
    printError(`${own.join("\n")}\n`);
    Deno.exit(STATUS.failed);
  }
  setArguments(file, args);
  onUncaught(fail);
  let hasEnded = false;
  addEventListener("beforeunload", () => hasEnded || fail(new Error("an await in the block never ends")));
  modules.block(file, absolute(Deno.env.get("TPL_FILE") ?? file)).then(() => hasEnded = true, fail);
}

class PageProcess implements Host {
  data: readonly object[] = [];
  #pageData = new PageData();
  #callables = new Map<number, Callable>();
  #modules: Modules;
  #page!: PageRequest;
  #run: Run | undefined;
  #isWorker = false;
  #isRunning = false;
  #eagerWrites = EAGER_WRITES;
  #isFlushDue = false;
  #reported = new Set<string>();
  /** Once some code may write by itself or change the process, the state of that before the page. */
  #before: string | undefined;
  #hasWayOut = false;
  /** A process that the page has started might write into the next page. */
  #mayHaveChildren = false;

  /** The copies of modules go into `folder`. */
  constructor(folder: string) {
    this.#modules = new Modules(folder, {
      onInput: (path) => this.#dependOn(path),
      onWayOut: (specifier) => this.#allowWayOut(specifier),
      importTemplate: (path) => this.load(path, path, this.#run!),
    });
    Deno.Command = new Proxy(Deno.Command, {
      construct: (...call) => (this.#mayHaveChildren = true, Reflect.construct(...call)),
    });
    // Shared data is behind proxies, which the runtime refuses to clone.
    globalThis.structuredClone = new Proxy(structuredClone, {
      apply: (clone, _, [value, options]) => clone(plainCopy(value), options),
    });
    onUncaught((thrown) => this.#fail(thrown));
    addEventListener("unload", () => this.#flush());
    addEventListener("beforeunload", () => {
      if (this.#isRunning) this.#fail(new TemplateError("an await in the template never ends"));
    });
  }

  async run(page: PageRequest): Promise<void> {
    const { unit } = this.#page = page;
    if (typeof unit !== "number") this.#callables.set(unit.id, new Callable(unit));
    const callable = this.#callables.get(typeof unit === "number" ? unit : unit.id)!;
    const run = this.#run = callable.start(this);
    this.#isRunning = true;
    this.#before = undefined;
    this.#reported.clear();
    this.#modules.refresh();
    this.#pageData.add(page.large);
    this.data = [this.#pageData.objectOf(page.variables)];
    const { words, keywords } = run.unit;
    if (this.#hasWayOut || [...words, ...keywords].some((word) => WAYS_OUT.has(word))) this.#allowWayOut();
    try {
      await this.#pageData.loadConverters(page.markdown);
      await callable.call(run);
    } catch (error) {
      this.#fail(error);
    }
    this.#isRunning = false;
    if (run.status !== 0) Deno.exit(run.status);
  }

  /** A page has ended when the runtime has nothing left to do, just as a process of its own would. */
  serve(fifo: string, mark: string): void {
    this.#isWorker = true;
    const requests = linesOf(Deno.openSync(fifo));
    const next = (): void => {
      const { value } = requests.next();
      if (value === undefined) Deno.exit(0);
      this.run(JSON.parse(value));
    };
    addEventListener("beforeunload", (event) => {
      this.#pageData.undo();
      const hasChanged = this.#before !== undefined && this.#before !== stateOfProcess();
      if (hasChanged || this.#mayHaveChildren || this.#pageData.isSpoilt || Deno.exitCode !== 0) return;
      for (const name of this.#before === undefined ? [] : Object.keys(this.#page.env)) Deno.env.delete(name);
      printError(mark);
      this.#run!.out += mark;
      this.#flush();
      event.preventDefault();
      next();
    });
    next();
  }

  global(name: string, { unit }: Run): unknown {
    return name === "require" ? this.#modules.require(pathOf(unit)) : Reflect.get(globalThis, name);
  }

  load(specifier: string, from: string, run: Run): Promise<Module> {
    const context: Context = {
      args: this.#page.args,
      env: this.#page.env,
      stdin: "inherit",
      stderr: printError,
      loader: this.#modules,
      warn: ({ file, line = 1, reason, hint = "" }) => this.#note(WARNINGS_FILE, `${file}:${line}\t${reason}\t${hint}`),
      onLateText: this.onLateText,
    };
    return importFor(run, specifier, from, context);
  }

  block(run: Run, ...call: BlockArguments): number {
    const [where, message] = call;
    this.#allowWayOut();
    const streams = { stdin: "inherit", stdout: "inherit", stderr: "inherit" } as const;
    const { code } = runBlock(run, call, this.#page.folder, this.#page.args, streams);
    if (code === STATUS.closedPipe) Deno.exit(code);
    if (code === 0) return code;
    printError(`tpl: ${where}: ${message} ${code}\n`);
    this.#note(FAILURES_FILE, `${code} ${where}`);
    return code;
  }

  onText(run: Run): void {
    if (this.#before !== undefined || run.out.length > BUFFER) return this.#flush();
    // A worker's page is written with its mark, which saves tpl a read.
    if (this.#isWorker) return;
    if (this.#eagerWrites-- > 0) return this.#flush();
    if (this.#isFlushDue) return;
    this.#isFlushDue = true;
    queueMicrotask(() => this.#flush());
  }

  readonly onLateText = (error: TemplateError): void => this.#fail(error);

  /** From here on nothing is buffered, and the page has its arguments and its environment. */
  #allowWayOut(specifier = ""): void {
    this.#mayHaveChildren ||= specifier.endsWith("child_process");
    this.#hasWayOut = true;
    if (this.#before !== undefined) return;
    this.#flush();
    setArguments(this.#run!.unit.file, this.#page.args);
    for (const [name, value] of Object.entries(this.#page.env)) Deno.env.set(name, value);
    this.#before = stateOfProcess();
  }

  #flush(): void {
    const run = this.#run;
    this.#isFlushDue = false;
    if (!run?.out) return;
    const text = run.out;
    run.out = "";
    try {
      print(text);
    } catch (error) {
      exitWith(error as TemplateError);
    }
  }

  #fail(thrown: unknown): never {
    const { unit, thrownAt } = this.#run!;
    const error = failureOf(thrown, unit, unit.lines[thrownAt - 1]);
    this.#flush();
    this.#note(FAILURES_FILE, `${error.status} ${error.line ? `${error.file}:${error.line}` : ""}`);
    exitWith(error, this.#modules);
  }

  #dependOn(path: string): void {
    if (!this.#reported.has(path)) {
      attempt(() => Deno.writeTextFileSync(this.#page.env.TPL_DEPS, `${path}\n`, { append: true }));
    }
    this.#reported.add(path);
  }

  #note(file: string, line: string): void {
    attempt(() => Deno.writeFileSync(`${this.#page.folder}/${file}`, encode(`${line}\n`), { append: true }));
  }
}

/** What the next page must find as it was. */
function stateOfProcess(): string {
  const listeners = ["exit", "beforeExit"].map((event) => nodeProcess().listenerCount(event));
  return JSON.stringify([attempt(() => Deno.cwd()), Object.entries(Deno.env.toObject()).sort(), listeners]);
}

/** The next line is sent only when the last one has been answered. */
function* linesOf(file: Deno.FsFile): Generator<string, undefined> {
  const buffer = new Uint8Array(BUFFER);
  const chunks: Uint8Array[] = [];
  for (let count = file.readSync(buffer); count; count = file.readSync(buffer)) {
    chunks.push(buffer.slice(0, count));
    if (buffer[count - 1] === 0x0a) yield decode(concat(chunks.splice(0)));
  }
}
