import type { TemplateError } from "../error.ts";
import { errorAt, type Source } from "../syntax/source.ts";
import { countBreaks, encode } from "../text.ts";

/** Steps through the text of a data file by sticky patterns. */
export class DataReader {
  readonly text: string;
  at = 0;
  #source: Source;

  constructor(source: Source) {
    this.#source = source;
    this.text = source.text(0, source.size);
  }

  /** Steps over `pattern` and gives what it matched, if it matches here. */
  take(pattern: RegExp): string | undefined {
    const from = pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    return this.text.slice(from, this.at = pattern.lastIndex);
  }

  error(reason: string, at: number = this.at): TemplateError {
    const start = encode(this.text.slice(0, at)).length;
    return errorAt({ source: this.#source, start, line: countBreaks(this.text, at) + 1 }, reason);
  }
}
