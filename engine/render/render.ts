/** The one way to render a template. The command, CGI, regions, records, folders and the library all come here. */

import type { Variables } from "../data/value.ts";
import { languageNamed } from "../languages/table.ts";
import type { Template } from "../load/template.ts";
import { withGrants } from "../system/grants.ts";
import { execute } from "./execute.ts";
import type { Outcome } from "./outcome.ts";
import type { Job, RenderSettings, Wiring } from "./job.ts";
import { warnBeforeRender } from "./advice/warnings.ts";

/** A template that fails by itself gives its status. One that cannot be run, or is stopped, throws. */
export function renderTemplate(
  template: Template,
  variables: Variables,
  settings: RenderSettings,
  wiring: Wiring,
): Promise<Outcome> {
  const job: Job = { ...settings, template, variables, ...wiring };
  warnBeforeRender(job);
  return withGrants(settings.mayPrompt, () => act(job));
}

async function act(job: Job): Promise<Outcome> {
  switch (job.action) {
    case "render":
      return await (job.template.omitEmpty ? executeOmittingEmpty(job) : execute(job));
    case "no-exec":
      return await (await import("./syntax_check.ts")).checkSyntax(job);
    case "emit": {
      const { emit } = await import("./emit.ts");
      await languageNamed(job.template.language).load?.();
      emit(job, job.stdout);
      return { status: 0 };
    }
  }
}

/** A space, or one of tab, line feed, vertical tab, form feed and carriage return. */
function isWhiteSpace(byte: number): boolean {
  return byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
}

/** `--omit-empty` holds the job's output back until it has anything but white space. */
async function executeOmittingEmpty(job: Job): Promise<Outcome> {
  const held: Uint8Array[] = [];
  let isEmpty = true;

  async function stdout(bytes: Uint8Array): Promise<void> {
    if (!isEmpty) return await job.stdout(bytes);
    held.push(bytes.slice());
    isEmpty = bytes.every(isWhiteSpace);
    if (isEmpty) return;
    for (const chunk of held.splice(0)) await job.stdout(chunk);
  }

  const outcome = await execute({ ...job, stdout, sharesStdout: false });
  return { ...outcome, isOmitted: isEmpty };
}
