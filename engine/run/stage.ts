import { environment, granted, MissingGrant, realPath } from "../grants.ts";
import { filesOf, generate, type Plan } from "../languages/generate.ts";
import { DATA_FILE } from "../languages/common.ts";
import { suitsSubshell } from "../languages/shell/shortcuts.ts";
import { shifted } from "../languages/writer.ts";
import { DEFAULT_SHELL, mentions } from "../load/template.ts";
import { absolute, dirname, join } from "../paths.ts";
import type { Block } from "../syntax/nodes.ts";
import { detailsAt } from "../syntax/source.ts";
import { encode } from "../text.ts";
import { type Job, selfNames } from "./job.ts";
import { Messages } from "./messages.ts";
import { type Launch, launchProcess } from "./process.ts";
import type { Program } from "./programs.ts";
import { selfIn } from "./self.ts";
import type { Workspace } from "./workspace.ts";

/** A process substitution, as in `exec > >(sort)`. The shell does not wait for it. */
const FILTERS_OUTPUT = /[\s>]>\(/;

/** A job's workspace with its files in it, from which processes are started. */
export class Stage {
  readonly messages: Messages;
  #job: Job;
  #plan: Plan;
  #workspace: Workspace;
  #env: Record<string, string>;
  #awaitsOutput: boolean;

  constructor(job: Job, plan: Plan, workspace: Workspace) {
    const { template } = job;
    this.#job = job;
    this.#plan = plan;
    this.#workspace = workspace;
    this.#awaitsOutput = mentions(template, FILTERS_OUTPUT);
    this.messages = new Messages(workspace.path, template.source.name, job.stderr);
    for (const [node, { file }] of plan.calls) this.messages.add(this.pathOf(file), shifted(node, node.line));

    const files = filesOf(plan);
    for (const [name, text] of files) this.addFile(name, text);
    this.#env = { ...this.#selfVariables(), ...job.env, TPL_FILE: template.path ?? template.source.name };
    if (files.has(DATA_FILE)) this.#env.TPL_DATA = this.pathOf(DATA_FILE);
  }

  pathOf(name: string): string {
    return `${this.#workspace.path}/${name}`;
  }

  /** Writes a file and gives its path. With `block`, it holds that block's code. */
  addFile(name: string, text: string, block?: Block): string {
    if (block) this.messages.add(this.pathOf(name), shifted(block, block.line));
    this.#workspace.create(name, (write) => write(encode(text)));
    return this.pathOf(name);
  }

  /** Writes the program of the tags, and gives the file to start. With `check`, a loader will only check it. */
  addProgram(check: boolean): string {
    const { language, template } = this.#plan;
    const name = `main.${language.extension}`;
    const map = this.#workspace.create(name, (write) => generate(this.#plan, this.#workspace, write));
    this.messages.add(this.pathOf(name), map);
    if (!language.loader) return this.pathOf(name);
    const folder = dirname(join(this.#job.cwd ?? ".", template.path ?? ""));
    const loader = language.loader(this.pathOf(name), realPath(folder) ?? absolute(folder), check);
    this.messages.add(loader.alias, map);
    return this.addFile(`load.${language.extension}`, loader.code);
  }

  /** Runs `program` with `args`, and gives its status. */
  async run(program: Program, args: readonly string[], changes: Partial<Launch> = {}): Promise<number> {
    const { cwd, stdin, stdout, sharesStdout, signal, batch } = this.#job;
    const { flavour, template } = this.#plan;
    await this.#workspace.ready();
    signal?.throwIfAborted();
    const launch: Launch = {
      argv: [...program.start, ...args],
      cwd,
      env: this.#env,
      stdin,
      stdout: sharesStdout ? "inherit" : stdout,
      stderr: this.messages.write,
      awaitsOutput: this.#awaitsOutput,
      signal,
      ...changes,
    };
    if (!batch) return await launchProcess(launch);
    const forks = flavour === "dash" && args.length === 1 && suitsSubshell(template);
    return await batch.launch(launch, program.path !== DEFAULT_SHELL ? "other" : forks ? "subshell" : "shell");
  }

  /** A variable that Deno does not let us read may be set, so it is left alone unless the template needs it. */
  #selfVariables(): Record<string, string> {
    const { template, self, env } = this.#job;
    const unset = selfNames(template).filter((variable) => {
      if (granted({ name: "env", variable })) return environment(variable) === undefined;
      const user = template.active.find((node) => new RegExp(`\\b${variable}\\b`).test(node.code));
      if (user && !(variable in env)) throw new MissingGrant(`read $${variable}`, [{ name: "env" }], detailsAt(user));
      return false;
    });
    if (unset.length === 0) return {};
    const tpl = self?.TPL ?? selfIn(this.#workspace);
    return Object.fromEntries(unset.map((name) => [name, name === "TPL" ? tpl : self?.SHELLCAT ?? tpl]));
  }
}
