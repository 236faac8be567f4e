/** One build from its start to its end: a file, records, a folder, or files with regions. */

import { STATUS } from "../system/error.ts";
import { granted, MissingGrant, withGrants } from "../system/grants.ts";
import { dirname } from "../system/paths.ts";
import { type Assignment, Builder } from "./builder.ts";
import type { Listing } from "./plan/listing.ts";
import type { Pages } from "./templates.ts";
import type { Pruner } from "./prune/prune.ts";
import type { Reporter } from "./task.ts";
import { type BuildRequest, STDOUT } from "./request.ts";

/** Asks once for the grants that every task will need. */
export async function requireGrants(request: BuildRequest): Promise<void> {
  const { kind, check, action, output, sources, prune, mayPrompt } = request;
  const writes = !check && action !== "no-exec";
  const names = writes ? ["read", "write"] as const : ["read"] as const;
  const files = kind === "regions" ? sources : [output].filter((file) => kind === "folder" || file !== STDOUT);

  function requireIn(folder: string, file: string): void {
    const missing = names.find((name) => !granted({ name, path: folder }));
    if (missing) throw new MissingGrant(`${missing} ${file}`, names.map((name) => ({ name })));
  }
  await withGrants(mayPrompt, () => {
    for (const file of files) requireIn(kind === "folder" ? file : dirname(file), file);
    if (prune) requireIn(dirname(prune), prune);
  });
}

/** With `--prune`, this reads its list, and refuses one that must not be overwritten. `others` are files to be written. */
export async function prunerFor(
  request: BuildRequest,
  listing: Listing,
  others: readonly string[] = [],
): Promise<Pruner | undefined> {
  if (request.prune === undefined) return undefined;
  const { Pruner } = await import("./prune/prune.ts");
  const pruner = new Pruner(request.prune, request);
  await pruner.checkAgainst(listing, others);
  return pruner;
}

/** Does each task of the listing. Gives status 1 if any has failed or is stale, and throws if the signal aborts. */
export async function buildAll(
  request: BuildRequest,
  pages: Pages,
  assignment: Assignment,
  reporter: Reporter,
): Promise<number> {
  const { listing, pruner } = assignment;
  const builder = new Builder(request, pages, reporter);
  const unnameable = listing.findUnnameable?.();
  try {
    let outcomes = await builder.doAll(listing.tasks, assignment);
    outcomes = outcomes.union(await builder.doAll(await unnameable ?? [], assignment));
    if (pruner && !outcomes.has("failed")) {
      outcomes = outcomes.union(await builder.doAll(await pruner.removals(listing), assignment));
    }
    return outcomes.has("failed") || outcomes.has("stale") ? STATUS.failed : 0;
  } finally {
    await builder.close();
    reporter.finish?.();
    await pruner?.save();
  }
}
