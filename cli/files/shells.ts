/**
 * Starts pages from shells that stay alive. Each page is still a new process with its own pipes, but a small shell
 * forks several times faster than Deno does.
 *
 * @module
 */

import { isIdentifier } from "../../engine/data/value.ts";
import type { Batch } from "../../engine/run/job.ts";
import { type Launch, type Launcher, launchProcess, type Pipe, supervise } from "../../engine/run/process.ts";
import { mayDetach, spawn } from "../../engine/run/spawn.ts";
import { openWorkspace, removeFolder, type Workspace } from "../../engine/run/workspace.ts";
import { quoteWord } from "../../engine/syntax/words.ts";
import { decode, encode } from "../../engine/text.ts";
import { granted } from "../../engine/grants.ts";

/** Each busy shell has two reads waiting on Deno's small pool of threads. Further jobs are started by Deno. */
const MOST_SHELLS = 8;

export class Shells implements Batch {
  readonly spares: string[] = [];
  #idle: Shell[] = [];
  #count = 0;
  #serial = 0;
  #workspace: Promise<Workspace> | undefined;

  readonly launchShell: Launcher = async (launch) => {
    const fits = launch.stdin === "null" && Object.keys(launch.env).every(isIdentifier);
    const shell = fits ? this.#idle.pop() ?? await this.#start(launch) : undefined;
    if (!shell) return await launchProcess(launch);
    let reusable = false;
    try {
      const { status, drained } = await shell.run(launch);
      // A job that a page left behind may hold these pipes, and must not write into the next page.
      reusable = drained && shell.isAlive;
      return status;
    } finally {
      if (reusable) this.#idle.push(shell);
      else this.#retire(shell);
    }
  };

  async close(): Promise<void> {
    for (const shell of this.#idle.splice(0)) this.#retire(shell);
    this.spares.splice(0).forEach(removeFolder);
    await this.#workspace?.then((workspace) => workspace.close(), () => {});
  }

  /** Gives nothing if there are enough, or if one cannot work here: it then keeps its place in the count. */
  async #start({ argv: [program] }: Launch): Promise<Shell | undefined> {
    if (this.#count >= MOST_SHELLS || !granted({ name: "read" }) || !granted({ name: "write" })) return undefined;
    this.#count++;
    const { path } = await (this.#workspace ??= openWorkspace());
    const shell = new Shell(program, `${path}/${++this.#serial}`);
    if (await shell.makePipes()) return shell;
    shell.end();
    return undefined;
  }

  #retire(shell: Shell): void {
    this.#count--;
    shell.end();
  }
}

/** A shell that reads commands, and answers each with its status. */
class Shell {
  isAlive = true;
  #child: Deno.ChildProcess;
  #commands: WritableStreamDefaultWriter<Uint8Array>;
  #answers: ReadableStreamDefaultReader<Uint8Array>;
  #fifos: string[];
  #readers: Deno.FsFile[] = [];
  #buffers = [new Uint8Array(2 ** 16), new Uint8Array(2 ** 12)];

  constructor(program: string, stem: string) {
    this.#child = spawn([program], { stdin: "piped", stdout: "piped", stderr: "null", detached: mayDetach() });
    this.#commands = this.#child.stdin.getWriter();
    this.#answers = this.#child.stdout.getReader();
    this.#fifos = [`${stem}.out`, `${stem}.err`];
  }

  async makePipes(): Promise<boolean> {
    return await this.#ask(`command -p mkfifo -m 600 ${this.#fifos.map(quoteWord).join(" ")}`) === 0;
  }

  run(launch: Launch): Promise<{ status: number; drained: boolean }> {
    // While tpl holds a FIFO open for writing too, opening it cannot block, and reading it cannot end too soon.
    const holders = this.#fifos.map((path) => Deno.openSync(path, { read: true, write: true }));
    if (this.#readers.length === 0) this.#readers = this.#fifos.map((path) => Deno.openSync(path));
    const [stdout, stderr] = this.#readers.map((file, index) => pipeOf(file, this.#buffers[index]));
    const [out, err] = this.#fifos.map(quoteWord);
    const variables = Object.entries(launch.env).map(([name, value]) => `${name}=${quoteWord(value)}`);
    const status = this.#ask(`${[...variables, ...launch.argv.map(quoteWord)].join(" ")} </dev/null >${out} 2>${err}`)
      .finally(() => holders.forEach((holder) => holder.close()));
    return supervise(this.#child, status, { stdout, stderr }, launch);
  }

  end(): void {
    this.#commands.close().catch(() => {});
    this.#answers.cancel().catch(() => {});
    for (const reader of this.#readers) reader.close();
  }

  /** If the shell has died, its own status is the answer. */
  async #ask(command: string): Promise<number> {
    this.#commands.write(encode(`${command}; echo $?\n`)).catch(() => {});
    const { value } = await this.#answers.read();
    if (value) return Number(decode(value));
    this.isAlive = false;
    return (await this.#child.status).code;
  }
}

function pipeOf(file: Deno.FsFile, buffer: Uint8Array): Pipe {
  return {
    read: () => file.read(buffer).then((count) => count ? buffer.subarray(0, count) : undefined, () => undefined),
    close: () => {},
  };
}
