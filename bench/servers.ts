/** Starts `tpl --serve` or lighttpd on loopback, for as long as some work takes. */

import { delay } from "../engine/run/stop.ts";
import { fail } from "../scripts/common.ts";

export interface Server {
  port: number;
  pid: number;
}

/** `argv` gives the command for a port. */
async function withServer<T>(
  cwd: string,
  argv: (port: number) => string[],
  work: (server: Server) => Promise<T>,
): Promise<T> {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  listener.close();
  const [program, ...args] = argv(port);
  const child = new Deno.Command(program, { args, cwd, stdout: "null", stderr: "null" }).spawn();
  try {
    for (let tries = 0; await textAt(port, "/none").catch(() => undefined) === undefined; await delay(50)) {
      if (++tries > 1200) fail(`${program} does not answer`);
    }
    return await work({ port, pid: child.pid });
  } finally {
    child.kill();
    await child.status;
  }
}

export function withTpl<T>(folder: string, command: string[], work: (server: Server) => Promise<T>): Promise<T> {
  return withServer(folder, (port) => [command[0], `--serve=${port}`, ...command.slice(1)], work);
}

/** It serves `folder`, and has haserl run the files that end in `.cgi`. */
export function withLighttpd<T>(folder: string, work: (server: Server) => Promise<T>): Promise<T> {
  function argv(port: number): string[] {
    const settings = [
      'server.modules = ("mod_cgi")',
      'server.bind = "127.0.0.1"',
      `server.port = ${port}`,
      `server.document-root = "${folder}"`,
      `server.upload-dirs = ("${folder}")`,
      'cgi.assign = (".cgi" => "/usr/bin/haserl")',
    ];
    Deno.writeTextFileSync(`${folder}/lighttpd.conf`, `${settings.join("\n")}\n`);
    return ["lighttpd", "-D", "-f", "lighttpd.conf"];
  }
  return withServer(folder, argv, work);
}

export async function textAt(port: number, path: string, options?: RequestInit): Promise<string> {
  return await (await fetch(`http://127.0.0.1:${port}${path}`, options)).text();
}
