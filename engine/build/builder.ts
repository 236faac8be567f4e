/** Does tasks some at a time. A failure is reported, and stops no other task. */

import { granted, MissingGrant } from "../system/grants.ts";
import { dirname } from "../system/paths.ts";
import type { Batch } from "../render/job.ts";
import { launchProcess } from "../run/process.ts";
import { Semaphore } from "../run/semaphore.ts";
import { removeFolder } from "../run/workspace.ts";
import type { Pages } from "./page.ts";
import { type Context, perform } from "./perform.ts";
import { type BuildRequest, guarded, STDOUT, type Task } from "./request.ts";
import { Shells } from "../run/shells.ts";

export type Result = { outcome: "changed" | "unchanged" | "aborted" } | { outcome: "failed"; error: unknown };

/** Hears how one task goes. */
export interface TaskReport extends Pick<Context, "stdout" | "stderr" | "show"> {
  end(result: Result): void;
}

/** Hears how a build goes. */
export interface Reporter {
  /** So many more tasks are to be done. */
  expect(count: number): void;
  start(task: Task): TaskReport;
}

export type Assignment = Pick<Context, "listing" | "signal" | "onInput" | "onDependency">;

/** Asks once for what every task will need. */
export async function requireGrants(request: BuildRequest): Promise<void> {
  const { kind, check, action, output, sources } = request;
  const names = !check && action !== "no-exec" ? ["read", "write"] as const : ["read"] as const;
  await guarded(request, () => {
    for (const file of kind === "regions" ? sources : output === STDOUT ? [] : [output]) {
      const path = kind === "folder" ? file : dirname(file);
      const missing = names.find((name) => !granted({ name, path }));
      if (missing) throw new MissingGrant(`${missing} ${file}`, names.map((name) => ({ name })));
    }
  });
}

export class Builder {
  #request: BuildRequest;
  #pages: Pages;
  #reporter: Reporter;
  #shells: Shells;
  #atOnce: number;
  #tasks: Semaphore;
  #batch: Batch;
  #lastToPrint: Promise<void> | undefined;

  constructor(request: BuildRequest, pages: Pages, reporter: Reporter) {
    const jobs = request.jobs || navigator.hardwareConcurrency;
    const processes = new Semaphore(jobs);
    this.#request = request;
    this.#pages = pages;
    this.#reporter = reporter;
    this.#shells = new Shells(request.env, request.cwd);
    // One more page is made ready while the others run, unless its wait would count against a timeout or change an order.
    this.#atOnce = jobs > 1 && request.timeout === undefined ? jobs + 1 : jobs;
    this.#tasks = new Semaphore(this.#atOnce);
    this.#batch = {
      spares: [],
      programs: new Map(),
      launch: (launch, isSystemShell) =>
        processes.run(() => {
          launch.signal?.throwIfAborted();
          // A timeout ends a process group, so each page then needs its own.
          return isSystemShell && request.timeout === undefined ? this.#shells.launch(launch) : launchProcess(launch);
        }),
    };
  }

  /** Does the whole listing, and gives up on the rest once the signal aborts. */
  async doAll(assignment: Assignment): Promise<void> {
    const { listing: { tasks }, signal } = assignment;
    const queue = tasks.values();
    const work = async (): Promise<void> => {
      for (const task of queue) if (!signal.aborted) await this.#do(task, assignment);
    };
    const unnamed = this.#request.kind === "folder"
      ? (await import("./folders.ts")).unnameable(this.#request)
      : undefined;
    const more = unnamed?.catch(() => []);
    this.#reporter.expect(tasks.length);
    await Promise.all(Array.from({ length: Math.min(tasks.length, this.#atOnce) }, work));
    for (const task of await more ?? []) await this.add(task, assignment);
  }

  /** Settles when the task has had its turn. It never rejects. */
  add(task: Task, assignment: Assignment): Promise<void> {
    this.#reporter.expect(1);
    return this.#tasks.run(() => this.#do(task, assignment));
  }

  close(): Promise<void> {
    this.#batch.spares.splice(0).forEach(removeFolder);
    return this.#shells.close();
  }

  #do(task: Task, assignment: Assignment): Promise<void> {
    const { end, ...report } = this.#reporter.start(task);
    const { signal } = assignment;
    const turn = this.#lastToPrint;
    const context = { ...assignment, ...report, request: this.#request, pages: this.#pages, batch: this.#batch, turn };
    const done = (signal.aborted ? Promise.reject() : perform(task, context)).then(
      (isStale) => end({ outcome: isStale ? "changed" : "unchanged" }),
      (error) => end(signal.aborted ? { outcome: "aborted" } : { outcome: "failed", error }),
    );
    return task.output === STDOUT ? this.#lastToPrint = done.then(() => turn) : done;
  }
}
