/**
 * What Ruby's messages need, beyond the template's name in place of the program's.
 *
 * From 3.2 on, Ruby lists numbered lines of the program with a syntax error. Those are generated code, and can hold
 * values from data, so only the reasons among them are kept. A listing of the user's own file is left as it is.
 *
 * @module
 */

import type { MessageContext, MessageRules } from "../messages/rules.ts";

/** A listed line of code, as in `> 12 | x = = 1`. */
const CODE = /^[> ] +(\d+) [ |]/;
/** What is wrong with that line, as in `     |     ^~ unexpected '='`. */
const REASON = /^ +\| +\^~* (.*)/;
/** Stands for lines that are not listed: `  ~~~~~`. */
const GAP = /^ +~+$/m;

export function rubyMessages(context: MessageContext): MessageRules {
  const listing = new Listing(context);
  return {
    // The statement that writes text, or the end of the one that writes a value.
    ownCode: /^\$stdout\.write\(|\); nil$/m,
    // `  from t.sc:3:in 'greet'`
    frame: /^\s+from /,
    isActive: () => listing.isOpen,
    awaits: () => listing.isOpen,
    replace: (raw) => listing.rewrite(raw),
  };
}

class Listing {
  #context: MessageContext;
  #errorsStart: RegExp;
  #suggestionStart: RegExp;
  /** A suggestion comes before the error's own line, and the errors after it. */
  #part: "suggestion" | "errors" | undefined;
  /** The number of the last line of code that was listed. */
  #number = 0;
  #inLongLine = false;

  constructor(context: MessageContext) {
    const file = `${context.files.folder}/[\\w.-]+`;
    this.#context = context;
    this.#errorsStart = new RegExp(`${file}:\\d+: syntax errors? found`);
    this.#suggestionStart = new RegExp(`--> .*${file}\\n`);
  }

  get isOpen(): boolean {
    return this.#part !== undefined;
  }

  /** What stands for a line of standard error, if it is part of a listing. */
  rewrite(line: string): string | undefined {
    const result = this.#inLongLine ? "" : this.#read(line);
    this.#inLongLine = result !== undefined && !line.endsWith("\n");
    return result;
  }

  #read(line: string): string | undefined {
    const code = this.isOpen && CODE.exec(line);
    if (code) {
      this.#number = Number(code[1]);
      return "";
    }
    const namesFile = line.includes(this.#context.files.folder);
    if (this.#part === "suggestion" && !namesFile) return "";
    if (this.#part === "errors") {
      const reason = REASON.exec(line);
      if (reason) return `  ${this.#position()}: ${reason[1]}\n`;
      if (GAP.test(line)) return "";
    }
    const endsErrors = this.#part === "errors" && line === "\n";
    this.#part = undefined;
    if (namesFile && this.#suggestionStart.test(line)) this.#part = "suggestion";
    else if (namesFile && this.#errorsStart.test(line)) this.#part = "errors";
    return endsErrors || this.#part === "suggestion" ? "" : undefined;
  }

  #position(): string {
    const origin = this.#context.current?.locate(this.#number);
    return origin ? `${origin.file}:${origin.line}` : this.#context.files.template;
  }
}
