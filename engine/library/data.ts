/** The library's way to a data file. */

import type { Loading } from "../data/load.ts";
import { plainOf } from "../data/plain.ts";
import type { Plain } from "../data/value.ts";
import { join } from "../system/paths.ts";
import { type Markdown, toEncoding, toMarkdown, toYamlVersion, type YamlVersion } from "../syntax/settings.ts";
import { onceEach, type TemplateWarning } from "../system/warning.ts";
import { pathOf } from "./sources.ts";
import { checkOptions, FUNCTION, STRING } from "./call_options.ts";

/** How a data file is found and read. */
export interface DataOptions {
  /** For files that have no BOM and are not UTF-8: `windows-1252`, `shift_jis` and so on. */
  encoding?: string;
  /** How Markdown becomes HTML. `"gfm"` adds what GitHub shows. The default is `"commonmark"`. */
  markdown?: Markdown;
  /** `"1.1"` reads YAML as Helm and Ansible do. The default is `"1.2"`, with a warning where the two differ. */
  yaml?: YamlVersion;
  /** Called once with each warning about the data. */
  onWarning?: (warning: TemplateWarning) => void;
  /** A relative path starts here. */
  cwd?: string;
}

/**
 * Reads a file of JSON, YAML, TOML, CSV, Markdown or `.env` lines, or a folder of them, as `--data NAME=PATH` does.
 * Given to a template in `vars`, its maps and lists still have each number's spelling and each key's place. A
 * number that is taken out of them, as by a spread, is only a number.
 *
 * @example
 * ```ts
 * import { loadData, render } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * const path = await Deno.makeTempFile({ suffix: ".yaml" });
 * await Deno.writeTextFile(path, "name: web\nversion: 1.10\n");
 * const app = await loadData(path);
 * await Deno.remove(path);
 * assertEquals(app, { name: "web", version: 1.1 });
 * assertEquals(await render("<$= $app_name $app_version $>", { vars: { app } }), "web 1.10");
 * ```
 *
 * @typeParam T What the caller knows the data to be. It is not checked. The default can be given as `vars`,
 * and can still be narrowed to a list or a scalar.
 * @param path The file or the folder.
 * @param options Its encoding, its kind of Markdown, and where a relative path starts.
 * @returns Plain objects, arrays and scalars.
 * @throws {TemplateError} If it cannot be read, is not well formed, or is past a limit.
 */
export async function loadData<T = Plain & { [key: string]: Plain }>(
  path: string | URL,
  options: DataOptions = {},
): Promise<T> {
  checkOptions(options, { encoding: STRING, cwd: STRING, markdown: STRING, yaml: STRING, onWarning: FUNCTION });
  const encoding = options.encoding && toEncoding(options.encoding);
  const markdown = options.markdown && toMarkdown(options.markdown);
  const warn = onceEach(options.onWarning ?? (() => {}));
  const located = join(options.cwd ?? ".", pathOf(path));
  const { dataAt } = await import("../data/load.ts");
  const yaml = options.yaml && toYamlVersion(options.yaml);
  const loading: Loading = { encoding, markdown, yaml, warn, warnOfNumber: ({ ifConverted }) => warn(ifConverted) };
  return plainOf(await dataAt(located, true, loading)) as T;
}
