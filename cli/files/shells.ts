/**
 * Starts pages from shells that stay alive. Each page is still a new process with its own pipes, but a small shell
 * forks several times faster than Deno does.
 *
 * @module
 */

import { isIdentifier } from "../../engine/data/value.ts";
import { type Launch, launchProcess, type Pipe, supervise } from "../../engine/run/process.ts";
import { mayDetach, spawn } from "../../engine/run/spawn.ts";
import { openWorkspace, type Workspace } from "../../engine/run/workspace.ts";
import { quoteWord } from "../../engine/syntax/words.ts";
import { decode, encode } from "../../engine/text.ts";
import { granted } from "../../engine/grants.ts";

/** Each busy shell has two reads waiting on Deno's small pool of threads. Further jobs are started by Deno. */
const MOST_SHELLS = 8;

export class Shells {
  #idle: Shell[] = [];
  #count = 0;
  #serial = 0;
  #workspace: Promise<Workspace> | undefined;

  /** With `forks`, a subshell may stand in for a new shell. */
  async launch(launch: Launch, forks: boolean): Promise<number> {
    const fits = launch.stdin === "null" && Object.keys(launch.env).every(isIdentifier);
    const shell = fits ? await this.#shellFor(launch, forks) : undefined;
    if (!shell) return await launchProcess(launch);
    let reusable = false;
    try {
      const { status, drained } = await shell.run(launch, forks);
      // A job that a page left behind may hold these pipes, and must not write into the next page.
      reusable = drained && shell.isAlive;
      return status;
    } finally {
      if (reusable) this.#idle.push(shell);
      else this.#retire(shell);
    }
  }

  async close(): Promise<void> {
    for (const shell of this.#idle.splice(0)) this.#retire(shell);
    await this.#workspace?.then((workspace) => workspace.close(), () => {});
  }

  /** Only a shell that is named after the page's file can fork for it, so one is worth starting. */
  async #shellFor(launch: Launch, forks: boolean): Promise<Shell | undefined> {
    const named = this.#idle.findIndex(({ name }) => name === launch.argv[1]);
    if (named >= 0) return this.#idle.splice(named, 1)[0];
    return (forks || this.#idle.length === 0 ? await this.#start(launch) : undefined) ?? this.#idle.pop();
  }

  /** Gives nothing if there are enough, or if one cannot work here: it then keeps its place in the count. */
  async #start({ argv: [program, name] }: Launch): Promise<Shell | undefined> {
    if (this.#count >= MOST_SHELLS || !granted({ name: "read" }) || !granted({ name: "write" })) return undefined;
    this.#count++;
    const { path } = await (this.#workspace ??= openWorkspace());
    const shell = new Shell(program, name, `${path}/${++this.#serial}`);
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
  /** Its `$0`, which its subshells use in messages. */
  readonly name: string;
  isAlive = true;
  #child: Deno.ChildProcess;
  #commands: WritableStreamDefaultWriter<Uint8Array>;
  #answers: ReadableStreamDefaultReader<Uint8Array>;
  #fifos: string[];
  #readers: Deno.FsFile[] = [];
  #buffers = [new Uint8Array(2 ** 16), new Uint8Array(2 ** 12)];

  constructor(program: string, name: string, stem: string) {
    this.name = name;
    this.#child = spawn([program, "-c", ". /dev/stdin", name], {
      stdin: "piped",
      stdout: "piped",
      stderr: "null",
      detached: mayDetach(),
    });
    this.#commands = this.#child.stdin.getWriter();
    this.#answers = this.#child.stdout.getReader();
    this.#fifos = [`${stem}.out`, `${stem}.err`];
  }

  async makePipes(): Promise<boolean> {
    return await this.#ask(`command -p mkfifo -m 600 ${this.#fifos.map(quoteWord).join(" ")}`) === 0;
  }

  run(launch: Launch, forks: boolean): Promise<{ status: number; drained: boolean }> {
    // While tpl holds a FIFO open for writing too, opening it cannot block, and reading it cannot end too soon.
    const holders = this.#fifos.map((path) => Deno.openSync(path, { read: true, write: true }));
    if (this.#readers.length === 0) this.#readers = this.#fifos.map((path) => Deno.openSync(path));
    const [stdout, stderr] = this.#readers.map((file, index) => pipeOf(file, this.#buffers[index]));
    const [out, err] = this.#fifos.map(quoteWord);
    const variables = Object.entries(launch.env).map(([name, value]) => `${name}=${quoteWord(value)}`);
    const command = forks && launch.argv[1] === this.name
      ? `(export ${variables.join(" ")}; . "$0")`
      : [...variables, ...launch.argv.map(quoteWord)].join(" ");
    const status = this.#ask(`${command} </dev/null >${out} 2>${err}`)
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
