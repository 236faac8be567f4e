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
const MARKED = `marks=$1; shift; for pid; do
  command -p tr '\\0' '\\n' </proc/$pid/environ | command -p grep -qxF -e "$marks" && echo "$pid"; done 2>/dev/null; :`;
const GROUP = 'if kill -s 0 -- "$1" || kill -s 0 "$1"; then printf "%s\\n" "$1"; fi';
const SEND = 'signal=$1; shift; for target; do kill -s "$signal" -- "$target" || kill -s "$signal" "$target"; done; :';

/** The start of `7 (sh) S 1 7` from /proc, or of `7 S 1 7` from ps: the id, the parent and the group. No zombie. */
const IDS = /^ *(\d+) +(?:\(.*\) )?[^Z\s(]\S* +(\d+) +(\d+)/;
/** What follows in /proc only: the session, fifteen other fields, and the time of the start. */
const SESSION_AND_START = /(?: (\d+)(?: \S+){15} (\d+))?/;
const ROW = new RegExp(IDS.source + SESSION_AND_START.source, "gm");

/** A child of tpl, with all that it has started. */
export interface Family {
  child: Deno.ChildProcess;
  /** Each member has one of these `NAME=value` in its environment, unless it has cleared that. */
  marks: readonly string[];
  /** The child is a worker, and the template's own process is its child. */
  isWorker?: boolean;
}

interface Row {
  pid: number;
  parent: number;
  group: number;
  /** This and `start` are NaN where there is no /proc. */
  session: number;
  start: number;
}

async function listProcesses(): Promise<Row[]> {
  return Array.from((await shellOutput(LIST, [])).matchAll(ROW), (match) => {
    const [pid, parent, group, session, start] = match.slice(1).map(Number);
    return { pid, parent, group, session, start };
  });
}

/** Without a group, a job whose parent has ended is known by its environment. */
async function orphans(rows: Row[], marks: readonly string[]): Promise<number[]> {
  const group = rows.find((row) => row.pid === Deno.pid)?.group;
  const members = new Set(rows.filter((row) => row.group === group).map((row) => row.pid));
  const parents = new Map(rows.map((row) => [row.pid, row.parent]));
  const shell = parents.get(group ?? 0);
  const candidates = [...members].filter((pid) => {
    const parent = parents.get(pid)!;
    return pid !== Deno.pid && parent !== shell && !members.has(parent);
  });
  if (candidates.length === 0) return [];
  return numbersIn(await shellOutput(MARKED, [marks.join("\n"), ...candidates.map(String)]));
}

function numbersIn(lines: string): number[] {
  return lines.split("\n").filter(Boolean).map(Number);
}

/** Adds each process that `belongs`, again and again, since one that is added may bring others. */
function grow(pids: Set<number>, rows: Row[], belongs: (row: Row) => boolean): void {
  for (let size = -1; size < pids.size;) {
    size = pids.size;
    for (const row of rows) if (belongs(row)) pids.add(row.pid);
  }
}

/** Keeps track of a family while it is being ended. */
class Members {
  #family: Family;
  #pids: Set<number>;
  /** The process that a worker has started for its present page. */
  #page: Row | undefined;
  #worker: Row | undefined;
  #earlier = new Set<number>();

  constructor(family: Family) {
    this.#family = family;
    this.#pids = new Set([family.child.pid]);
  }

  /** Whether the template's own process is among these. A negative number is a process group. */
  hasHead(pids: number[]): boolean {
    const { child, isWorker } = this.#family;
    const head = isWorker ? this.#page?.pid : child.pid;
    return pids.some((pid) => Math.abs(pid) === head);
  }

  /** Those that still run, parents first. */
  async survivors(): Promise<number[]> {
    const { child, marks, isWorker } = this.#family;
    const pids = this.#pids;
    let rows = await listProcesses();
    // Where nothing can be listed, a process group can still be reached as a whole.
    if (rows.length === 0 && mayDetach()) return numbersIn(await shellOutput(GROUP, [`-${child.pid}`])).slice(0, 1);
    if (isWorker) rows = this.#withoutEarlierPages(rows);
    if (!mayDetach()) { for (const pid of await orphans(rows, marks)) pids.add(pid); }
    grow(pids, rows, ({ parent, group, session }) => pids.has(parent) || pids.has(group) || pids.has(session));
    const running = new Set(rows.map((row) => row.pid));
    return [...pids].filter((pid) => running.has(pid));
  }

  /** The jobs that a worker's earlier pages have left are in its session too, and must go on. */
  #withoutEarlierPages(rows: Row[]): Row[] {
    const worker = this.#family.child.pid;
    const page = this.#page ??= rows.find((row) => row.parent === worker);
    const self = this.#worker ??= rows.find((row) => row.pid === worker);
    if (!page || !self) return rows;
    const earlier = this.#earlier;
    const isBetween = (row: Row): boolean => startsBefore(self, row) && startsBefore(row, page);
    grow(earlier, rows, (row) => row.session === self.session && (isBetween(row) || earlier.has(row.parent)));
    return rows.filter((row) => !earlier.has(row.pid));
  }
}

/** The clock of /proc is coarse, so the ids decide a tie. */
function startsBefore(one: Row, other: Row): boolean {
  return one.start === other.start ? one.pid < other.pid : one.start < other.start;
}

/** Sends `signal`, and SIGKILL to whatever is left a second later. */
export async function endFamily(family: Family, signal: Deno.Signal): Promise<void> {
  const { child } = family;
  try {
    if (!systemShell()) throw new Error("no shell");
    // A terminal has sent Ctrl-C to them all, and a second one would cut their clean-up short.
    if (signal === "SIGINT" && !mayDetach()) await within(child.status, GRACE_MS / 4);
    await signalUntilGone(family, signal);
  } catch {
    // Without a shell, or with no process to spare, only the child itself can be reached.
    attempt(() => child.kill(signal));
    await within(child.status, GRACE_MS);
  }
  attempt(() => child.kill("SIGKILL"));
  await child.status;
}

async function signalUntilGone(family: Family, signal: Deno.Signal): Promise<void> {
  const members = new Members(family);
  const told = new Set<number>();
  async function send(name: Deno.Signal, pids: number[]): Promise<void> {
    if (name === "SIGTERM") { for (const pid of pids) told.add(pid); }
    if (pids.length > 0) await shellOutput(SEND, [name.slice("SIG".length), ...pids.map(String)]);
  }

  let left = await members.survivors();
  // A worker would add its own words on how its page has ended.
  if (family.isWorker) attempt(() => family.child.kill("SIGKILL"));
  await send(signal, left);
  for (const start = Date.now(); left.length > 0 && Date.now() - start < 5 * GRACE_MS;) {
    await delay(10);
    left = await members.survivors();
    if (Date.now() - start > GRACE_MS) await send("SIGKILL", left);
    // A background job ignores SIGINT, and one that has only just started has had no signal.
    else if (!members.hasHead(left)) await send("SIGTERM", left.filter((pid) => !told.has(pid)));
  }
}
