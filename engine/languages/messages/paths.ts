/** Finds the path of a generated file in a message, with the position after it, and names the template instead. */

import { DATA_FILE } from "../common.ts";
import type { GeneratedFiles, MessageLine } from "./rules.ts";
import type { LineMap } from "../codegen/writer.ts";

/** Any number of a terminal's colour codes, such as `ESC[33m`. */
const COLOUR = String.raw`(?:\x1b\[[\d;]*m)*`;

/** What stands between a file's name and a line number. Blocks have many more interpreters than tags do. */
const BEFORE_LINE = [
  /: (?:[^\s:]+: )?line /, // `FILE: line 3`, `FILE: eval: line 3`
  /: (?:[^\s:]+: )?[^\s:\d]+ ?(?=\d+[^\d:]{0,3}[:：])/, // `FILE: Zeile 3:`, as bash translates the word
  /:(?:[^\s:\d]+:| )?/, // `FILE:3`, `FILE: 3`, `FILE:cd:3`
  /",? line /, // `"FILE", line 3`
  / (?:on )?line /, // `FILE line 3`, `FILE on line 3`
  / \(line /, // `FILE (line 3)`
  /[[(]/, // `FILE[3]`, `FILE(3)`
].map(({ source }) => source).join("|");

/** As in `:3`, or `:3:14` with a column. */
const POSITION = String.raw`(${COLOUR}(?:${BEFORE_LINE})${COLOUR})(\d+)(${COLOUR}:${COLOUR}\d+)?`;
/** What follows the folder's name: a file in it, as in `/main.py`, or the ending of a file that is named after it. */
const FILE = String.raw`(/[\w.-]*\w|\.cjs)`;
const MODULE = /^\/(?!(?:main|load|block-[\w-]+)\.)[\w.-]+\.(?:[cm]?[jt]s|json)$/;
/** Lua shortens a long path, as in `...ers/T/`. */
const SHORTENED = String.raw`\.\.\.\S*/`;

export class MessagePaths {
  /** The map of the file that the last message named. */
  current: LineMap | undefined;
  #files: GeneratedFiles;
  #pattern: RegExp | undefined;

  constructor(files: GeneratedFiles) {
    this.#files = files;
  }

  /** Whether an unfinished line names a generated file, or ends in the first part of such a name. */
  mayName(start: string): boolean {
    const { folder, parents } = this.#files;
    return start.includes(folder) || parents.some((parent) => endsInStartOf(start, `${parent}/${folder}`));
  }

  rewrite(line: MessageLine): void {
    this.#pattern ??= patternFor(this.#files);
    line.text = line.text.replace(this.#pattern, (_, name = "", gap = "", number = "", column = "") => {
      if (name === `/${DATA_FILE}`) return `TPL_DATA${gap}${number}${column}`;
      // A block has looked for this module beside its own temporary file.
      if (MODULE.test(name)) return `${name.slice(1)}${gap}${number}${column}`;
      this.current = this.#files.maps.get(name);
      const origin = number === "" ? undefined : this.current?.locate(Number(number));
      if (origin) line.origins.push(origin);

      const isBlock = name.startsWith("/block");
      const blockFile = isBlock ? this.current?.locate(1)?.file : undefined;
      const file = origin?.file ?? blockFile ?? this.#files.template;
      if (number === "") return file;
      // A column of a generated line is not the template's. A block's lines are as the template has them.
      return `${file}${gap}${origin?.line ?? "?"}${isBlock ? column : ""}`;
    });
  }
}

function endsInStartOf(text: string, path: string): boolean {
  for (let at = text.indexOf("/", text.length - path.length); at >= 0; at = text.indexOf("/", at + 1)) {
    if (path.startsWith(text.slice(at))) return true;
  }
  return false;
}

/** The groups are the file, the gap after it, the line and the column. */
function patternFor({ folder, parents }: GeneratedFiles): RegExp {
  const spellings = parents.flatMap((parent) => [parent, encodeURI(parent.toWellFormed())]);
  const parent = `(?:file://)?(?:${spellings.map(asPattern).join("|")})/`;
  return new RegExp(`(?:${parent}|${SHORTENED})?${folder}${FILE}?(?:${POSITION})?`, "g");
}

function asPattern(path: string): string {
  return path.replace(/[^\w/]/g, (char) => char < "\x80" ? `\\${char}` : char);
}
