/** Rewrites an interpreter's messages to name the template's file and line. All else passes through as it comes. */

import { DATA_FILE } from "./common.ts";
import { Listing } from "./ruby/listing.ts";
import type { LineMap, Origin } from "./writer.ts";
import { basename, dirname } from "../system/paths.ts";
import { decode, encode } from "../system/text.ts";
import type { Sink } from "../run/process.ts";

/** An unfinished line that may name a temporary file is held this long for the rest of it. */
const HOLD_MS = 50;
const LONGEST_HELD = 8192;

const COLOUR = String.raw`(?:\x1b\[[\d;]*m)*`;
/** What interpreters put between a file's name and a line number. */
const BEFORE_LINE = String.raw`: (?:[^\s:]+: )?line |:(?:[^\s:\d]+:| )?|",? line | (?:on )?line | \(line |[[(]`;
/** A second line number in the same message. */
const ANOTHER_LINE = /(?<=\b(?:at|on) line )\d+/g;
const IN_FUNCTION = /^([\w-]+)(?:((?::[^\s:\d]+)?):(\d+)(?=: )|(?=: (?:command not found|\w+: parameter not set)))/;
/** What a shell says when tpl's own printf fails. The program then gives the cause in a line of its own. */
const WRITE_ERROR = /printf: I\/O error|write error|write to \d+ failed|print: write:/;

