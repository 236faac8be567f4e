import type { TemplateError } from "../system/error.ts";
import { DATA_DEPTH } from "../system/limits.ts";
import { errorAt, Source } from "../syntax/source.ts";
import { countBreaks, encode } from "../system/text.ts";

/** The text of a data file, with a place in it for errors and for sticky patterns. */
export class DataReader {
  readonly name: string;
  readonly text: string;
  at = 0;

  constructor(name: string, text: string) {
    this.name = name;
    this.text = text;
  }

  /** Steps over `pattern` and gives what it matched, if it matches here. */
  take(pattern: RegExp): string | undefined {
    const from = pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    return this.text.slice(from, this.at = pattern.lastIndex);
  }

  error(reason: string, at: number = this.at, hint?: string): TemplateError {
    const start = encode(this.text.slice(0, at)).length;
    const source = new Source(this.name, encode(this.text.slice(0, at + 200)));
    // These cannot be seen in the excerpt, and are more likely the cause than anything else.
    const line = this.text.slice(this.text.lastIndexOf("\n", at - 1) + 1, at + 200).split("\n")[0];
    if (reason.startsWith("bad ") && line.includes("\xa0")) hint = "this line has a no-break space: type a plain one";
    if (reason.startsWith("bad TOML") && /\r[^\n]/.test(line)) {
      hint = "its lines end in CR alone: save it with LF or CRLF";
    }
    return errorAt({ source, start, line: countBreaks(this.text, at) + 1 }, reason, { hint });
  }

  /** Refuses what is nested `depth` deep, if that is past the limit. */
  checkDepth(depth: number, at: number = this.at): void {
    if (depth > DATA_DEPTH.most) throw this.error(`this goes over ${DATA_DEPTH.name}`, at);
  }
}
