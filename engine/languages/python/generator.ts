/** Tags in Python. */

import { type Data, isIdentifier, JSON_NOTATION, literal, type Notation, type Variables } from "../../data/value.ts";
import type { Block, Code, Value } from "../../syntax/nodes.ts";
import { errorAt, type Place } from "../../syntax/source.ts";
import type { BlockCall, Generator, Language, ProgramContext, WorkerProgram } from "../language.ts";
import { around, blockArguments, isPreloaded, runtimeOf, wholeCodeOf } from "../runtime_calls.ts";
import { stepsOf } from "../steps.ts";
import { unicodeCode, unicodeString } from "../strings.ts";
import { warningsOn } from "../warnings.ts";
import { type LogicalLine, logicalLines } from "./logical_lines.ts";
import { pythonRole } from "./role.ts";
import { SECTIONS } from "./runtime.gen.ts";

const NOTATION: Notation = {
  null: "None",
  true: "True",
  false: "False",
  string: unicodeString,
  number: (text) => text.replace("Infinity", "1e999").replace("NaN", "1e999*0"),
  pair: ":",
};
/** Python's reader of JSON takes `Infinity` and `NaN`. */
const AS_JSON: Notation = { ...JSON_NOTATION, number: undefined };
const KEYWORDS = new Set(
  ("False None True and as assert async await break class continue def del elif else except finally for from global " +
    "if import in is lambda nonlocal not or pass raise return try while with yield __debug__ __builtins__").split(" "),
);

export const python: Language = {
  extension: "py",
  warnings: warningsOn,
  roleOf: pythonRole,
  counter: (prefix, name) => ({
    set: (number) => `${prefix}.state["${name}"] = ${number}`,
    when: (number) => `if ${prefix}.state["${name}"] == ${number}:`,
    orWhen: (number) => `elif ${prefix}.state["${name}"] == ${number}:`,
    end: "end",
  }),
  start: (context) => new PythonGenerator(context),
  worker,
};

/** Unless it is told the encoding, an older Python trips over a long line that is not ASCII. */
const ENCODING = "# coding: utf-8";

async function worker(shared: Variables): Promise<WorkerProgram> {
  const own = wholeCodeOf((await import("./worker.gen.ts")).SECTIONS);
  const args = [wholeCodeOf(SECTIONS), literal(shared, AS_JSON)].map(unicodeString);
  return { extension: "py", code: `${ENCODING}\n${own}\nwork(${args.join(", ")})\n` };
}

/** Starts the run-time code as a module of its own, and sets the variables. */
function writeStart(context: ProgramContext): void {
  const { out, prefix, variables, preloaded } = context;
  const { code, setup } = runtimeOf(SECTIONS, context);
  out.raw(`${ENCODING}\nimport sys`);
  if (preloaded) out.raw(`${prefix} = globals().pop("__tpl__")`);
  else out.raw(`${prefix} = type(sys)("tpl")\nexec(compile(r'''${code}\n''', "<tpl>", "exec"), vars(${prefix}))`);
  out.raw(`${prefix}write, ${prefix}value = ${prefix}.start(${literal(setup, NOTATION)})`);
  for (const [name, data] of variables) {
    if (!isIdentifier(name) || KEYWORDS.has(name)) continue;
    out.raw(`${name} = ${isPreloaded(context, name, data) ? `${prefix}.shared["${name}"]` : expressionFor(data)}`);
  }
}

/** Python compiles a large literal slowly, and with much memory. */
function expressionFor(data: Data): string {
  const json = literal(data, AS_JSON);
  return json.length < 2 ** 16 ? literal(data, NOTATION) : `__import__("json").loads(${unicodeString(json)})`;
}

/** A suite that a tag has opened. */
interface Suite {
  place: Place;
  /** The indentation of the line that opened it, and of what is in it. */
  header: string;
  body: string;
  keyword: string;
}

class PythonGenerator implements Generator {
  #context: ProgramContext;
  #suites: Suite[] = [];
  /** The end of a value's call, which is left open so that it can write the text after it too. */
  #openValue: string | undefined;

  constructor(context: ProgramContext) {
    this.#context = context;
    writeStart(context);
  }

  allowsText(): boolean {
    return this.#suites.at(-1)?.keyword !== "match";
  }

  text(text: string, place: Place): void {
    if (this.#openValue !== undefined) this.#endValue(text);
    else this.#call(`write(${unicodeString(text)})`, place);
  }

  copy(file: string, place: Place): void {
    this.#call(`.copy("${file}")`, place);
  }

  value(node: Value): void {
    const { out, prefix, template } = this.#context;
    const steps = stepsOf(node, template);
    const isPlain = steps.length === 1 && steps[0].name === "string";
    const [open, close] = around(isPlain ? [] : steps, `${prefix}.`, unicodeString);
    // On lines of its own, the expression may end in a comment, and a traceback shows nothing else.
    this.#call(`value(${open}(`, node);
    out.code(unicodeCode(node.code), node);
    this.#openValue = `)${close}, ${unicodeString(isPlain ? steps[0].args[0] : "")}`;
  }

  block(node: Block, call: BlockCall): void {
    this.#call(`.block(${blockArguments(node, call, NOTATION)})`, node);
  }

  code(node: Code): void {
    const { out } = this.#context;
    this.#endValue();
    const lines = logicalLines(unicodeCode(node.code));
    /** The indentation of the tag's own lines, once the first of them is seen. */
    let base: string | undefined;
    let continued: Suite | undefined;
    for (const line of lines) {
      if (line.bare === "end" && line.indent === "") {
        if (!this.#suites.pop()) {
          throw errorAt(node, "this end has no suite to close", {
            hint: "a tag opens one suite, and only if its last line ends in a colon",
          });
        }
        base = continued = undefined;
        continue;
      }
      if (base === undefined) {
        continued = this.#continuedBy(line);
        base = continued?.header ?? this.#indent;
        if (continued) continued.body = base;
      }
      out.code(base + line.indent + line.text, node, node.codeLine + line.offset);
    }

    const last = lines.at(-1);
    if (base === undefined || !last?.bare.endsWith(":")) return;
    const header = base + last.indent;
    const keyword = /^\w*/.exec(last.bare)![0];
    if (continued) this.#suites.pop();
    this.#suites.push({ place: continued?.place ?? node, header, body: `${header}    `, keyword });
    if (keyword !== "match") out.raw(`${header}    pass`);
  }

  finish(): void {
    this.#endValue();
    const open = this.#suites.at(-1);
    if (open) throw errorAt(open.place, "this suite never closes", { hint: "close it with <$ end $>" });
  }

  get #indent(): string {
    return this.#suites.at(-1)?.body ?? "";
  }

  #endValue(text = ""): void {
    if (this.#openValue !== undefined) this.#context.out.raw(`${this.#openValue}, ${unicodeString(text)})`);
    this.#openValue = undefined;
  }

  #call(call: string, place: Place): void {
    this.#endValue();
    this.#context.out.statement(this.#indent + this.#context.prefix + call, place);
  }

  /** The open suite that `line` goes on with, if it does. The cases of a `match` share its one `end`. */
  #continuedBy({ bare }: LogicalLine): Suite | undefined {
    const suite = this.#suites.at(-1);
    if (!suite || !/^case\b.*:$/s.test(bare)) return /^(?:else|elif|except|finally)\b/.test(bare) ? suite : undefined;
    if (suite.keyword === "match") suite.header = suite.body;
    return suite;
  }
}
