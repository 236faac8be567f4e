/** Puts `--serve` under load on loopback, checks every answer, and shows what the server holds. It needs Linux. */

import { delay } from "../engine/run/stop.ts";
import { attempt } from "../engine/system/error.ts";
import { encode } from "../engine/system/text.ts";
import { fail } from "../scripts/common.ts";
import { printHeading, printRow, writeFiles } from "./measure.ts";
import { withTpl } from "./servers.ts";
import type { Tools } from "./works.ts";

const VISITORS = 50;
const SECONDS = 5;
const page = (shell: string, text: string): string => `#!tpl --cgi -s ${shell}\nContent-Type: text/plain\n\n${text}`;
const FILES = {
  "site/file": "static",
  "site/sh.sc": page("/bin/sh", "<$= $form_n $> <$= $cookies_c $>"),
  "site/ts.sc": page("typescript", "<$= form.n $> <$= cookies.c $>"),
  "site/py.sc": page("python3", '<$= form["n"] $> <$= cookies["c"] $>'),
  "site/exits.sc": page("/bin/sh", "half <$ exit 3 $>"),
  "site/throws.sc": page("typescript", "half <$ throw new Error(form.n) $>"),
  "site/sleeps.sc": page("/bin/sh", "<$ sleep 60 $>"),
  "site/hangs.sc": page("typescript", "<$ await new Promise((end) => setTimeout(end, 60_000)) $>"),
};
const FAILED = "500 500 Internal Server Error\n";

/** Sends the start of a form, and then the rest after a pause, or hangs up. */
async function dawdle(port: number, n: number, hangsUp: boolean): Promise<boolean> {
  using connection = await Deno.connect({ hostname: "127.0.0.1", port });
  const type = "Content-Type: application/x-www-form-urlencoded";
  const head = `POST /sh HTTP/1.1\r\nHost: a\r\nConnection: close\r\nCookie: c=${n}\r\n${type}\r\nContent-Length: 3`;
  await connection.write(encode(`${head}\r\n\r\nn=`));
  await delay(200);
  if (hangsUp) return true;
  await connection.write(encode("s"));
  const buffer = new Uint8Array(4096);
  return new TextDecoder().decode(buffer.subarray(0, await connection.read(buffer) ?? 0)).endsWith(`\r\ns ${n}`);
}

/** Gives whether request `n` got the right answer. */
async function visit(port: number, n: number): Promise<boolean> {
  async function answerAt(path: string): Promise<string> {
    const response = await fetch(`http://127.0.0.1:${port}${path}?n=${n}`, { headers: { cookie: `c=${n}` } });
    return `${response.status} ${await response.text()}`;
  }
  if (n % 500 < 2) return await answerAt(n % 2 ? "/sleeps" : "/hangs") === FAILED;
  if (n % 100 < 4) return await answerAt(n % 2 ? "/exits" : "/throws") === FAILED;
  if (n % 100 < 8) return await dawdle(port, n, n % 2 === 0);
  if (n % 10 === 9) return await answerAt("/file") === "200 static";
  return await answerAt(n % 10 === 8 ? "/py" : n % 2 ? "/sh" : "/ts") === `200 ${n} ${n}`;
}

function processesUnder(pid: number): number[] {
  const threads = attempt(() => Array.from(Deno.readDirSync(`/proc/${pid}/task`))) ?? [];
  const lists = threads.map(({ name }) => attempt(() => Deno.readTextFileSync(`/proc/${pid}/task/${name}/children`)));
  return (lists.join(" ").match(/\d+/g) ?? []).map(Number).flatMap((child) => [child, ...processesUnder(child)]);
}

function megabytesOf(pid: number): number {
  const status = attempt(() => Deno.readTextFileSync(`/proc/${pid}/status`)) ?? "";
  return Number(/VmRSS:\s*(\d+)/.exec(status)?.[1] ?? 0) / 1024;
}

export function underLoad({ tpl }: Tools, folder: string, count: number): Promise<void> {
  writeFiles(folder, { files: FILES });
  return withTpl(folder, [tpl, `--timeout=${SECONDS}`, "--out-dir", "out", "site"], async ({ port, pid }) => {
    printHeading("requests", "wrong answers", "time (s)", "server MB", "workers MB", "descriptors", "processes");
    let [next, wrong] = [0, 0];
    for (let quarter = 1; quarter <= 4; quarter++) {
      const start = performance.now();
      await Promise.all(Array.from({ length: VISITORS }, async () => {
        while (next < count * quarter / 4) if (!await visit(port, next++)) wrong++;
      }));
      const seconds = (performance.now() - start) / 1000;
      await delay(1000);
      const workers = processesUnder(pid);
      const memory = [megabytesOf(pid), workers.map(megabytesOf).reduce((sum, one) => sum + one, 0)];
      const descriptors = Array.from(Deno.readDirSync(`/proc/${pid}/fd`)).length;
      printRow(...[next, wrong, seconds, ...memory, descriptors, workers.length].map((figure) => figure.toFixed(0)));
    }
    if (wrong > 0) fail("a request got a wrong answer");
  });
}
