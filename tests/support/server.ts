// Starts `tpl --serve`, or lighttpd, on loopback.

import { assert } from "@std/assert";
import { delay } from "../../engine/run/stop.ts";
import { inSandbox } from "./scenario.ts";

/** Polls for a minute. */
export async function until(condition, what = `${condition}`) {
  for (let tries = 0; !await condition(); await delay(25)) assert(tries++ < 2400, `never true: ${what}`);
}

/** The answer to a request whose bytes are given as they are. */
export async function rawRequest(port, text) {
  using connection = await Deno.connect({ hostname: "127.0.0.1", port });
  await connection.write(new TextEncoder().encode(text));
  const buffer = new Uint8Array(2 ** 16);
  return new TextDecoder().decode(buffer.subarray(0, await connection.read(buffer) ?? 0));
}

function asker(port) {
  return async (path, options = {}) => {
    const headers = { "accept-encoding": "identity", ...options.headers };
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { redirect: "manual", ...options, headers });
    return { status: response.status, headers: response.headers, text: await response.text() };
  };
}

/** Serves the folder `s` of the files from `o`, unless `args` say otherwise. */
export function withServer(files, args, action) {
  return inSandbox(files, async (sandbox) => {
    const all = ["--serve", "0", ...args.includes("--out-dir") ? args : [...args, "--out-dir", "o", "s"]];
    const options = { args: all, cwd: sandbox.work, env: sandbox.env, clearEnv: true, stdin: "null", stderr: "piped" };
    const child = new Deno.Command(`${sandbox.env.PATH.split(":")[0]}/tpl`, options).spawn();
    let log = "";
    const logged = child.stderr.pipeThrough(new TextDecoderStream()).pipeTo(
      new WritableStream({ write: (text) => void (log += text) }),
    );
    let hasEnded = false;
    const ended = child.status.then(({ code }) => (hasEnded = true, code));
    const stop = () => (hasEnded || child.kill(), ended);
    try {
      await until(() => hasEnded || /serving http:.*\n/.test(log));
      const port = Number(/^tpl: serving http:\/\/127\.0\.0\.1:(\d+)\/$/m.exec(log)?.[1]);
      assert(port, log);
      await action({ ...sandbox, port, pid: child.pid, ask: asker(port), log: () => log, stop });
    } finally {
      await stop();
      await logged;
    }
  });
}

/** `settings` follow those that say where it listens. */
export async function withLighttpd(root, settings, action) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  listener.close();
  const start =
    `server.modules = ()\nserver.bind = "127.0.0.1"\nserver.port = ${port}\nserver.document-root = "${root}"`;
  Deno.writeTextFileSync(`${root}/../conf`, `${start}\nserver.upload-dirs = ("${root}/..")\n${settings}\n`);
  const server = new Deno.Command("lighttpd", { args: ["-D", "-f", `${root}/../conf`], stderr: "null" }).spawn();
  try {
    await until(() => asker(port)("/none").catch(() => false));
    await action(asker(port));
  } finally {
    server.kill();
    await server.status;
  }
}
