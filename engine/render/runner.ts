/** Puts a job's files into a temporary folder, and starts its processes. */

import { dataFileOf } from "../data/value.ts";
import { realPath } from "../system/files.ts";
import { granted } from "../system/grants.ts";
import { DATA_FILE, DEPS_FILE } from "../languages/common.ts";
import { blockFilesOf, generate } from "../languages/codegen/generate.ts";
import type { Bundle, Plan } from "../languages/language.ts";
import { TemplateError } from "../system/error.ts";
import { type LineMap, shifted } from "../languages/codegen/writer.ts";
import { absolute, dirname, join } from "../system/paths.ts";
import type { Block } from "../syntax/nodes.ts";
import { decode, encode } from "../system/text.ts";
import { once } from "../system/cache.ts";
import type { Job } from "./job.ts";
import type { Messages } from "../languages/messages/messages.ts";
import { GeneratedFiles } from "../languages/messages/rules.ts";
import { type Launch, launchProcess } from "../run/process.ts";
import type { Program } from "./programs.ts";
import { selfVariables } from "./self.ts";
import type { Starter } from "../run/workers/worker.ts";
import type { Workspace } from "../run/workspace/workspace.ts";

const messagesModule = once(() => import("../languages/messages/messages.ts"));

export class Runner {
  /** There are none until something is written to standard error. */
  messages: Promise<Messages> | undefined;
  /** What its processes get beyond tpl's own environment. */
  readonly env: Record<string, string>;
  readonly folder: string;
  #job: Job;
  #plan: Plan;
  #workspace: Workspace;
  #files: GeneratedFiles;
  /** Variables that Deno does not let us read. They may be set, so the program must see to them. */
  #defaults = new Map<string, string>();
  #sharedCount = 0;

  constructor(job: Job, plan: Plan, workspace: Workspace) {
    const { template } = this.#job = job;
    this.#plan = plan;
    this.#workspace = workspace;
    this.folder = workspace.path;
    this.#files = new GeneratedFiles(workspace.path, template.source.name);
    for (const [node, { file }] of plan.calls) this.#files.add(this.pathOf(file), shifted(node, node.line));
    for (const [name, text] of blockFilesOf(plan)) this.addFile(name, text);

    if (!plan.omitsDataFile) workspace.compose(DATA_FILE, dataFileOf(plan.variables));
    // Its flags may keep an interpreter from reading files.
    const mayShareFiles = job.batch !== undefined && template.interpreter.length === 1;
    // V8 takes an arrow function that is assigned to a property for long-lived, and would keep the page with it.
    if (mayShareFiles) plan.sharedFile = this.#addSharedFile.bind(this);

    const self = selfVariables(template, job.self, workspace);
    for (const [variable, path] of self) if (!granted({ name: "env", variable })) this.#defaults.set(variable, path);
    this.env = {
      ...Object.fromEntries(self.entries().filter(([variable]) => !this.#defaults.has(variable))),
      ...job.env,
      TPL_FILE: template.path ?? template.source.name,
      TPL_DATA: this.pathOf(DATA_FILE),
      TPL_DEPS: this.addFile(DEPS_FILE, ""),
    };
  }

  /** Writes to the run's standard error. */
  async writeError(bytes: Uint8Array): Promise<void> {
    this.messages ??= messagesModule().then(({ openMessages }) =>
      openMessages(this.#plan, this.#files, this.#job.stderr)
    );
    await (await this.messages).write(bytes);
  }

  pathOf(name: string): string {
    return `${this.#workspace.path}/${name}`;
  }

  /** Writes a file and gives its path. With `block`, it holds that block's code. */
  addFile(name: string, text: string, block?: Block): string {
    if (block) this.#files.add(this.pathOf(name), shifted(block, block.line));
    this.#workspace.create(name, (write) => write(encode(text)));
    return this.pathOf(name);
  }

  /** Writes the program of the tags, and gives the file to start. With `check`, a loader will only check it. */
  async addProgram(check: boolean): Promise<string> {
    const { language, template } = this.#plan;
    await language.load?.(this.#plan);
    const name = `main.${language.extension}`;
    const bundle = { files: new Map(), exports: new Map(), defaults: this.#defaults };
    const map = template.interpreter[0] === "ts"
      ? await this.#addWithoutTypes(name, bundle)
      : this.#workspace.create(name, (write) => generate(this.#plan, this.#workspace, bundle, write));
    this.#defaults = new Map();
    this.#files.add(this.pathOf(name), map);
    if (!language.loader) return this.pathOf(name);
    const folder = dirname(join(this.#job.cwd ?? ".", template.path ?? ""));
    const loader = language.loader(this.pathOf(name), realPath(folder) ?? absolute(folder), check);
    this.#files.add(loader.alias, map);
    return this.addFile(`load.${language.extension}`, loader.code);
  }

  /** Runs `program` with `args`, or has `worker` run the page, and gives the status. */
  async run(
    program: Program,
    args: readonly string[],
    changes: Partial<Launch> = {},
    worker?: Starter,
  ): Promise<number> {
    const { cwd, stdin, stdout, sharesStdout, warn, signal, batch } = this.#job;
    await this.#workspace.ready();
    signal?.throwIfAborted();
    const launch: Launch = {
      argv: [...program.start, ...args],
      cwd,
      env: { ...Object.fromEntries(this.#defaults), ...this.env },
      stdin,
      stdout: sharesStdout ? "inherit" : stdout,
      stderr: (bytes) => this.writeError(bytes),
      warn,
      signal,
      ...changes,
    };
    const { status, leftJob } = await (batch?.launch(launch, program, worker) ?? launchProcess(launch));
    if (leftJob) this.#workspace.spoil?.();
    return status;
  }

  async #addWithoutTypes(name: string, bundle: Bundle): Promise<LineMap> {
    let program = "";
    const map = generate(this.#plan, this.#workspace, bundle, (bytes) => program += decode(bytes));
    const stripped = await (await import("../languages/javascript/types.ts")).strippedModule(program);
    if ("code" in stripped) this.addFile(name, stripped.code);
    else throw new TemplateError(`SyntaxError: ${stripped.fault.message}`, map.locate(stripped.fault.line));
    return map;
  }

  /** The next page in this workspace finds the file written, if it has the same value. */
  #addSharedFile(value: object, text: () => string): string {
    const name = `.shared-${++this.#sharedCount}`;
    this.#workspace.compose(name, [{ keys: [value], texts: () => [text()] }]);
    return this.pathOf(name);
  }
}
