/** The library's functions that look at a template and run nothing. */

import { variablesOf } from "../data/plain.ts";
import { sourceOf, templateOfSource } from "./sources.ts";
import { languageNamed } from "../languages/table.ts";
import { decideReading } from "../load/template.ts";
import type { Options } from "./call_options.ts";
import { emit } from "../render/emit.ts";
import type { Node } from "../syntax/nodes.ts";
import { parseSource } from "../syntax/parse.ts";
import { decode } from "../system/text.ts";

/** Where a node starts. */
export interface Position {
  /** In bytes, from 0. A BOM is not counted, and UTF-16 is counted as UTF-8. */
  offset: number;
  /** From 1. */
  line: number;
  /** In characters, from 1. */
  column: number;
}

/** What a node is, and what it holds. */
export type NodeContent =
  | { kind: "text"; bytes: Uint8Array }
  | { kind: "code"; code: string }
  | { kind: "value"; code: string; raw: boolean; filters?: string[] }
  | { kind: "include"; path: string; verbatim?: true }
  | { kind: "block"; code: string; command: string[] | undefined }
  | { kind: "comment" };

/** One part of a template. */
export type TemplateNode = NodeContent & Position;

/**
 * Splits a template into its parts. Includes are not read.
 *
 * @example
 * ```ts
 * import { parse } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * const [, value] = parse("a\n<$= $b $>");
 * assertEquals(value, { kind: "value", code: " $b ", raw: false, offset: 2, line: 2, column: 1 });
 * ```
 *
 * @param source The template, as text or bytes.
 * @param options Of these, `syntax`, `tags`, `trim`, `shell` and `filename` count.
 * @returns The nodes, in order.
 * @throws {TemplateError} If the template is not well formed.
 */
export function parse(source: string | Uint8Array, options: Options = {}): TemplateNode[] {
  const reading = decideReading(sourceOf(source, options), options);
  const { tokenize, sampleValue } = languageNamed(reading.language);
  return parseSource(reading.source, { ...reading.rules, tokenize, sampleValue }).map((node) => ({
    ...contentOf(node),
    offset: node.start,
    line: node.line,
    column: node.source.column(node.start),
  }));
}

function contentOf(node: Node): NodeContent {
  switch (node.kind) {
    case "text":
      return { kind: "text", bytes: node.source.bytes(node.start, node.end) };
    case "code":
      return { kind: "code", code: node.code };
    case "value":
      return {
        kind: "value",
        code: node.code,
        raw: node.raw,
        ...node.filters.length > 0 && { filters: node.filters.map(({ name }) => name) },
      };
    case "include":
      return { kind: "include", path: node.path, ...node.verbatim && { verbatim: true } };
    case "block":
      return { kind: "block", code: node.code, command: node.command };
    case "comment":
      return { kind: "comment" };
  }
}

/**
 * Turns a template into a program of the tags' language, as `tpl --emit` does. It needs neither tpl nor the template.
 *
 * @example
 * ```ts
 * import { compile } from "@x/tpl";
 * import { assertEquals } from "@std/assert";
 *
 * const program = compile("Hello <$= $1 $>!");
 * const { stdout } = await new Deno.Command("sh", { args: ["-c", program, "sh", "world"] }).output();
 * assertEquals(new TextDecoder().decode(stdout), "Hello world!");
 * ```
 *
 * @param source The template, as text or bytes.
 * @param options How to read it, and the `vars` and `env` to build in.
 * @returns The program.
 * @throws {TemplateError} If the template is not well formed, or an include cannot be read.
 */
export function compile(source: string | Uint8Array, options: Options = {}): string {
  using template = templateOfSource(source, options);
  const { args = [], vars = {}, env = {}, cwd } = options;
  let program = "";
  emit({ template, variables: variablesOf(vars), args, env, cwd }, (bytes) => program += decode(bytes));
  return program;
}