/** Some interpreters show the line at fault, with marks below it. Where that is tpl's own, it would only confuse. */
const OWN_CODE = /_tpl\d*_|TplRuntime|^\$stdout\.write\(|^\s*\)+(?:, "|;$)|\); nil$|`case \$-/m;
const MARKS = /^(?:\.\.\.)?[ \t]*[~^]+[ \t]*\n?$/;
/** Perl quotes the code near a syntax error, which may go on for some lines. */
const NEAR = /, near "[^]*/;

export class Messages {
  /** Where the last message points, or the top of the last stack trace. */
  origin: Origin | undefined;
  #write: Sink;
  /** The latest write, which the next must follow. */
  #written: Promise<void> = Promise.resolve();
  #template: string;
  #folder: string;
  #parents: string[];
  #maps = new Map<string, LineMap>();
  #functions = new Map<string, LineMap>();
  #pattern: RegExp | undefined;
  /** The map of the file that the last message named. */
  #current: LineMap | undefined;
  #inTrace = false;
  /** How many more lines may be code that the last message shows, and whether one of them was left out. */
  #excerpt = { lines: 0, hidden: false };
  #inNear = false;
  #listing: Listing;
  #held = "";
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(folder: string, template: string, write: Sink) {
    this.#folder = basename(folder);
    this.#parents = [dirname(folder)];
    this.#listing = new Listing(this.#folder);
    this.#template = template;
    this.#write = write;
  }

  /** `path` is in the folder, or is named after it. */
  add(path: string, map: LineMap): void {
    const at = path.lastIndexOf(this.#folder);
    this.#maps.set(path.slice(at + this.#folder.length), map);
    if (!this.#parents.includes(path.slice(0, at - 1))) this.#parents.push(path.slice(0, at - 1));
    if (map.functions?.size) this.#functions = map.functions;
  }

  readonly write: Sink = (bytes) => {
    this.#stopTimer();
    const text = this.#held + decode(bytes);
    const tail = text.slice(text.lastIndexOf("\n") + 1);
    this.#held = tail.length < LONGEST_HELD && this.#mayName(tail) ? tail : "";
    this.#emit(text.slice(0, text.length - this.#held.length));
    if (this.#held) this.#timer = setTimeout(() => this.flush(), HOLD_MS);
    return this.#written;
  };

  flush(): Promise<void> {
    this.#stopTimer();
    this.#emit(this.#held);
    this.#held = "";
    return this.#written.catch(() => {});
  }

  #stopTimer(): void {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
  }

  #mayName(tail: string): boolean {
    if (this.#listing.isOpen || tail.includes(this.#folder) || this.#functions.has(tail.split(":")[0])) return true;
    if (this.#current && /^(?:Syntax|Indentation|Tab)Error/.test(tail)) return true;
    return this.#parents.some((parent) => {
      const path = `${parent}/${this.#folder}`;
      for (let at = tail.indexOf("/", tail.length - path.length); at >= 0; at = tail.indexOf("/", at + 1)) {
        if (path.startsWith(tail.slice(at))) return true;
      }
      return false;
    });
  }

  #emit(text: string): void {
    if (text === "") return;
    const concerned = this.#current || this.#listing.isOpen || this.#functions.size > 0 || text.includes(this.#folder);
    const bytes = encode(concerned ? text.replace(/[^\n]+\n?|\n/g, (line) => this.#rewrite(line)) : text);
    this.#written = this.#written.then(() => this.#write(bytes));
  }

  #placeOf(number: number): string {
    const origin = this.#current?.locate(number);
    return origin ? `${origin.file}:${origin.line}` : this.#template;
  }

  #rewrite(line: string): string {
    const listed = this.#listing.rewrite(line, (number) => this.#placeOf(number));
    if (listed !== undefined || line === "\n") return listed ?? line;
    const origins: Origin[] = [];
    const named = line.includes(this.#folder);
    let result = named ? this.#rewritePaths(line, origins) : this.#rewriteFunction(line, origins);
    if (origins[0]?.own && WRITE_ERROR.test(line)) return "";
    const excerpt = this.#excerpt;
    this.#excerpt = { lines: named ? 4 : excerpt.lines - 1, hidden: false };
    if (named && NEAR.test(result) && (OWN_CODE.test(result) || !result.endsWith('"\n'))) {
      this.#excerpt.hidden = this.#inNear = !result.endsWith('"\n');
      result = result.replace(NEAR, "\n");
    } else if (!named && this.#inNear) {
      this.#inNear = !line.endsWith('"\n') && excerpt.lines > 0;
      return "";
    } else if ((named || excerpt.lines > 0) && (OWN_CODE.test(result) || (excerpt.hidden && MARKS.test(line)))) {
      this.#excerpt.hidden = true;
      if (!named || /: line \d+: `/.test(result)) return "";
      result = result.replace(/[\w:]*(?:_tpl\d*_|TplRuntime)[\w:]*/g, "…");
    }
    if ((named && origins.length === 0) || /^(?:Syntax|Indentation|Tab)Error: |here-document at/.test(result)) {
      result = result.replace(ANOTHER_LINE, (number) => {
        const origin = this.#current?.locate(Number(number));
        if (named && origin) origins.push(origin);
        return `${origin?.line ?? number}`;
      });
    }
    const isFrame = /^\s+(?:at|from) /.test(line);
    // This frame of a stack trace is in the run-time code.
    if (isFrame && named && origins.length === 0) return "";
    if (origins.length > 0 && !(isFrame && this.#inTrace)) this.origin = origins.at(-1);
    this.#inTrace = origins.length > 0 || (isFrame && this.#inTrace);
    return result;
  }

  #rewritePaths(line: string, origins: Origin[]): string {
    this.#pattern ??= this.#makePattern();
    // Where dash has sourced the program, it names it twice.
    return line.replace(/^(.*\/main\.sh)(: \d+): \1(?=: )/, "$1$2").replace(
      this.#pattern,
      (_, name = "", gap?: string, number?: string, column = "") => {
        if (name === `/${DATA_FILE}`) return `TPL_DATA${gap ?? ""}${number ?? ""}${column}`;
        this.#current = this.#maps.get(name);
        const origin = number === undefined ? undefined : this.#current?.locate(Number(number));
        if (origin) origins.push(origin);
        // A column of a generated line is not the template's. A block's lines are as the template has them.
        const kept = name.startsWith("/block") ? column : "";
        const file = origin?.file ?? (name.startsWith("/block") ? this.#current?.locate(1)?.file : undefined);
        return (file ?? this.#template) + (gap === undefined ? "" : `${gap}${origin?.line ?? "?"}${kept}`);
      },
    );
  }

  #rewriteFunction(line: string, origins: Origin[]): string {
    return line.replace(IN_FUNCTION, (match, name: string, builtin = "", number = "0") => {
      const origin = this.#functions.get(name)?.locate(Number(number));
      if (origin) origins.push(origin);
      return origin ? `${origin.file}:${origin.line}: ${name}${builtin}` : match;
    });
  }

  #makePattern(): RegExp {
    const forms = this.#parents.flatMap((parent) => [parent, encodeURI(parent.toWellFormed())]);
    const parents = forms.map((form) => form.replace(/[^\w/]/g, (char) => char < "\x80" ? `\\${char}` : char));
    // Lua shortens a long path to `...` and its end.
    const path = String.raw`(?:(?:file://)?(?:${parents.join("|")})/|\.\.\.\S*/)?${this.#folder}(/[\w.-]*\w|\.cjs)?`;
    return new RegExp(`${path}(?:(${COLOUR}(?:${BEFORE_LINE})${COLOUR})(\\d+)(${COLOUR}:${COLOUR}\\d+)?)?`, "g");
  }
}
