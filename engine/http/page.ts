/** A page as a function from a request to an output. `--cgi` and `--serve` both call it. */

import { merged } from "../data/edit.ts";
import type { Data, Variables } from "../data/value.ts";
import { flatten } from "../languages/shell/data/variables.ts";
import type { Template } from "../load/template.ts";
import type { RenderSettings, Wiring } from "../render/job.ts";
import { renderTemplate } from "../render/render.ts";
import { openWorkspace } from "../run/workspace/open.ts";
import { TemplateError } from "../system/error.ts";
import { withGrants } from "../system/grants.ts";
import { PageOutput } from "./page_output.ts";
import { requestMaps, type Submission } from "./request/request.ts";

export interface Page {
  template: Template;
  variables: Variables;
  settings: RenderSettings;
}

/** Gives the output of a page that has succeeded, which the caller closes. Otherwise it throws. */
export async function runPage(
  { template, variables, settings }: Page,
  submission: Submission,
  wiring: Omit<Wiring, "stdout">,
): Promise<PageOutput> {
  const uploads = submission.uploads.length > 0 ? await withGrants(settings.mayPrompt, openWorkspace) : undefined;
  const output = new PageOutput();
  const file = template.source.name;
  try {
    const all = withOwn(requestMaps(submission, uploads), variables);
    await uploads?.ready();
    const stdin = submission.isRead ? "null" : wiring.stdin;
    const { status } = await renderTemplate(template, all, settings, { ...wiring, stdin, stdout: output.write });
    if (status) throw new TemplateError(`the page ended with status ${status}, so it is not sent`, { file, status });
    const warning = output.warning(template);
    if (warning) settings.warn(warning);
    return output;
  } catch (error) {
    output.close();
    throw error;
  } finally {
    await uploads?.close();
  }
}

/** A visitor's field cannot take the place of the page's own data, under any spelling that a shell would give it. */
function withOwn(maps: Variables, own: Variables): Variables {
  const taken = flatten(own.entries().filter(([name]) => /^(?:form|fields|cookies|files)/.test(name)), undefined).texts;
  const variables: Variables = new Map([...maps, ...own]);
  for (const [name, fields] of maps) {
    const isFree = (field: [string, Data]): boolean =>
      taken.size === 0 ||
      !flatten([[name, new Map([field])]], undefined).texts.keys().some((variable) => taken.has(variable));
    variables.set(name, merged(new Map((fields as Variables).entries().filter(isFree)), own.get(name) ?? new Map()));
  }
  return variables;
}
