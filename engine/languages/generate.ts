/** Takes a generator through a template. */

import { dataFileOf, type Variables } from "../data/value.ts";
import { chunksOf, expand, type Passage, type Piece } from "../load/expand.ts";
import { mentions, type Template } from "../load/template.ts";
import type { Block, Span } from "../syntax/nodes.ts";
import type { Place } from "../syntax/source.ts";
import { concat, decode } from "../text.ts";
import { DATA_FILE } from "./common.ts";
import type { BlockCall, Bundle, Language } from "./language.ts";
import { type LineMap, type Write, Writer } from "./writer.ts";

/** Longer text goes into a file of its own: copying that is faster than any interpreter's parser. */
const LONG_TEXT = 2 ** 16;

/** All that a program is made from. */
export interface Plan {
  template: Template;
  language: Language;
  flavour: string;
  variables: Variables;
  calls: Map<Block, BlockCall>;
}

/** Where a program that tpl runs itself keeps its files. */
export interface Folder {
  path: string;
  /** Makes a file of what `fill` writes. */
  create<T>(name: string, fill: (write: Write) => T): T;
}

/** The files that must be in the program's folder, by name. */
export function filesOf({ template, language, flavour, variables, calls }: Plan): Map<string, string> {
  const files = new Map<string, string>();
  for (const [node, { file, command }] of calls) {
    if (command || !language.inlinesBlocks?.(flavour)) files.set(file, node.code);
  }
  if (variables.size > 0 || mentions(template, /TPL_DATA/)) files.set(DATA_FILE, dataFileOf(variables));
  return files;
}

/** Writes the program, which finds its files in a folder or else unpacks them from a bundle. */
export function generate(plan: Plan, home: Folder | Bundle, write: Write): LineMap {
  const { template, language, flavour, variables, calls } = plan;
  const folder = "path" in home ? home : undefined;
  const out = new Writer(write);
  const prefix = freePrefix(plan);
  const generator = language.start({
    ...("path" in home ? { files: new Map(), exports: new Map(), defaults: new Map() } : home),
    out,
    template,
    flavour,
    variables,
    folder: folder?.path ?? "",
    prefix,
    mentions: (pattern) => mentions(template, pattern),
  });

  let copies = 0;
  function addText(passage: Passage, next: Piece | undefined): void {
    const text = passage.size <= LONG_TEXT ? textOf(passage.spans) : undefined;
    if (text !== undefined && !generator.allowsText(next) && /^[ \t\r\n]*$/.test(text)) return;
    const { place, indent, endsLine } = passage;
    if (indent) {
      addFlag("open", place);
      generator.text(textOf(indent), place);
      addFlag("close", place);
    }
    if (passage.size > 0) addBytes(passage, text);
    if (endsLine !== undefined) addFlag(endsLine ? "set" : "clear", place);
  }
  function addFlag(step: "set" | "clear" | "open" | "close", { source, start, line }: Place): void {
    const code = language.flag(`${prefix}fresh`)[step];
    generator.code({ kind: "code", source, start, line, code, codeLine: line, joins: true });
  }
  function addBytes(passage: Passage, text: string | undefined): void {
    if (folder && (text === undefined || generator.inlines?.(text) === false)) {
      const name = `text-${++copies}`;
      folder.create(name, (write) => chunksOf(passage).forEach((chunk) => write(chunk)));
      generator.copy(name, passage.place);
    } else if (text !== undefined) generator.text(text, passage.place);
    else for (const chunk of chunksOf(passage)) generator.text(decode(chunk), passage.place);
  }

  let passage: Passage | undefined;
  for (const piece of expand(template.root)) {
    if (passage) addText(passage, piece);
    passage = piece.kind === "passage" ? piece : undefined;
    if (piece.kind === "passage") continue;
    if (piece.kind === "block") generator.block(piece, calls.get(piece)!);
    else if (piece.code.trim() === "") continue;
    else if (piece.kind === "code") generator.code(piece);
    else generator.value(piece);
  }
  if (passage) addText(passage, undefined);
  generator.finish();
  out.flush();
  return out;
}

function textOf(spans: Span[]): string {
  const parts = spans.map(({ source, start, end }) => source.bytes(start, end));
  return decode(parts.length === 1 ? parts[0] : concat(parts));
}

function freePrefix({ template, variables }: Plan): string {
  const texts = [...template.active.map((node) => node.code), ...variables.keys()].filter((text) => /_tpl/.test(text));
  for (let count = 0;; count++) {
    const prefix = `_tpl${count || ""}_`;
    if (!texts.some((text) => text.includes(prefix.slice(0, -1)))) return prefix;
  }
}
