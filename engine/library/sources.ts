/** From the arguments of a library call to a loaded template. */

import { attempt, usageError } from "../system/error.ts";
import { TEMPLATE_SIZE } from "../system/limits.ts";
import { languageNamed, loadLanguages } from "../languages/table.ts";
import { openSource, tooLarge } from "../load/read.ts";
import { loadTemplate, type Template } from "../load/template.ts";
import { checkOptions, type Options } from "./call_options.ts";
import { join } from "../system/paths.ts";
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
export function templateOfSource(source: string | Uint8Array, options: Options): Template {
  return loadTemplate(sourceOf(source, options), options.filename, options, languageNamed);
}

/** The caller closes the template. */
export function templateOfFile(file: string | URL, options: Options): Template {
  checkOptions(options);
  const path = pathOf(file);
  const source = openSource(join(options.cwd ?? ".", path), options.filename ?? path, TEMPLATE_SIZE);
  return loadTemplate(source, path, options, languageNamed);
}
