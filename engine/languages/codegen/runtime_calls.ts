/** How a program in Python, Ruby, Perl or JavaScript spells a string, sets up its run-time code and calls it. */

import { type Data, literal, type Notation } from "../../data/value.ts";
import { blocksOf } from "../../load/template.ts";
import type { Block } from "../../syntax/nodes.ts";
import { blockFailure, codeOf, type Sections, whereIs } from "../common.ts";
import { escapingOf, hex, inUnicode } from "./escapes.ts";
import type { BlockCall, ProgramContext } from "../language.ts";
import { PLAIN_YAML, sectionsForSteps, type Step, usesOf } from "./steps.ts";
import { RAW_BYTES } from "../../system/text.ts";

/** The run-time code that the template needs, and what its `start` must be given. A worker has that code already. */
export function runtimeOf(
  sections: Sections,
  { template, folder, files, exports, defaults, prefix, preloaded }: ProgramContext,
  more: Record<string, boolean> = {},
): { code: string; setup: Data; wanted: Record<string, boolean> } {
  const { steps, escapes } = usesOf(template);
  const writesDocuments = steps.has("tojson") || steps.has("toyaml");
  if (writesDocuments) escapes.add("quote");
  const wanted = {
    ...sectionsForSteps(steps),
    always: true,
    blocks: blocksOf(template).length > 0,
    escape: escapes.size > 0,
    data: writesDocuments,
    unpack: files.size > 0,
    ...more,
  };
  const setup = mapOf({
    folder,
    files,
    exports,
    defaults,
    strict: template.strict,
    template: folder && template.source.name,
    plain: writesDocuments ? PLAIN_YAML : "",
    escapes: new Map(Array.from(escapes, (name) => [name, mapOf({ bytes: false, quote: "", ...escapingOf(name) })])),
  });
  return { code: preloaded ? "" : codeOf(sections, wanted, prefix), setup, wanted };
}

/** The code of every section, for a worker, which does not know what its pages will need. */
export function wholeCodeOf(sections: Sections): string {
  return sections.map(([, code]) => code).join("\n");
}

/** Whether the page's worker holds this very value under this name. */
export function isPreloaded({ preloaded }: ProgramContext, name: string, data: Data): boolean {
  return preloaded?.get(name) === data;
}

function mapOf(members: Record<string, Data>): Data {
  return new Map(Object.entries(members));
}

/** What stands before and after a value to take it through `steps`, whose functions are members of `owner`. */
export function around(steps: Step[], owner: string, string: (text: string) => string): [string, string] {
  return [
    steps.map(({ name }) => `${owner}${name}(`).reverse().join(""),
    steps.map(({ args }) => `, ${args.map((arg) => string(arg)).join(", ")})`).join(""),
  ];
}

/** The arguments of the function that runs a block: where, message, file, words, and whether it takes arguments. */
export function blockArguments(node: Block, { file, command }: BlockCall, notation: Notation): string {
  return literal([whereIs(node), blockFailure(node), file, command!.words, command!.takesArgs], notation).slice(1, -1);
}

const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** For Ruby and Perl, whose strings can hold any byte. `special` matches what the language would interpolate. */
export function byteString(text: string, special: RegExp): string {
  const escaped = text.replace(/["\\]/g, "\\$&").replace(special, "\\$&")
    .replace(/[^ -~\x80-\udc7f\udd00-\u{10ffff}]/gu, (char) => NAMED[char] ?? `\\x${hex(char).slice(-2)}`);
  return `"${escaped.toWellFormed()}"`;
}

/** For Python and JavaScript. A byte that is not UTF-8 stays a lone surrogate, which their run-time code writes as a byte. */
export function unicodeString(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, inUnicode);
}

/** Python and JavaScript read only UTF-8. Elsewhere than in a string or a comment, any other byte is an error anyway. */
export function unicodeCode(code: string): string {
  return code.replace(RAW_BYTES, inUnicode);
}
