/** One build from its start to its end: a file, records, a folder, or files with regions. */

import { STATUS } from "../system/error.ts";
import { granted, MissingGrant, withGrants } from "../system/grants.ts";
import { dirname } from "../system/paths.ts";
import { type Assignment, Builder } from "./builder.ts";
import type { Pages } from "./page.ts";
import type { Reporter } from "./reporter.ts";
import { type BuildRequest, STDOUT } from "./request.ts";

/** Asks once for the grants that every task will need. */
export async function requireGrants(request: BuildRequest): Promise<void> {
  const { kind, check, action, output, sources, mayPrompt } = request;
  const writes = !check && action !== "no-exec";
  const names = writes ? ["read", "write"] as const : ["read"] as const;
  const files = kind === "regions" ? sources : [output].filter((file) => file !== STDOUT);
  await withGrants(mayPrompt, () => {
    for (const file of files) {
      const path = kind === "folder" ? file : dirname(file);
      const missing = names.find((name) => !granted({ name, path }));
      if (missing) throw new MissingGrant(`${missing} ${file}`, names.map((name) => ({ name })));
    }
  });
}

/** Does each task of the listing. Gives status 1 if any has failed or is stale, and throws if the signal aborts. */
export async function buildAll(
  request: BuildRequest,
  pages: Pages,
  assignment: Assignment,
  reporter: Reporter,
): Promise<number> {
  const { listing } = assignment;
  const builder = new Builder(request, pages, reporter);
  const unnameable = listing.findUnnameable?.();
  try {
    const outcomes = await builder.doAll(listing.tasks, assignment);
    const more = await builder.doAll(await unnameable ?? [], assignment);
    const isRight = !outcomes.has("failed") && !outcomes.has("stale") && !more.has("failed");
    return isRight ? 0 : STATUS.failed;
  } finally {
    await builder.close();
    reporter.finish?.();
  }
}
