/**
 * Turns text with code in it into output. The code can be shell, TypeScript, Python, Ruby or Perl, and a block can be
 * in any interpreter. Run as a program, this module is the `tpl` command.
 *
 * @example
 * ```ts
 * import { render } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * const list = await render("<$ each name in names; do $>- <$= $name $>\n<$ done $>", { vars: { names: ["a", "b"] } });
 * assertEquals(list, "- a\n- b\n");
 * ```
 *
 * @module
 */

export type { Plain } from "./engine/data/value.ts";
export { type ErrorDetails, TemplateError } from "./engine/system/error.ts";
export { build, type BuildOptions, type Built } from "./engine/library/build_call.ts";
export { type DataOptions, loadData } from "./engine/library/data.ts";
export { compile, type NodeContent, parse, type Position, type TemplateNode } from "./engine/library/inspect.ts";
export type { CallOptions, Options } from "./engine/library/call_options.ts";
export { prepare, type Prepared, prepareFile } from "./engine/library/prepare.ts";
export { render, renderFile, renderStream } from "./engine/library/render_calls.ts";
export type { Escape, Markdown, Settings, Syntax, YamlVersion } from "./engine/syntax/settings.ts";
export { TemplateWarning, type WarningDetails } from "./engine/system/warning.ts";

if (import.meta.main) await import("./main.ts");
