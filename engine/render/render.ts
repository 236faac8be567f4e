/** The one way to render a template. The command, CGI, regions, records, folders and the library all come here. */

import type { Variables } from "../data/value.ts";
import { languageNamed } from "../languages/table.ts";
import type { Template } from "../load/template.ts";
import { once } from "../system/cache.ts";
import { withGrants } from "../system/grants.ts";
import { execute } from "./execute.ts";
import type { Outcome } from "./outcome.ts";
import type { Job, RenderSettings, Wiring } from "./job.ts";
import { warnOfNumbers } from "./advice/numbers.ts";
import { lateOptionWarning } from "./advice/late_options.ts";

/** A template that fails by itself gives its status. One that cannot be run, or is stopped, throws. */
export function renderTemplate(
  template: Template,
  variables: Variables,
  settings: RenderSettings,
  wiring: Wiring,
): Promise<Outcome> {
  const job: Job = { ...settings, template, variables, ...wiring };
  const { args, warn } = settings;
  for (const warning of template.warnings) warn(warning);
  if (settings.numberWarnings?.length) warnOfNumbers(template, settings.numberWarnings, warn);
  const lateOption = lateOptionWarning(template, args);
  if (lateOption) warn(lateOption);
  return withGrants(settings.mayPrompt, () => act(job));
}

const omitEmptyModule = once(() => import("./omit_empty.ts"));

async function act(job: Job): Promise<Outcome> {
  switch (job.action) {
    case "render":
      return await (job.template.omitEmpty ? (await omitEmptyModule()).omittingEmpty(job, execute) : execute(job));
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
