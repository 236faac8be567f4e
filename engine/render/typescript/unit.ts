/** A compiled template, as plain data that can be sent to another process, and its failures. */

import { FILTERS } from "../../syntax/filters.ts";
import type { Settings } from "../../syntax/settings.ts";
import { TemplateError } from "../../system/error.ts";
import { realPath } from "../../system/files.ts";
import { absolute, basename, dirname, join } from "../../system/paths.ts";
import { wordSet } from "../../system/text.ts";

/** The runtime has these, or may get them. They are ordinary words, so a key that the data lacks must not find one. */
export const HIDDEN_GLOBALS: ReadonlySet<string> = wordSet(
  "alert caches close closed confirm escape event global location name origin prompt self status unescape window",
);
/** Code that has none of these words, and imports none that has, can write only through the template. */
export const WAYS_OUT: ReadonlySet<string> = wordSet(
  "console process Deno require globalThis global self eval Function",
);

export interface UnitImport {
  specifier: string;
  /** The same for two specifiers of one module. */
  address: string;
  bindings?: [imported: string, local: string][];
  file: string;
  line: number;
}

export interface Unit {
  id: number;
  /** The template's name in messages, and its path from `cwd`. */
  file: string;
  path: string;
  cwd: string | undefined;
  /** The name under which `code` calls its run. */
  prefix: string;
  code: string;
  /** Where each line of `code` came from. */
  lines: [file: string, line: number][];
  /** Every word in the code that could be a variable, and those that could not. */
  words: string[];
  keywords: string[];
  imports: UnitImport[];
  /** For format.js. */
  setup: { strict: boolean };
  /** By the names of their files. `start` are the words that start the interpreter. */
  blocks: Record<string, { code: string; file: string; line: number; start: string[] }>;
  /** For the templates that it imports. */
  settings: Settings & { includeDirs?: readonly string[] };
  allowRun?: readonly string[];
}

export function hasImports({ imports, keywords }: Unit): boolean {
  return imports.length > 0 || keywords.includes("import");
}

/** The absolute path of the template or one of its includes. */
export function pathOf(unit: Unit, file: string = unit.file): string {
  const path = join(unit.cwd ?? ".", file === unit.file ? unit.path : file);
  return join(realPath(dirname(path)) ?? absolute(dirname(path)), basename(path));
}

/** The name of the unit's code in a stack trace. */
export function scriptNameOf({ id }: Unit): string {
  return `tpl-template-${id}`;
}

/** `where` is `file:line`. */
export function errorWhere(where: string, reason: string, hint?: string): TemplateError {
  const [, file, line] = /^(.*):(\d+)$/s.exec(where) ?? [];
  return new TemplateError(reason, { file, line: Number(line), hint });
}

/** The place in the template of the innermost call of a stack trace. */
export function placeIn(stack: string, unit: Unit): [file: string, line: number] | undefined {
  const line = new RegExp(`${scriptNameOf(unit)}(?:, <anonymous>)?:(\\d+)`).exec(stack)?.[1];
  return unit.lines[Number(line) - 1];
}

/** What the unit's code has thrown, as an error with the template's own file and line. `place` is its last known one. */
export function failureOf(thrown: unknown, unit: Unit, place?: [string, number]): TemplateError {
  if (thrown instanceof TemplateError && thrown.file !== undefined) return thrown;
  const isError = thrown instanceof Error;
  const stack = isError ? thrown.stack ?? "" : "";
  const [file, line] = placeIn(stack, unit) ?? place ?? [unit.file];
  const said = thrown instanceof TemplateError
    ? thrown.message
    : isError
    ? `${thrown}`
    : `Uncaught ${Deno.inspect(thrown)}`;
  const reason = said.replace(/Cannot access '(\w+)' before initialization$/, (whole, name: string) => {
    return HIDDEN_GLOBALS.has(name) ? `${name} is not defined` : whole;
  });
  return new TemplateError(reason, {
    file,
    line,
    cause: thrown,
    hint: hintFor(thrown, reason) ?? moduleFrames(stack, unit),
  });
}

function hintFor(thrown: unknown, reason: string): string | undefined {
  if (thrown instanceof TemplateError) return thrown.hint;
  if (thrown instanceof Deno.errors.NotCapable) {
    const way = Deno.build.standalone ? "use -s deno for code that needs more" : "give Deno that flag";
    return `typescript has only the permissions of the tpl that runs it; ${way}`;
  }
  const name = /^ReferenceError: (\w+) is not defined$/.exec(reason)?.[1];
  if (FILTERS.some((filter) => filter === name)) {
    return `for the filter, write |> ${name}; for a key, write vars.${name}`;
  }
  return name && `if the data may lack the key ${name}, write vars.${name}`;
}

/** The calls in the user's modules that the template has made. */
function moduleFrames(stack: string, unit: Unit): string | undefined {
  const frames = stack.split(scriptNameOf(unit))[0].match(/(?<=^ +)at .*file:\/\/.*:\d+.*/gm) ?? [];
  const engine = new URL(Deno.build.standalone ? "." : "../..", import.meta.url).href;
  return frames.filter((frame) => !frame.includes(engine)).join("\n  ") || undefined;
}
