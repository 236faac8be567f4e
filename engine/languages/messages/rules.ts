/** What a language must say about its interpreters' messages. Each language has its rules in its `messages.ts`. */

import { basename, dirname } from "../../system/paths.ts";
import type { LineMap, Origin } from "../codegen/writer.ts";

/** The files that tpl has written for one run. */
export class GeneratedFiles {
  /** The template's name, which stands for a file or a line that has no better origin. */
  readonly template: string;
  /** The path of the temporary folder, and its name alone. Only a message about a generated file holds that. */
  readonly path: string;
  readonly folder: string;
  /** Each path that a message may put before that name. */
  readonly parents: string[];
  /** By what follows the folder's name in a file's path, as in `/main.py`. */
  readonly maps: Map<string, LineMap> = new Map();
  /** By the name of a function, for an interpreter that counts lines from a function's start. */
  functions: Map<string, LineMap> = new Map();

  constructor(path: string, template: string) {
    this.template = template;
    this.path = path;
    this.folder = basename(path);
    this.parents = [dirname(path)];
  }

  /** Records where the lines of a generated file came from. `path` is in the folder, or is named after it. */
  add(path: string, map: LineMap): void {
    const at = path.lastIndexOf(this.folder);
    const parent = path.slice(0, at - 1);
    this.maps.set(path.slice(at + this.folder.length), map);
    if (!this.parents.includes(parent)) this.parents.push(parent);
    if (map.functions?.size) this.functions = map.functions;
  }
}

/** What the rules may ask about the run, and about its messages so far. */
export interface MessageContext {
  readonly files: GeneratedFiles;
  /** The map of the generated file that the last message named. */
  readonly current: LineMap | undefined;
  /** Whether `text` shows code that tpl has generated, in any language. */
  showsOwnCode(text: string): boolean;
}

/** One line of standard error, while it is rewritten. */
export interface MessageLine {
  /** The line as it came. */
  readonly raw: string;
  /** The line as it will be written. If a rule empties it, the line is dropped. */
  text: string;
  /** Whether it names a generated file. */
  readonly namesFile: boolean;
  /** Whether it follows such a line closely enough to be the code that the message quotes. */
  readonly followsMessage: boolean;
  /** The places in the template that it points to. */
  readonly origins: Origin[];
}

/**
 * A block may be in any language, so every language's rules see every line of a run. The methods are listed in the
 * order in which a line meets them.
 */
export interface MessageRules {
  /** Matches the language's generated code, where that holds none of tpl's prefixed names. */
  ownCode?: RegExp;
  /** Matches a message that quotes a line of code after its position, and says nothing else. */
  quotation?: RegExp;
  /** Matches a message whose own words give a line number of the last file that was named. */
  mentionsLine?: RegExp;
  /** Matches a frame of a stack trace that lists the innermost call first. */
  frame?: RegExp;
  /** Whether the rules need to see lines although no message has named a generated file. */
  isActive?(): boolean;
  /** Whether a line that starts so may need rewriting, so that its end is worth waiting for. */
  awaits?(start: string): boolean;
  /** Gives the whole replacement for a line, if the line is part of something that only this language can read. */
  replace?(raw: string): string | undefined;
  /** Changes the line before the paths of generated files in it are rewritten. */
  prepare?(line: MessageLine): void;
  /** Whether the line is dropped as if it had never come. */
  isNoise?(line: MessageLine): boolean;
  /** Cuts quoted code out of the line, after the paths have been rewritten. */
  trim?(line: MessageLine): void;
}
