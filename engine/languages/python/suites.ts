/** The suites that Python tags have opened, and so the indentation of each line of the program. */

import type { Code } from "../../syntax/nodes.ts";
import { errorAt, type Place } from "../../syntax/source.ts";
import { unicodeCode } from "../codegen/runtime_calls.ts";
import type { Writer } from "../codegen/writer.ts";
import { clauseOf, type LogicalLine, logicalLines } from "./logical_lines.ts";

const STEP = "    ";

/** For each clause, those that may come right before it. */
const FOLLOWS: Record<string, string[]> = {
  elif: ["if", "elif"],
  else: ["if", "elif", "for", "while", "except"],
  except: ["try", "except"],
  finally: ["try", "except", "else"],
  case: ["match", "case"],
};

interface Suite {
  place: Place;
  /** The indentation of the line that opened it, and of what is in it. */
  header: string;
  body: string;
  keyword: string;
}

export class Suites {
  #out: Writer;
  #open: Suite[] = [];
  /** The last clause of a compound statement that the latest tag holds whole, as `if n > 1: word = "many"` is. */
  #finished: string | undefined;

  constructor(out: Writer) {
    this.#out = out;
  }

  /** The indentation for a statement that writes text or a value. */
  indentOutput(): string {
    this.#finished = undefined;
    return this.#open.at(-1)?.body ?? "";
  }

  /** Whether a statement may stand here, if `next` is the code of the tag that follows. */
  allowsStatement(next: string | undefined): boolean {
    if (this.#open.at(-1)?.keyword === "match") return false;
    return this.#finished === undefined || next === undefined || !this.#joinsFinished(logicalLines(next));
  }

  write(node: Code): void {
    let lines: LogicalLine[] = [];
    for (const line of logicalLines(unicodeCode(node.code))) {
      if (line.bare === "end" && line.indent === "") {
        this.#writeLines(lines, node);
        this.#close(node);
        lines = [];
      } else {
        lines.push(line);
      }
    }
    this.#writeLines(lines, node);
  }

  finish(): void {
    const open = this.#open.at(-1);
    if (open) throw errorAt(open.place, "this suite never closes", { hint: "close it with <$ end $>" });
  }

  #close(node: Code): void {
    this.#finished = undefined;
    if (this.#open.pop()) return;
    throw errorAt(node, "this end has no suite to close", {
      hint: "a tag opens one suite, and only if its last line ends in a colon",
    });
  }

  #writeLines(lines: LogicalLine[], node: Code): void {
    const last = lines.at(-1);
    if (!last) return;
    const continued = this.#continuedBy(lines);
    const base = continued?.header ?? this.#open.at(-1)?.body ?? "";
    const outermost = lines.findLast(({ indent }) => indent === "") ?? last;
    const clause = clauseOf(outermost);
    // The text after `else: port = 80` is in that branch too, so the statement needs a line of its own.
    const staysInBranch = continued !== undefined && clause?.continues === true && !opensSuite(lines);
    const isSplit = staysInBranch && outermost === last;

    for (const line of lines) {
      const at = node.codeLine + line.offset;
      const cut = isSplit && line === last ? clause.header.length : line.text.length;
      this.#out.code(base + line.indent + line.text.slice(0, cut), node, at);
      if (cut < line.text.length) this.#out.code(base + STEP + line.text.slice(cut).trimStart(), node, at);
    }

    this.#finished = undefined;
    if (opensSuite(lines)) {
      if (continued) this.#open.pop();
      this.#enter(continued?.place ?? node, base + last.indent, clauseOf(last)?.keyword ?? "");
    } else if (staysInBranch) {
      continued.keyword = clause.keyword;
      continued.body = base + (lines[lines.indexOf(outermost) + 1]?.indent ?? STEP);
    } else if (continued) {
      continued.body = base;
    } else {
      this.#finished = clause?.keyword;
    }
  }

  #enter(place: Place, header: string, keyword: string): void {
    this.#open.push({ place, header, body: header + STEP, keyword });
    if (keyword !== "match") this.#out.raw(`${header}${STEP}pass`);
  }

  /** The open suite that the lines go on with, if they do. The cases of a `match` share its one `end`. */
  #continuedBy(lines: LogicalLine[]): Suite | undefined {
    const suite = this.#open.at(-1);
    if (!suite || !clauseOf(lines[0])?.continues || this.#joinsFinished(lines)) return undefined;
    if (suite.keyword === "match") suite.header = suite.body;
    return suite;
  }

  /**
   * Whether the lines go on with the statement that the tag before them has finished, and not with the open suite.
   * Where both could take them, an `if` takes those that are whole too, and the suite takes all others.
   */
  #joinsFinished(lines: LogicalLine[]): boolean {
    const fitting = FOLLOWS[(lines[0] && clauseOf(lines[0])?.keyword) ?? ""] ?? [];
    if (!fitting.includes(this.#finished ?? "")) return false;
    if (!fitting.includes(this.#open.at(-1)?.keyword ?? "")) return true;
    return FOLLOWS.elif.includes(this.#finished!) && !opensSuite(lines);
  }
}

function opensSuite(lines: LogicalLine[]): boolean {
  return lines.at(-1)!.bare.endsWith(":");
}
