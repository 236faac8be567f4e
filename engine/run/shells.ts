/**
 * Starts pages from shells that stay alive. Each page is still a new process with its own pipes, but a small shell
 * forks several times faster than Deno does.
 *
 * @module
 */

import { TemplateError } from "../system/error.ts";
import { granted } from "../system/grants.ts";
import { type Launch, launchProcess, type Pipe, supervise } from "./process.ts";
import { mayDetach, spawn } from "./spawn.ts";
import { openWorkspace, type Workspace } from "./workspace.ts";
import { quoteWord } from "../syntax/words.ts";
import { decode, encode } from "../system/text.ts";

/** Each busy shell has two reads waiting on Deno's small pool of threads. Further jobs are started by Deno. */
const MOST_SHELLS = 8;

/** Some shells count how deep they are. A page must not see that one more stands above it. */
const STEP_ASIDE = "[ \"$(SHLVL=1 /bin/sh -c 'echo $SHLVL')\" = 1 ] || SHLVL=$((SHLVL - 1))";

export class Shells {
  #env: Readonly<Record<string, string>>;
  #cwd: string | undefined;
  #idle: Shell[] = [];
  #ended: Promise<unknown>[] = [];
  #count = 0;
  #serial = 0;
  #workspace: Promise<Workspace> | undefined;

  /** What every page has in its environment, and its folder. */
  constructor(env: Readonly<Record<string, string>>, cwd: string | undefined) {
    this.#env = env;
    this.#cwd = cwd;
  }

  async launch(launch: Launch): Promise<number> {
    const shell = launch.stdin === "null" ? this.#idle.pop() ?? await this.#start(launch.argv[0]) : undefined;
    if (!shell) return await launchProcess(launch);
    let reusable = false;
    try {
      const own = Object.entries(launch.env).filter(([name, value]) => this.#env[name] !== value);
      const { status, drained } = await shell.run(launch, own);
      // A job that a page left behind may hold these pipes, and must not write into the next page.
      reusable = drained;
      return status;
    } finally {
      if (reusable) this.#idle.push(shell);
      else this.#retire(shell);
    }
  }

  async close(): Promise<void> {
    for (const shell of this.#idle.splice(0)) this.#retire(shell);
    await this.#workspace?.then((workspace) => workspace.close(), () => {});
    await Promise.all(this.#ended);
  }

  /** Gives nothing if there are enough, or if one cannot work here: it then keeps its place in the count. */
  async #start(program: string): Promise<Shell | undefined> {
    if (this.#count >= MOST_SHELLS || !granted({ name: "read" }) || !granted({ name: "write" })) return undefined;
    this.#count++;
    const { path } = await (this.#workspace ??= openWorkspace());
    const child = spawn([program, "-s"], {
      env: this.#env,
      cwd: this.#cwd,
      stdin: "piped",
      stdout: "piped",
      stderr: "null",
      detached: mayDetach(),
    });
    const shell = new Shell(child, `${path}/${++this.#serial}`);
    if (await shell.prepare()) return shell;
    this.#ended.push(shell.end());
    return undefined;
  }

  #retire(shell: Shell): void {
    this.#count--;
    this.#ended.push(shell.end());
  }
}

/** A shell that reads commands, and answers each with its status. */
class Shell {
  #child: Deno.ChildProcess;
  #commands: WritableStreamDefaultWriter<Uint8Array>;
  #answers: ReadableStreamDefaultReader<Uint8Array>;
  #fifos: string[];
  #readers: Deno.FsFile[] = [];
  #buffers = [new Uint8Array(2 ** 16), new Uint8Array(2 ** 12)];

  constructor(child: Deno.ChildProcess, stem: string) {
    this.#child = child;
    this.#commands = child.stdin.getWriter();
    this.#answers = child.stdout.getReader();
    this.#fifos = [`${stem}.out`, `${stem}.err`];
  }

  prepare(): Promise<boolean> {
    const command = `${STEP_ASIDE}; command -p mkfifo -m 600 ${this.#fifos.map(quoteWord).join(" ")}`;
    return this.#ask(command).then((status) => status === 0, () => false);
  }

  run(launch: Launch, variables: [string, string][]): Promise<{ status: number; drained: boolean }> {
    // While tpl holds a FIFO open for writing too, opening it cannot block, and reading it cannot end too soon.
    const holders = this.#fifos.map((path) => Deno.openSync(path, { read: true, write: true }));
    if (this.#readers.length === 0) this.#readers = this.#fifos.map((path) => Deno.openSync(path));
    const [stdout, stderr] = this.#readers.map((file, index) => pipeOf(file, this.#buffers[index]));
    const [out, err] = this.#fifos.map(quoteWord);
    const words = [...variables.map(([name, value]) => `${name}=${quoteWord(value)}`), ...launch.argv.map(quoteWord)];
    const status = this.#ask(`${words.join(" ")} </dev/null >${out} 2>${err}`)
      .finally(() => holders.forEach((holder) => holder.close()));
    return supervise(this.#child, status, { stdout, stderr }, launch);
  }

  end(): Promise<unknown> {
    for (const reader of this.#readers) reader.close();
    return Promise.allSettled([this.#commands.close(), this.#answers.cancel(), this.#child.status]);
  }

  /** Only an answer counts. The status of a shell that has died says nothing about its page. */
  async #ask(command: string): Promise<number> {
    this.#commands.write(encode(`${command}; echo $?\n`)).catch(() => {});
    const answer = decode((await this.#answers.read()).value ?? new Uint8Array());
    if (/^\d+\n$/.test(answer)) return Number(answer);
    throw new TemplateError("the shell that started a page has ended before it");
  }
}

function pipeOf(file: Deno.FsFile, buffer: Uint8Array): Pipe {
  return {
    read: () => file.read(buffer).then((count) => count ? buffer.subarray(0, count) : undefined, () => undefined),
    close: () => {},
  };
}
