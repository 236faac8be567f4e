/** All that comes before the first process: the interpreters found and allowed, and the files written. */

import { attempt } from "../error.ts";
import { environment, granted, MissingGrant, realPath } from "../grants.ts";
import { filesOf, generate, type Plan } from "../languages/generate.ts";
import { flavourOf, INTERPRETERS } from "../languages/interpreters.ts";
import { DATA_FILE } from "../languages/language.ts";
import { blocksOf, languageOf, needsOf, planOf, tagsNeed } from "../languages/plan.ts";
import { shell } from "../languages/shell/generator.ts";
import { shifted } from "../languages/writer.ts";
import { DEFAULT_SHELL } from "../load/template.ts";
import { absolute, dirname, join } from "../paths.ts";
import type { Block } from "../syntax/nodes.ts";
import { detailsAt } from "../syntax/source.ts";
import { encode } from "../text.ts";
import { type Job, selfNames } from "./job.ts";
import { Lookup } from "./lookup.ts";
import { Messages } from "./messages.ts";
import { type Launch, launchProcess } from "./process.ts";
import { DEFAULT_ALLOWED, findPrograms, type Program } from "./programs.ts";
import { selfIn } from "./self.ts";
import type { Workspace } from "./workspace.ts";

export interface Cast {
  plan: Plan;
  /** By the word that the plan uses for each. */
  programs: Map<string, Program>;
  /** The interpreter of the tags. A template of text and blocks can do without it. */
  tags: Program | undefined;
}

export async function castOf({ template, variables, allowRun, env, cwd }: Job): Promise<Cast> {
  const kind = languageOf(template) ?? "shell";
  const language = kind === "shell" ? shell : (await import("../languages/all.ts")).LANGUAGES[kind];
  const allowed = allowRun ?? [...DEFAULT_ALLOWED, ...template.shellFrom === "caller" ? [template.shell[0]] : []];
  const lookup = new Lookup(env.PATH, cwd);
  const found = findPrograms(needsOf(template), allowed, lookup);
  const [name] = template.shell;
  // A shell starts blocks faster than Deno does, and lets them share standard input. But it is not needed.
  const tags = languageOf(template) && (found.get(name) ??
    (blocksOf(template).length > 0
      ? attempt(() => findPrograms([tagsNeed(template)], allowed, lookup).get(name))
      : undefined));
  const plan = planOf(template, language, variables, (name) => found.get(name)?.word ?? name);
  if (tags) plan.flavour = trueFlavour(plan.flavour, tags);
  return { plan, programs: new Map([...found.values()].map((program) => [program.word, program])), tags };
}

/** `sh` and `ksh` are links to one shell or another. */
function trueFlavour(flavour: string, { path }: Program): string {
  if (flavour !== "sh" && flavour !== "ksh") return flavour;
  const real = flavourOf(realPath(path) ?? flavour);
  if (real !== "sh") return Object.hasOwn(INTERPRETERS, real) ? real : flavour;
  return Deno.build.os === "darwin" ? "bash" : "dash";
}

/** A job's workspace with its files in it, from which processes are started. */
export class Stage {
  readonly messages: Messages;
  #job: Job;
  #plan: Plan;
  #workspace: Workspace;
  #env: Record<string, string>;

  constructor(job: Job, plan: Plan, workspace: Workspace) {
    const { template } = job;
    this.#job = job;
    this.#plan = plan;
    this.#workspace = workspace;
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
    await this.#workspace.ready();
    signal?.throwIfAborted();
    return await ((program.path === DEFAULT_SHELL && batch?.launchShell) || launchProcess)({
      argv: [...program.start, ...args],
      cwd,
      env: this.#env,
      stdin,
      stdout: sharesStdout ? "inherit" : stdout,
      stderr: this.messages.write,
      signal,
      ...changes,
    });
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
