/** The library's functions that read and compile a template once, for many calls. */

import { hasTagCode } from "../languages/plan.ts";
import { TYPESCRIPT } from "../load/interpreters.ts";
import type { Template } from "../load/template.ts";
import { type Choice, choosePrograms } from "../render/choose.ts";
import type { Subject } from "../render/job.ts";
import { abortError, unlessAborted } from "../run/stop.ts";
import { encode } from "../system/text.ts";
import { onceEach } from "../system/warning.ts";
import { callOf, inputOf, statusError, Tail, textOf, withStderr } from "./call.ts";
import { type CallOptions, checkOptions, type Options, RULES } from "./call_options.ts";
import { templateOfFile, templateOfSource } from "./sources.ts";

/** A template as a function. Its `vars` go on top of those that it was prepared with. Calls may overlap. */
export type Prepared<Vars extends object = object> = (vars?: Vars, options?: CallOptions) => Promise<string>;

const CALL_RULES = { args: RULES.args, env: RULES.env, stdin: RULES.stdin, signal: RULES.signal };

/**
 * Reads and compiles a template once. With `typescript` tags, a call of the result takes microseconds.
 *
 * @example
 * ```ts
 * import { prepare } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * const greet = await prepare<{ name: string }>("Hello <$= name $>!", { shell: "typescript" });
 * assertEquals(await greet({ name: "world" }), "Hello world!");
 * ```
 *
 * @typeParam Vars The variables that each call is given.
 * @param source The template, as text or bytes.
 * @param options How to read and run it.
 * @returns A function that renders it.
 * @throws {TemplateError} If the template is not well formed, or its interpreter is not allowed or not installed.
 */
export async function prepare<Vars extends object = object>(
  source: string | Uint8Array,
  options: Options = {},
): Promise<Prepared<Vars>> {
  return await preparedFrom(templateOfSource(source, options), { ...options });
}

/**
 * The same for the template in a file. A later change to that file or its includes has no effect.
 *
 * @example
 * ```ts
 * import { prepareFile } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * const path = await Deno.makeTempFile({ suffix: ".html.sc" });
 * await Deno.writeTextFile(path, "<b><$= money(total) $></b>");
 * const page = await prepareFile(path, { shell: "typescript", vars: { money: (n: number) => `$${n.toFixed(2)}` } });
 * await Deno.remove(path);
 * assertEquals(await page({ total: 5 }), "<b>$5.00</b>");
 * ```
 *
 * @typeParam Vars The variables that each call is given.
 * @param path The template's file.
 * @param options How to read and run it.
 * @returns A function that renders it.
 * @throws {TemplateError} If the template is not well formed, or its interpreter is not allowed or not installed.
 */
export async function prepareFile<Vars extends object = object>(
  path: string | URL,
  options: Options = {},
): Promise<Prepared<Vars>> {
  return await preparedFrom(templateOfFile(path, options), { ...options });
}

async function preparedFrom(opened: Template, first: Options): Promise<Prepared> {
  using template = opened;
  template.detach();
  const { args = [], env = {}, cwd, allowRun, vars: base = {} } = first;
  const subject = { template, variables: new Map(), args, env, cwd, allowRun };
  const choice = choosePrograms(subject);
  const options = { ...first, onWarning: onceEach(first.onWarning ?? (() => {})) };
  // These need more than a call of the code: records, an empty request, or a look at the whole output.
  const isPlain = !template.each && !template.cgi && !template.omitEmpty && template.syntax !== "esh";
  const isDirect = choice.tags?.flavour === TYPESCRIPT && hasTagCode(template) && isPlain;
  const direct = isDirect ? await directCall(subject, choice, options) : undefined;

  return (vars = {}, own) => {
    try {
      if (own !== undefined) checkOptions(own, CALL_RULES);
      if (!RULES.vars[1](vars)) checkOptions({ vars });
      const all = own ? { ...options, ...own, env: { ...env, ...own.env } } : options;
      return direct ? direct([vars, base], all) : textOf(callOf(template, all, [vars, base]));
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

/** The short way for `typescript`, whose output is one string from the start. */
async function directCall(
  subject: Subject,
  choice: Choice,
  { onWarning }: Options & Required<Pick<Options, "onWarning">>,
): Promise<(layers: object[], options: Options) => Promise<string>> {
  const { unitOf } = await import("../render/typescript/compile.ts");
  const { callableOf, nativeLoader, SharedHost } = await import("../render/typescript/in_process.ts");
  const callable = await callableOf(await unitOf(subject, choice));
  const loader = nativeLoader();
  const file = subject.template.source.name;
  [...subject.template.warnings, ...await choice.plan.language.warnings(choice.plan, {})].forEach((one) =>
    onWarning(one)
  );

  return async (layers, { args = [], env = {}, stdin, signal }) => {
    let said: Tail | undefined;
    const stderr = (bytes: Uint8Array): void => (said ??= new Tail()).write(bytes);
    const host = new SharedHost(layers, { args, env, stdin: inputOf(stdin), stderr, loader, warn: onWarning });
    const run = callable.start(host);
    try {
      signal?.throwIfAborted();
      if (signal) host.onText = (): void => void (signal.aborted && run.exit(1));
      const work = callable.call(run);
      if (work) await unlessAborted(work, signal);
      if (run.status !== 0) throw statusError(run.status, said?.text ?? "", { file });
    } catch (error) {
      throw withStderr(signal?.aborted ? abortError(signal, file) : error, said?.text ?? "");
    }
    return run.out.isWellFormed() ? run.out : new TextDecoder("utf-8", { ignoreBOM: true }).decode(encode(run.out));
  };
}
