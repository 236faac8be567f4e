/** One render for the library, in any language. */

import type { Template } from "../load/template.ts";
import type { RenderSettings } from "../render/job.ts";
import { renderTemplate } from "../render/render.ts";
import type { Input, Sink } from "../run/process.ts";
import { attempt, TemplateError } from "../system/error.ts";
import { concat, encode } from "../system/text.ts";
import { onceEach, TemplateWarning } from "../system/warning.ts";
import type { Options } from "./call_options.ts";
import { variablesOf } from "../data/plain.ts";
import type { Variables } from "../data/value.ts";
import { TYPESCRIPT } from "../load/interpreters.ts";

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

const KEPT = 2 ** 20;

/** The last MiB of a template's standard error. */
export class Tail {
  #chunks: Uint8Array[] = [];
  #size = 0;

  readonly write = (bytes: Uint8Array): void => {
    this.#chunks.push(bytes);
    if ((this.#size += bytes.length) > 2 * KEPT) {
      [this.#chunks, this.#size] = [[concat(this.#chunks).slice(-KEPT)], KEPT];
    }
  };

  get text(): string {
    return new TextDecoder().decode(concat(this.#chunks).subarray(-KEPT));
  }
}

export type Given = { variables: Variables } & Pick<RenderSettings, "live" | "lossWarnings">;

/**
 * The caller's `vars`, of which the first layer wins. `typescript` tags get the values themselves, and any other language
 * gets them through JSON. With `hasRecords`, tpl itself must read a list among them, for `--each`.
 */
export function givenOf(layers: object[], shell: string | undefined, hasRecords: boolean): Given {
  const variables: Variables = new Map();
  const lossWarnings: TemplateWarning[] = [];
  function onLoss(path: string, what: string): void {
    const hint = 'give plain data, or use shell: "typescript", whose tags get the values themselves';
    lossWarnings.push(new TemplateWarning(`${path} is ${what}, which JSON cannot pass to the template`, { hint }));
  }
  for (const layer of layers.toReversed()) {
    const parts = shell !== TYPESCRIPT
      ? [variablesOf(layer, onLoss)]
      : Object.entries(hasRecords ? layer : {}).map(([name, value]) =>
        attempt(() => variablesOf({ [name]: value })) ?? []
      );
    for (const [name, data] of parts.flatMap((part) => [...part])) variables.set(name, data);
  }
  return { variables, live: layers, lossWarnings };
}
