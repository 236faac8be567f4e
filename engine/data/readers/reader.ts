import type { TemplateError } from "../../system/error.ts";
import { DATA_DEPTH } from "../../system/limits.ts";
import { errorAt, Source } from "../../syntax/source.ts";
import { countBreaks, encode } from "../../system/text.ts";
import type { Markdown, YamlVersion } from "../../syntax/settings.ts";
import { TemplateWarning, type Warn } from "../../system/warning.ts";
import { invisibleAdvice } from "./invisible.ts";

/** How much of the text after an error's place is needed to show its line. */
const SHOWN = 200;

/** A line of a data file. */
export interface DataPosition {
  file: string;
  line: number;
}

/** A warning about a number whose spelling is lost once a template converts it. */
export interface NumberWarning {
  ifConverted: TemplateWarning;
  /** What is left to say about the same file if none does. */
  otherwise?: TemplateWarning;
}

/** What the readers of all formats are given. */
export interface ReadOptions {
  /** Without a version, YAML is read as 1.2, and a value that 1.1 would read otherwise gets a warning. */
  yaml?: YamlVersion;
  markdown?: Markdown;
  warn: Warn;
  warnOfNumber(warning: NumberWarning): void;
}

/** The text of a data file, with a place in it for errors and for sticky patterns. */
export class DataReader {
  readonly name: string;
  readonly text: string;
  at = 0;
  /** The last place whose line was counted. Asked in rising order, all of a file's lines take one pass. */
  #counted = { at: 0, line: 1 };

  constructor(name: string, text: string) {
    this.name = name;
    this.text = text;
  }

  /** Steps over `pattern` and gives what it matched, if it matches here. */
  take(pattern: RegExp): string | undefined {
    const from = this.at;
    pattern.lastIndex = from;
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(from, this.at);
  }

  /** Where the line that holds `at` starts. */
  lineStart(at: number): number {
    return at === 0 ? 0 : this.text.lastIndexOf("\n", at - 1) + 1;
  }

  /** The line that holds `at`, without its line feed and without the far end of a long one. */
  lineAround(at: number): string {
    return this.text.slice(this.lineStart(at), at + SHOWN).split("\n", 1)[0];
  }

  positionOf(at: number): DataPosition {
    const known = at >= this.#counted.at ? this.#counted : { at: 0, line: 1 };
    const line = known.line + countBreaks(this.text.slice(known.at, at));
    this.#counted = { at, line };
    return { file: this.name, line };
  }

  error(reason: string, at: number = this.at, hint?: string): TemplateError {
    const start = encode(this.text.slice(0, at)).length;
    const source = new Source(this.name, encode(this.text.slice(0, at + SHOWN)));
    return errorAt({ source, start, line: this.positionOf(at).line }, reason, { hint });
  }

  /** A character that the excerpt cannot show is the likeliest cause of a syntax error, so it takes over the hint. */
  syntaxError(format: string, reason: string, at: number = this.at, hint?: string): TemplateError {
    return this.error(`bad ${format}: ${reason}`, at, invisibleAdvice(this.lineAround(at)) ?? hint);
  }

  warning(reason: string, at: number, hint: string): TemplateWarning {
    return new TemplateWarning(reason, { ...this.positionOf(at), hint });
  }

  /** Refuses what is nested `depth` deep, if that is past the limit. */
  checkDepth(depth: number, at: number = this.at): void {
    if (depth > DATA_DEPTH.most) throw this.error(`this goes over ${DATA_DEPTH.name}`, at);
  }
}
