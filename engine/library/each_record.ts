/** A template whose first line has `--each`, as the library renders it: a build of its records to one output. */

import { listingOf } from "../outputs/plan/listing.ts";
import { buildAll } from "../outputs/build.ts";
import { Pages } from "../outputs/templates.ts";
import { TemplateFailure } from "../outputs/perform.ts";
import type { TaskReport } from "../outputs/task.ts";
import { type BuildRequest, recordOf, STDOUT, type Task } from "../outputs/request.ts";
import type { Variables } from "../data/value.ts";
import type { Template } from "../load/template.ts";
import type { Outcome } from "../render/outcome.ts";
import type { RenderSettings, Wiring } from "../render/job.ts";
import { abortError } from "../run/stop.ts";

/** Renders one record at a time, and stops at the first that fails. `label` then names it. */
export async function renderRecords(
  template: Template,
  variables: Variables,
  settings: RenderSettings,
  { stdout, stderr, signal }: Wiring & { signal: AbortSignal },
): Promise<{ label?: string; outcome: Outcome }> {
  const name = template.source.name;
  const request: BuildRequest = {
    ...settings,
    kind: "template",
    sources: [name],
    output: STDOUT,
    settings: {},
    jobs: 1,
    streamsRecords: true,
  };
  const pages = new Pages(request, false);
  pages.add(template);

  const failed = new AbortController();
  let label: string | undefined;
  function start(task: Task): TaskReport {
    label = recordOf(task)?.label;
    return { stdout, stderr, end: (result) => result.outcome === "failed" && failed.abort(result.error) };
  }
  try {
    const listing = await listingOf(request, { variables, inputs: [] }, pages);
    await buildAll(request, pages, { listing, signal: AbortSignal.any([signal, failed.signal]) }, { start });
    return { outcome: { status: 0 } };
  } catch (error) {
    if (error instanceof TemplateFailure) return { label, outcome: error.outcome };
    throw signal.aborted ? abortError(signal, name) : error;
  }
}
