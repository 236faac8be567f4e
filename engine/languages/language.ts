/** What a tag language is given, and what it must provide. */

import type { Data, Variables } from "../data/value.ts";
import type { TagKind } from "../load/alignment.ts";
import type { Piece } from "../load/expand.ts";
import type { Command } from "../load/interpreters.ts";
import type { Template } from "../load/template.ts";
import type { WorkerProgram } from "../run/workers/pool.ts";
import type { CodeRules } from "../syntax/filters.ts";
import type { Block, Code, Value } from "../syntax/nodes.ts";
import type { Place } from "../syntax/source.ts";
import type { TemplateWarning } from "../system/warning.ts";
import type { Writer } from "./codegen/writer.ts";

export type { WorkerProgram };

/** What a program must set up for itself. One that tpl runs has only defaults. */
export interface Bundle {
  /** Files to put in a temporary folder, by name. */
  files: Map<string, string>;
  /** Environment variables to set. */
  exports: Map<string, string>;
  /** Environment variables to set if they are unset. */
  defaults: Map<string, string>;
}

export interface ProgramContext extends Plan, Bundle {
  out: Writer;
  /** The folder that holds the program's files. Empty for a stand-alone program, which has a bundle instead. */
  folder: string;
  /** The start of each name that the program defines for itself. The template holds it nowhere. */
  prefix: string;
}

/** A block, as a program sees it. */
export interface BlockCall {
  /** The name of the file with its code. */
  file: string;
  /** Absent for a plain block in a shell, which is a subshell. */
  command: Command | undefined;
}

/** Writes one program. It starts with its run-time code, and is then given each piece in order. */
export interface Generator {
  text(text: string, place: Place): void;
  /** Writes out a file of the program's folder, which holds long text. */
  copy(file: string, place: Place): void;
  code(node: Code): void;
  value(node: Value): void;
  block(node: Block, call: BlockCall): void;
  /** Whether a statement may stand here, before `next`. If not, blank text is dropped. */
  allowsText(next: Piece | undefined): boolean;
  /** Whether the interpreter can take this text in its program. The default is yes. */
  inlines?(text: string): boolean;
  finish(): void;
}

/** A small program that starts the real one. */
export interface Loader {
  code: string;
  /** The path under which the interpreter's messages will name the real program. */
  alias: string;
}

/** The code of tags that set a number of the whole program, and that branch on it. */
export interface Counter {
  set(number: number): string;
  when(number: number): string;
  orWhen(number: number): string;
  end: string;
}

export interface Language extends CodeRules {
  extension: string;
  /** Whether a plain block's code is written into the program, and needs no file. */
  inlinesBlocks?(flavour: string): boolean;
  /** Flags that let the interpreter start sooner. They are left out if the user gives any. */
  flags?: string[];
  /** An environment variable in which the user can give flags. */
  flagsVariable?: string;
  /** Likely mistakes that the interpreter would not complain of. `exported` are the variables that `-D` has set. */
  warnings(plan: Plan, exported: Readonly<Record<string, string>>): TemplateWarning[] | Promise<TemplateWarning[]>;
  /** It goes by the grammar alone: never by a comment, a string or the name of a variable. */
  tagKind(code: string): TagKind;
  /** For a language whose syntax check runs some code: the code with none of that, or nothing if that cannot be done. */
  disarm?(code: string): string | undefined;
  counter(prefix: string, name: "fresh" | "choice"): Counter;
  /** Loads the parts of the language that only some plans need. Without a plan, it loads all of them. */
  load?(plan?: Plan): Promise<void>;
  start(context: ProgramContext): Generator;
  /** With `check`, the loader only checks the program's syntax. */
  loader?(program: string, templateFolder: string, check: boolean): Loader;
  /**
   * A program that holds the run-time code and `shared`, and runs many pages: run/workers/worker.ts gives its protocol.
   * For each page it forks, and the child runs the page's program as the interpreter would alone. Each page's plan must
   * have `shared` as its `preloaded`.
   */
  worker?(shared: Variables): Promise<WorkerProgram>;
}

/** All that a program is made from. */
export interface Plan {
  template: Template;
  language: Language;
  /** The interpreter's name, without a path or a version: `dash`, `python`. */
  flavour: string;
  variables: Variables;
  /** Many pages of one build get the same lists and maps, so work on those is worth keeping. */
  sharesData: boolean;
  /** The list or map of `--each`. A page's variables have one of its records in its place. */
  records?: Data;
  /** Set if the page will run in a worker, to what that was made with. The program then runs nowhere else. */
  preloaded?: Variables;
  /** Gives the path of a file with the `text` of a value. Pages that have the same value mostly find it written. */
  sharedFile?(value: object, text: () => string): string;
  calls: Map<Block, BlockCall>;
  /** Nothing is known to read `TPL_DATA`, and to write it would cost more than the page. */
  omitsDataFile?: boolean;
}
