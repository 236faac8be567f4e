/** `console`, `process` and `Deno` for a template that shares its process with other code. No real global is changed. */

import { environment, grantedWhole } from "../../system/grants.ts";
import { absolute } from "../../system/paths.ts";
import { decode, encode } from "../../system/text.ts";
import type { Run } from "./run.ts";

/** What would belong to the template's process, if it had one. */
export interface Surroundings {
  args: readonly string[];
  /** Added to the environment. */
  env: Readonly<Record<string, string>>;
  stdin: "inherit" | "null" | Uint8Array | ReadableStream<Uint8Array>;
  stderr(bytes: Uint8Array): unknown;
}

interface NodeProcess {
  getBuiltinModule(name: string): unknown;
}

/** The part of Node's modules that is used here. */
interface NodeModules {
  console: { Console: new (options: object) => Console };
  stream: { Readable: { fromWeb(stream: ReadableStream): object }; Writable: new (options: object) => object };
  module: { createRequire(path: string): ((name: string) => unknown) & { resolve(name: string): string } };
}

export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] {
  const globals = globalThis as unknown as { process: NodeProcess; nodeBootstrap?: unknown };
  const hadBootstrap = "nodeBootstrap" in globals;
  const module = globals.process.getBuiltinModule(name);
  // Deno leaves this global behind when it loads its support for Node late.
  if (!hadBootstrap) delete globals.nodeBootstrap;
  return module as NodeModules[Name];
}

export class Globals {
  #run: Run;
  #surroundings: Surroundings;
  /** The template's changes to its environment. An unset variable is undefined. */
  readonly env: Map<string, string | undefined>;
  #stdin: ReadableStream<Uint8Array> | undefined;

  constructor(run: Run, surroundings: Surroundings) {
    this.#run = run;
    this.#surroundings = surroundings;
    this.env = new Map([...Object.entries(surroundings.env), ["TPL_FILE", run.unit.path]]);
  }

  console(): Console {
    const streams = { stdout: { write: this.#print }, stderr: { write: this.#printError } };
    return new (nodeModule("console").Console)({ ...streams, ignoreErrors: false, colorMode: false });
  }

  process(): object {
    const run = this.#run;
    const writable = (print: (bytes: Uint8Array) => void): object =>
      new (nodeModule("stream").Writable)({
        write: (chunk: Uint8Array, _: string, done: () => void) => (print(chunk), done()),
      });
    return withMembers((globalThis as unknown as { process: object }).process, run, {
      argv: () => ["tpl", run.unit.file, ...this.#surroundings.args],
      env: () => this.#environment(),
      stdout: () => writable(this.#print),
      stderr: () => writable(this.#printError),
      ...this.#surroundings.stdin !== "inherit" &&
        { stdin: () => nodeModule("stream").Readable.fromWeb(this.#input()) },
    });
  }

  Deno(): object {
    const writer = (print: (bytes: Uint8Array) => void): object => {
      const writeSync = (bytes: Uint8Array): number => (print(bytes), bytes.length);
      const write = (bytes: Uint8Array): Promise<number> => Promise.resolve(writeSync(bytes));
      return { writeSync, write, writable: new WritableStream({ write: print }), isTerminal: () => false };
    };
    return withMembers(Deno, this.#run, {
      args: () => [...this.#surroundings.args],
      env: () => ({
        get: (name: string) => this.#variable(name),
        has: (name: string) => this.#variable(name) !== undefined,
        set: (name: string, value: string) => void this.env.set(name, value),
        delete: (name: string) => void this.env.set(name, undefined),
        toObject: () => ({ ...this.#environment() }),
      }),
      stdout: () => writer(this.#print),
      stderr: () => writer(this.#printError),
      ...this.#surroundings.stdin !== "inherit" &&
        { stdin: () => ({ readable: this.#input(), isTerminal: () => false }) },
    });
  }

  #print = (output: string | Uint8Array): void => this.#run.text(typeof output === "string" ? output : decode(output));

  #printError = (output: string | Uint8Array): void => {
    this.#surroundings.stderr(typeof output === "string" ? encode(output) : output.slice());
  };

  /** Deno refuses a variable that it has not granted, unless the caller has given it. */
  #variable(name: string): string | undefined {
    return this.env.has(name) ? this.env.get(name) : Deno.env.get(name);
  }

  #environment(): Record<string, string> {
    const names = (): string[] => {
      const all = new Set([...grantedWhole("env") ? Object.keys(Deno.env.toObject()) : [], ...this.env.keys()]);
      return [...all].filter((name) => (this.env.has(name) ? this.env.get(name) : environment(name)) !== undefined);
    };
    return new Proxy({}, {
      get: (_, name) => typeof name === "string" ? this.#variable(name) : undefined,
      set: (_, name: string, value) => Boolean(this.env.set(name, `${value}`)),
      deleteProperty: (_, name: string) => Boolean(this.env.set(name, undefined)),
      has: (_, name: string) => this.#variable(name) !== undefined,
      ownKeys: names,
      getOwnPropertyDescriptor: (_, name: string) => {
        const value = this.#variable(name);
        return value === undefined ? undefined : { value, enumerable: true, configurable: true, writable: true };
      },
    });
  }

  #input(): ReadableStream<Uint8Array> {
    const { stdin } = this.#surroundings;
    return this.#stdin ??= stdin instanceof ReadableStream
      ? stdin
      : ReadableStream.from(typeof stdin === "string" ? [] : [stdin]);
  }
}

/** An object that is `real` but for the members that `makers` make at their first use, and for how it exits. */
function withMembers(real: object, run: Run, makers: Record<string, () => unknown>): object {
  const { cwd } = run.unit;
  const shadow = Object.create(real, {
    exit: { value: (status?: number) => run.exit(Number(status ?? run.status)) },
    exitCode: { get: () => run.status, set: (status) => run.status = Number(status ?? 0) },
    ...cwd !== undefined && { cwd: { value: () => absolute(cwd) } },
  });
  for (const [name, make] of Object.entries(makers)) {
    let made: unknown;
    Object.defineProperty(shadow, name, { get: () => made ??= make(), set: (value) => made = value });
  }
  return shadow;
}
