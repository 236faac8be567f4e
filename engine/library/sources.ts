/** From the arguments of a library call to a loaded template. */

import { variablesOf } from "../data/plain.ts";
import { attempt, usageError } from "../system/error.ts";
import { TEMPLATE_SIZE } from "../system/limits.ts";
import { languageNamed, loadLanguages } from "../languages/table.ts";
import { openSource, tooLarge } from "../load/read.ts";
import { loadTemplate } from "../load/template.ts";
import { checkOptions, type Options } from "./call_options.ts";
import { join } from "../system/paths.ts";
import type { Subject } from "../render/job.ts";
import { Source } from "../syntax/source.ts";
import { encode } from "../system/text.ts";

// `parse` and `compile` cannot wait for a language.
await loadLanguages();

export function pathOf(file: string | URL): string {
  if (typeof file !== "string" && file?.protocol !== "file:") throw usageError("a path is a string or a file: URL");
  return typeof file === "string" ? file : attempt(() => decodeURIComponent(file.pathname)) ?? file.pathname;
}

export function sourceOf(source: string | Uint8Array, options: Options): Source {
  checkOptions(options);
  if (typeof source !== "string" && !(source instanceof Uint8Array)) {
    throw usageError("a template is a string or bytes");
  }
  const name = options.filename ?? "template";
  const bytes = typeof source === "string" ? encode(source) : source;
  if (bytes.length > TEMPLATE_SIZE.most) throw tooLarge(name, TEMPLATE_SIZE);
  return new Source(name, bytes === source ? new Uint8Array(bytes) : bytes);
}

/** The caller closes the template. */
export function subjectOfSource(source: string | Uint8Array, options: Options): Subject {
  return subjectOf(() => sourceOf(source, options), options.filename, options);
}

/** The caller closes the template. */
export function subjectOfFile(file: string | URL, options: Options): Subject {
  const path = pathOf(file);
  return subjectOf(
    () => openSource(join(options.cwd ?? ".", path), options.filename ?? path, TEMPLATE_SIZE),
    path,
    options,
  );
}

/** Nothing of the caller's is kept, so the caller may change it as soon as the call returns. */
function subjectOf(open: () => Source, path: string | undefined, options: Options): Subject {
  checkOptions(options);
  const { args = [], vars = {}, env = {}, cwd } = options;
  const variables = variablesOf(vars);
  return {
    template: loadTemplate(open(), path, options, languageNamed),
    args: [...args],
    variables,
    env: { ...env },
    cwd,
  };
}
