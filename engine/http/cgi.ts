/** `--cgi`: a page is sent only once it has succeeded. */

import { openHeld } from "../outputs/write/buffered.ts";
import type { BuildRequest, LoadedData } from "../outputs/request.ts";
import { merged } from "../data/edit.ts";
import type { Data, Variables } from "../data/value.ts";
import { attempt, TemplateError, usageError } from "../system/error.ts";
import { infoOf } from "../system/files.ts";
import { environment, withGrants } from "../system/grants.ts";
import { flatten } from "../languages/shell/data/variables.ts";
import { TEMPLATE_SIZE } from "../system/limits.ts";
import { openSource } from "../load/read.ts";
import type { Template } from "../load/template.ts";
import { Interrupted, unlessAborted, withTimeout } from "../run/stop.ts";
import { openWorkspace } from "../run/workspace/open.ts";
import type { Workspace } from "../run/workspace/workspace.ts";
import { renderTemplate } from "../render/render.ts";
import { onSignals } from "../run/signals.ts";
import { print, relay, send } from "../system/stdio.ts";
import { PageHeaders } from "./page_headers.ts";
import { Refusal } from "./refusal.ts";
import { readVisit, visitorVariables } from "./request/request.ts";

const FAILED = "500 Internal Server Error";

/** The answer to HEAD is the headers that GET would get, with no body. */
function isHeadRequest(): boolean {
  return environment("REQUEST_METHOD") === "HEAD";
}

function sendFailure(status: string): void {
  const body = isHeadRequest() ? "" : `${status}\n`;
  attempt(() => print(`Status: ${status}\r\nContent-Type: text/plain\r\n\r\n${body}`));
}

function sendToVisitor(bytes: Uint8Array): Promise<void> {
  return unlessAborted(send(bytes), onSignals());
}

/** For a page or data that cannot even be loaded. */
export function failIfCgi({ settings, sources: [path] }: BuildRequest): void {
  const source = infoOf(path)?.isFile ? attempt(() => openSource(path, path, TEMPLATE_SIZE)) : undefined;
  const start = source?.text(0, Math.min(source.size, 4096)) ?? "";
  source?.close();
  if (settings.cgi || /^\ufeff?#!.*\btpl\b.*[ \t]--cgi(?!\S)/.test(start)) sendFailure(FAILED);
}

/** A visitor's field cannot take the place of the page's own data, under any spelling that a shell would give it. */
function withOwn(visited: Variables, own: Variables): Variables {
  const taken = flatten(own.entries().filter(([name]) => /^(?:form|fields|cookies|files)/.test(name)), undefined).texts;
  const variables: Variables = new Map([...visited, ...own]);
  for (const [name, fields] of visited) {
    const isFree = (field: [string, Data]): boolean =>
      !flatten([[name, new Map([field])]], undefined).texts.keys().some((variable) => taken.has(variable));
    variables.set(name, merged(new Map((fields as Variables).entries().filter(isFree)), own.get(name) ?? new Map()));
  }
  return variables;
}

/** Gives 0, or throws once the visitor has been told that there is no page. */
export async function answerRequest(request: BuildRequest, template: Template, data: LoadedData): Promise<number> {
  const file = template.source.name;
  let uploads: Workspace | undefined;
  let isSending = false;
  const output = openHeld(sendToVisitor);
  const headers = new PageHeaders();
  try {
    if (template.each) throw usageError("--each and --cgi cannot go together");
    const visit = await readVisit(template.language === "shell");
    const signal = onSignals();
    if (visit.uploads.length > 0) uploads = await withGrants(request.mayPrompt, () => openWorkspace());
    const visited = visitorVariables(visit, uploads);
    await uploads?.ready();
    const variables = withOwn(visited, data.variables);
    const env = { ...environment("REQUEST_METHOD") === undefined && { REQUEST_METHOD: "GET" }, ...request.env };

    const { status } = await withTimeout(request.timeout, file, signal, (signal) => {
      const stdin = visit.isRead ? "null" : "inherit";
      return renderTemplate(template, variables, { ...request, env }, {
        stdin,
        stdout(bytes): void | Promise<void> {
          headers.take(bytes);
          return output.write(bytes);
        },
        stderr: relay,
        signal,
      });
    });
    if (status !== 0) {
      throw new TemplateError(`the page ended with status ${status}, so it is not sent`, { file, status });
    }
    await uploads?.close();
    uploads = undefined;
    const warning = headers.warning(template);
    if (warning) request.warn(warning);

    isSending = true;
    const headersAlone = isHeadRequest() ? headers.bytes() : undefined;
    if (headersAlone) await sendToVisitor(headersAlone);
    else await output.commit();
    return 0;
  } catch (error) {
    if (!isSending && !(error instanceof Interrupted)) sendFailure(error instanceof Refusal ? error.answer : FAILED);
    throw error;
  } finally {
    output.close();
    await uploads?.close();
  }
}
