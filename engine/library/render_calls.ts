/** The library's functions that run a template. */

import { TemplateError } from "../system/error.ts";
import { subjectOfFile, subjectOfSource } from "./sources.ts";
import type { Options } from "./call_options.ts";
import { renderTemplate } from "../render/render.ts";
import type { RenderSettings, Subject } from "../render/job.ts";
import type { Input, Sink } from "../run/process.ts";
import { encode } from "../system/text.ts";
import { onceEach } from "../system/warning.ts";
import { Tail } from "./tail.ts";

/** How much of standard error a failure's message repeats. */
const STDERR_SHOWN = 2000;

/**
 * Renders a template to a string. Bytes that are not UTF-8 become U+FFFD: {@linkcode renderStream} keeps them.
 *
 * @example
 * ```ts
 * import { render } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(await render("Hello <$= $1 $>!", { args: ["world"] }), "Hello world!");
 * ```
 *
 * @param source The template, as text or bytes.
 * @param options How to read and run it.
 * @returns All of the output.
 * @throws {TemplateError} If the template is refused, is aborted, or ends with a status other than 0.
 */
export function render(source: string | Uint8Array, options: Options = {}): Promise<string> {
  return renderText(() => subjectOfSource(source, options), options);
}

/**
 * Renders the template in a file to a string. Its name sets the default escape, and its folder holds its includes.
 *
 * @example
 * ```ts
 * import { renderFile } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * const path = await Deno.makeTempFile({ suffix: ".html.sc" });
 * await Deno.writeTextFile(path, "<$ for item in items: $><li><$= item $></li><$ end $>");
 * const page = await renderFile(path, { shell: "python3", vars: { items: ["a", "<b>"] } });
 * await Deno.remove(path);
 * assertEquals(page, "<li>a</li><li>&lt;b&gt;</li>");
 * ```
 *
 * @param path The template's file.
 * @param options How to read and run it.
 * @returns All of the output.
 * @throws {TemplateError} If the template is refused, is aborted, or ends with a status other than 0.
 */
export function renderFile(path: string | URL, options: Options = {}): Promise<string> {
  return renderText(() => subjectOfFile(path, options), options);
}

/**
 * Renders a template to a stream of exact bytes. The template waits for a slow reader, and cancelling the stream ends
 * its processes. A failure comes as a {@linkcode TemplateError} from the stream, after the output before it.
 *
 * @example
 * ```ts
 * import { renderStream } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * const response = new Response(renderStream("<$ for n in 1 2 3; do $><$= $n $><$ done $>"));
 * assertEquals(await response.text(), "123");
 * ```
 *
 * @param source The template, as text or bytes.
 * @param options How to read and run it.
 * @returns The output, as it is made.
 */
export function renderStream(source: string | Uint8Array, options: Options = {}): ReadableStream<Uint8Array> {
  const cancelled = new AbortController();
  let wanted = Promise.withResolvers<void>();
  let finished: Promise<void> | undefined;
  let start: (stdout: Sink) => Promise<void>;
  try {
    const [subject, kept] = [subjectOfSource(source, options), { ...options }];
    start = (stdout) => run(subject, kept, stdout, cancelled.signal);
    cancelled.signal.addEventListener("abort", () => finished ?? subject.template.close());
  } catch (error) {
    start = () => Promise.reject(error);
  }
  return new ReadableStream<Uint8Array>({
    // With no queue, each chunk goes to a reader that is waiting, and an error cannot overtake it. Nothing runs
    // until the first read, so a stream that is dropped unread leaves no process behind.
    pull(controller): void {
      wanted.resolve();
      finished ??= start(async (bytes) => {
        await wanted.promise;
        wanted = Promise.withResolvers();
        controller.enqueue(bytes.slice());
      }).then(() => controller.close()).catch((error) => controller.error(error));
    },
    cancel(reason): Promise<void> | undefined {
      cancelled.abort(reason);
      return finished;
    },
  }, { highWaterMark: 0 });
}

async function renderText(load: () => Subject, options: Options): Promise<string> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let text = "";
  await run(load(), options, (bytes) => {
    try {
      text += decoder.decode(bytes, { stream: true });
    } catch (cause) {
      throw new TemplateError("the output is too long for a string", { hint: "use renderStream", cause });
    }
  });
  return text + decoder.decode();
}

/** Closes the template. */
async function run(subject: Subject, options: Options, stdout: Sink, cancelled?: AbortSignal): Promise<void> {
  const { template, variables, args, env, cwd } = subject;
  const { stdin, allowRun, onWarning = () => {} } = options;
  const settings: RenderSettings = { action: "render", args, env, cwd, allowRun, warn: onceEach(onWarning) };
  const signal = AbortSignal.any([options.signal, cancelled].filter((signal) => signal !== undefined));
  const stderr = new Tail();
  const wiring = { stdin: inputOf(stdin), stdout, stderr: stderr.write, signal };
  try {
    const { label, outcome } = template.each
      ? await (await import("./each_record.ts")).renderRecords(template, variables, settings, wiring)
      : { label: undefined, outcome: await renderTemplate(template, variables, settings, wiring) };
    const { status, file = template.source.name, line } = outcome;
    if (status === 0) return;
    const reason = `${label ? `${label}: ` : ""}the template ended with status ${status}`;
    throw new TemplateError(`${reason}\n${stderr.text.slice(-STDERR_SHOWN)}`.trimEnd(), { file, line, status });
  } catch (error) {
    // What a template said before it was stopped often tells why it hung.
    throw error instanceof TemplateError && stderr.text ? Object.assign(error, { stderr: stderr.text }) : error;
  } finally {
    template.close();
  }
}

function inputOf(stdin: Options["stdin"]): Input {
  return typeof stdin === "string" ? encode(stdin) : stdin ?? "null";
}
