/** The library's functions that run a template. */

import type { Template } from "../load/template.ts";
import { type Call, callOf, textOf } from "./call.ts";
import type { Options } from "./call_options.ts";
import { templateOfFile, templateOfSource } from "./sources.ts";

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
export async function render(source: string | Uint8Array, options: Options = {}): Promise<string> {
  using template = templateOfSource(source, options);
  return await textOf(callOf(template, options, [options.vars ?? {}]));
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
export async function renderFile(path: string | URL, options: Options = {}): Promise<string> {
  using template = templateOfFile(path, options);
  return await textOf(callOf(template, options, [options.vars ?? {}]));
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
  let template: Template | undefined;
  let start: Call;
  const close = (): void => template?.[Symbol.dispose]();
  try {
    template = templateOfSource(source, options);
    const call = callOf(template, options, [options.vars ?? {}]);
    start = (stdout, signal) => call(stdout, signal).finally(close);
    cancelled.signal.addEventListener("abort", () => finished ?? close());
  } catch (error) {
    close();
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
      }, cancelled.signal).then(() => controller.close()).catch((error) => controller.error(error));
    },
    cancel(reason): Promise<void> | undefined {
      cancelled.abort(reason);
      return finished;
    },
  }, { highWaterMark: 0 });
}
