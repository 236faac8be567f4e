/**
 * Ends a process and all that it started. `Deno.kill` needs an unscoped `--allow-run`, and /proc needs `--allow-all`,
 * so the shell does the looking and the signalling.
 *
 * @module
 */

import { attempt } from "../system/error.ts";
import { environment, systemShell } from "../system/grants.ts";
import { mayDetach, shellOutput } from "./spawn.ts";
import { delay, within } from "./stop.ts";

/** How long processes have to clean up before SIGKILL. Within another tpl it is less, to be done before that one is. */
const GRACE_MS = environment("TPL_FILE") === undefined ? 1000 : 400;

const LIST = `if [ -r /proc/self/stat ]; then command -p cat /proc/[0-9]*/stat; else
  command -p ps -A -o pid= -o state= -o ppid= -o pgid=; fi 2>/dev/null; :`;
const MARKED = `mark=$1; shift; for pid; do
  command -p tr '\\0' '\\n' </proc/$pid/environ | command -p grep -qxF -e "$mark" && echo "$pid"; done 2>/dev/null; :`;
const GROUP = 'if kill -s 0 -- "$1" || kill -s 0 "$1"; then printf "%s\\n" "$1"; fi';
const SEND = 'signal=$1; shift; for target; do kill -s "$signal" -- "$target" || kill -s "$signal" "$target"; done; :';

interface Row {
  pid: number;
  parent: number;
  group: number;
}

async function listProcesses(): Promise<Row[]> {
  const rows = (await shellOutput(LIST, [])).matchAll(/^ *(\d+) +(?:\(.*\) )?([^Z\s(]\S*) +(\d+) +(\d+)/gm);
  return Array.from(rows, (row) => ({ pid: Number(row[1]), parent: Number(row[3]), group: Number(row[4]) }));
}

/** Without a group, a job whose parent has ended is known by its environment, which holds `mark`. */
async function orphans(rows: Row[], mark: string): Promise<number[]> {
  const group = rows.find((row) => row.pid === Deno.pid)?.group;
  const members = new Set(rows.filter((row) => row.group === group).map((row) => row.pid));
  const parents = new Map(rows.map((row) => [row.pid, row.parent]));
  const shell = parents.get(group ?? 0);
  const candidates = [...members].filter((pid) => {
    const parent = parents.get(pid)!;
    return pid !== Deno.pid && parent !== shell && !members.has(parent);
  });
  if (candidates.length === 0) return [];
  return (await shellOutput(MARKED, [mark, ...candidates.map(String)])).split("\n").filter(Boolean).map(Number);
}

/** Adds to `family`, and gives those of it that still run, parents first. */
async function survivors(family: Set<number>, mark: string): Promise<number[]> {
  const rows = await listProcesses();
  // Where nothing can be listed, a process group can still be reached as a whole.
  if (rows.length === 0 && mayDetach()) {
    return (await shellOutput(GROUP, [`-${[...family][0]}`])).split("\n", 1).filter(Boolean).map(Number);
  }
  if (!mayDetach()) { for (const pid of await orphans(rows, mark)) family.add(pid); }
  for (let size = 0; size < family.size;) {
    size = family.size;
    for (const row of rows) if (family.has(row.parent) || family.has(row.group)) family.add(row.pid);
  }
  const running = new Set(rows.map((row) => row.pid));
  return [...family].filter((pid) => running.has(pid));
}

/** Sends `signal`, and SIGKILL to whatever is left a second later. `mark` is `NAME=value` from their environment. */
export async function endFamily(child: Deno.ChildProcess, signal: Deno.Signal, mark: string): Promise<void> {
  const family = new Set([child.pid]);
  const send = (name: string, pids: number[]): Promise<string> =>
    shellOutput(SEND, [name.slice(3), ...pids.map(String)]);
  try {
    if (!systemShell()) throw new Error("no shell");
    // A terminal has sent Ctrl-C to them all, and a second one would cut their clean-up short.
    if (signal === "SIGINT" && !mayDetach()) await within(child.status, GRACE_MS / 4);
    let left = await survivors(family, mark);
    if (left.length > 0) await send(signal, left);
    const told = new Set(signal === "SIGTERM" ? left : []);
    for (const start = Date.now(); left.length > 0 && Date.now() - start < 5 * GRACE_MS;) {
      await delay(10);
      left = await survivors(family, mark);
      // A background job ignores SIGINT, and one that has only just started has had no signal.
      const untold = left.some((pid) => Math.abs(pid) === child.pid)
        ? []
        : left.filter((pid) => !told.has(pid) && told.add(pid));
      if (left.length > 0 && Date.now() - start > GRACE_MS) await send("SIGKILL", left);
      else if (untold.length > 0) await send("SIGTERM", untold);
    }
  } catch {
    // Without a shell, or with no process to spare, only the child itself can be reached.
    attempt(() => child.kill(signal));
    await within(child.status, GRACE_MS);
  }
  attempt(() => child.kill("SIGKILL"));
  await child.status;
}
