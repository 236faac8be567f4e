/** One render for the library, in any language. */

import type { Template } from "../load/template.ts";
import type { RenderSettings } from "../render/job.ts";
import { renderTemplate } from "../render/render.ts";
import type { Input, Sink } from "../run/process.ts";
import { TemplateError } from "../system/error.ts";
import { encode } from "../system/text.ts";
import { onceEach } from "../system/warning.ts";
import type { Options } from "./call_options.ts";
import { Tail } from "./tail.ts";
import { givenOf } from "./vars.ts";

/** How much of standard error a failure's message repeats. */
const STDERR_SHOWN = 2000;

/** Starts the render. `cancelled` ends it, as the caller's own signal does. */
export type Call = (stdout: Sink, cancelled?: AbortSignal) => Promise<void>;

/** All is copied but what `typescript` tags get, so the caller may change it at once. `layers` are the `vars`. */
export function callOf(template: Template, options: Options, layers: object[]): Call {
  const { args = [], env = {}, cwd, stdin, allowRun, signal: own, onWarning = () => {} } = options;
  const { variables, ...given } = givenOf(layers, template.interpreter[0], template.each !== undefined);
  const settings: RenderSettings = {
    ...given,
    action: "render",
    args: [...args],
    env: { ...env },
    cwd,
    allowRun,
    warn: onceEach(onWarning),
  };
  const input = inputOf(stdin);

  return async (stdout, cancelled) => {
    const signal = AbortSignal.any([own, cancelled].filter((signal) => signal !== undefined));
    const stderr = new Tail();
    const wiring = { stdin: input, stdout, stderr: stderr.write, signal };
    try {
      const { label, outcome } = template.each
        ? await (await import("./each_record.ts")).renderRecords(template, variables, settings, wiring)
        : { label: undefined, outcome: await renderTemplate(template, variables, settings, wiring) };
      const { status, file = template.source.name, line } = outcome;
      if (status !== 0) throw statusError(status, stderr.text, { label, file, line });
    } catch (error) {
      throw withStderr(error, stderr.text);
    }
  };
}

export function inputOf(stdin: Options["stdin"]): Input {
  return typeof stdin === "string" ? encode(stdin) : stdin ?? "null";
}

export function statusError(
  status: number,
  stderr: string,
  { label, file, line }: { label?: string; file: string; line?: number },
): TemplateError {
  const reason = `${label ? `${label}: ` : ""}the template ended with status ${status}`;
  return new TemplateError(`${reason}\n${stderr.slice(-STDERR_SHOWN)}`.trimEnd(), { file, line, status });
}

/** What a template said before it was stopped often tells why it hung. */
export function withStderr(error: unknown, stderr: string): unknown {
  return error instanceof TemplateError && stderr ? Object.assign(error, { stderr }) : error;
}

/** Bytes that are not UTF-8 become U+FFFD. */
export async function textOf(call: Call): Promise<string> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let text = "";
  await call((bytes) => {
    try {
      text += decoder.decode(bytes, { stream: true });
    } catch (cause) {
      throw new TemplateError("the output is too long for a string", { hint: "use renderStream", cause });
    }
  });
  return text + decoder.decode();
}
