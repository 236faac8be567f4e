/**
 * From 3.2 on, Ruby lists numbered lines of the program with a syntax error. Those are generated code, and can hold
 * values from data, so only the reasons among them are kept.
 */

const CODE = /^[> ] +(\d+) [ |]/;
const REASON = /^ +\| +\^~* (.*)/;
const GAP = /^ +~+$/m;

export class Listing {
  #errorsStart: RegExp;
  #suggestionStart: RegExp;
  #folder: string;
  /** A suggestion comes before the error's own line, and the errors after it. */
  #part: "suggestion" | "errors" | undefined;
  #number = 0;
  #inLongLine = false;

  /** `folder` is the name of the temporary folder. A listing of the user's own file is left as it is. */
  constructor(folder: string) {
    this.#folder = folder;
    this.#errorsStart = new RegExp(`${folder}/[\\w.-]+:\\d+: syntax errors? found`);
    this.#suggestionStart = new RegExp(`--> .*${folder}/[\\w.-]+\\n`);
  }

  get isOpen(): boolean {
    return this.#part !== undefined;
  }

  /** What stands for a line of standard error, if it is part of a listing. */
  rewrite(line: string, placeOf: (number: number) => string): string | undefined {
    const result = this.#inLongLine ? "" : this.#read(line, placeOf);
    this.#inLongLine = result !== undefined && !line.endsWith("\n");
    return result;
  }

  #read(line: string, placeOf: (number: number) => string): string | undefined {
    const code = this.#part && CODE.exec(line);
    if (code) {
      this.#number = Number(code[1]);
      return "";
    }
    const named = line.includes(this.#folder);
    if (this.#part === "suggestion" && !named) return "";
    if (this.#part === "errors") {
      const reason = REASON.exec(line);
      if (reason) return `  ${placeOf(this.#number)}: ${reason[1]}\n`;
      if (GAP.test(line)) return "";
    }
    const isEnd = this.#part === "errors" && line === "\n";
    this.#part = undefined;
    if (named && this.#suggestionStart.test(line)) this.#part = "suggestion";
    else if (named && this.#errorsStart.test(line)) this.#part = "errors";
    return isEnd || this.#part === "suggestion" ? "" : undefined;
  }
}
