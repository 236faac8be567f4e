/** What a terminal shows while many outputs are built: a progress line, and then a count. */

type Print = (message: string | Uint8Array) => void;

const CLEAR_TO_END = "\x1b[K";
/** To write `\p{Cc}` would load Unicode's tables at every start. */
const CONTROL = /[^ -~\xa0-\uffff]/g;
/** These are counted only where there are any. */
const RARE_OUTCOMES = ["omitted", "removed", "failed"];

/** Until `show` is called, it only passes messages on. */
export class Progress {
  #printError: Print;
  /** The outcomes that the count always has. Without them there is no count. */
  #usualOutcomes: string[] | undefined;
  /** Absent where the terminal cannot redraw a line. */
  #widthOf: ((text: string) => number) | undefined;
  #counts = new Map<string, number>();
  #done = 0;
  #total = 0;
  #line = "";

  constructor(printError: Print) {
    this.#printError = printError;
  }

  /** `term` is the kind of terminal, from `TERM`. */
  async show(isCheck: boolean, term: string | undefined): Promise<void> {
    this.#usualOutcomes = [isCheck ? "stale" : "written", "unchanged"];
    if (term !== "dumb") this.#widthOf = (await import("jsr:@std/cli@1.0.32/unicode-width")).unicodeWidth;
  }

  /** So many more outputs are to be built. */
  expect(count: number): void {
    this.#total += count;
  }

  begin(name: string): void {
    if (!this.#widthOf) return;
    const characters = [...`[${this.#done + 1}/${this.#total}] ${name.replace(CONTROL, "?")}`];
    // A line that wraps could not be drawn again.
    const room = terminalWidth() - 1;
    while (this.#widthOf(characters.join("")) > room) characters.pop();
    this.#line = characters.join("");
    this.#printError(`\r${this.#line}${CLEAR_TO_END}`);
  }

  count(outcome: string): void {
    if (outcome === "aborted") this.#total--;
    else this.#done++;
    this.#counts.set(outcome, (this.#counts.get(outcome) ?? 0) + 1);
  }

  /** Writes above the progress line. */
  say(message: string | Uint8Array, print: Print = this.#printError): void {
    if (this.#line) this.#printError(`\r${CLEAR_TO_END}`);
    print(message);
    if (this.#line) this.#printError(this.#line);
  }

  /** Replaces the progress line with the count, and starts counting anew. */
  finish(): void {
    if (!this.#usualOutcomes) return;
    const outcomes = [...this.#usualOutcomes, ...RARE_OUTCOMES.filter((outcome) => this.#counts.has(outcome))];
    const counts = outcomes.map((outcome) => `${this.#counts.get(outcome) ?? 0} ${outcome}`);
    const clear = this.#line ? `\r${CLEAR_TO_END}` : "";
    this.#printError(`${clear}tpl: ${counts.join(", ")}\n`);
    this.#line = "";
    this.#counts.clear();
    this.#done = 0;
    this.#total = 0;
  }
}

function terminalWidth(): number {
  try {
    return Deno.consoleSize().columns || 80;
  } catch {
    return 80;
  }
}
