/** Takes a generator through a template. */

import { type Branch, chunksOf, expand, type Passage, type Piece } from "../../load/expand.ts";
import type { Folder } from "../../run/workspace/workspace.ts";
import type { Span } from "../../syntax/nodes.ts";
import type { Place } from "../../syntax/source.ts";
import { concat, decode } from "../../system/text.ts";
import type { Bundle, Plan } from "../language.ts";
import type { Write } from "../../system/streams.ts";
import { type LineMap, Writer } from "./writer.ts";

/** Longer text goes into a file of its own: copying that is faster than any interpreter's parser. */
const LONG_TEXT = 2 ** 16;

/** The files of blocks that must be in the program's folder, by name. */
export function blockFilesOf({ language, flavour, calls }: Plan): Map<string, string> {
  const files = new Map<string, string>();
  for (const [node, { file, command }] of calls) {
    if (command || !language.inlinesBlocks?.(flavour)) files.set(file, node.code);
  }
  return files;
}

/** Writes the program, which finds its files in a folder or else unpacks them from its bundle. */
export function generate(plan: Plan, folder: Folder | undefined, bundle: Bundle, write: Write): LineMap {
  const { template, language, calls } = plan;
  const out = new Writer(write);
  const prefix = freePrefix(plan);
  const generator = language.start({ ...plan, ...bundle, out, folder: folder?.path ?? "", prefix });
  const [fresh, choice] = [language.counter(prefix, "fresh"), language.counter(prefix, "choice")];

  let copies = 0;
  function addText(passage: Passage, next: Piece | undefined): void {
    const text = passage.size <= LONG_TEXT ? textOf(passage.spans) : undefined;
    if (text !== undefined && !generator.allowsText(next) && /^[ \t\r\n]*$/.test(text)) return;
    const { place, indent, endsLine } = passage;
    if (indent) {
      addCode(fresh.when(1), place);
      generator.text(textOf(indent), place);
      addCode(fresh.end, place);
    }
    if (passage.size > 0) addBytes(passage, text);
    if (endsLine !== undefined) addCode(fresh.set(Number(endsLine)), place);
  }
  function addBranch({ choice: number, place }: Branch): void {
    addCode(number === undefined ? choice.end : number === 0 ? choice.when(0) : choice.orWhen(number), place);
  }
  function addCode(code: string, { source, start, line }: Place): void {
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
  for (const piece of expand(template, language.tagKind)) {
    if (passage) addText(passage, piece);
    passage = piece.kind === "passage" ? piece : undefined;
    if (piece.kind === "passage") continue;
    if (piece.kind === "block") generator.block(piece, calls.get(piece)!);
    else if (piece.kind === "branch") addBranch(piece);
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
