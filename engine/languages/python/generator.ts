/** Tags in Python. */

import { type Data, isIdentifier, JSON_NOTATION, literal, type Notation, type Variables } from "../../data/value.ts";
import type { Piece } from "../../load/expand.ts";
import type { Block, Code, Value } from "../../syntax/nodes.ts";
import type { Place } from "../../syntax/source.ts";
import { whereIs } from "../common.ts";
import type { BlockCall, Generator, Language, ProgramContext, WorkerProgram } from "../language.ts";
import {
  around,
  blockArguments,
  isPreloaded,
  runtimeOf,
  unicodeCode,
  unicodeString,
  wholeCodeOf,
} from "../codegen/runtime_calls.ts";
import { sharedPiecesOf } from "../codegen/shared_data.ts";
import { stepsOf } from "../codegen/steps.ts";
import { warningsBy } from "../advice/warnings.ts";
import { builtInsNamedBy, PYTHON_NAMES, pythonTagKind } from "./grammar.ts";
import { tokenize } from "./tokenizer.ts";
import { SECTIONS } from "./runtime.gen.ts";
import { Suites } from "./suites.ts";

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

export const python: Language = {
  extension: "py",
  warnings: warningsBy(PYTHON_NAMES),
  tokenize,
  sampleValue: "name.upper()",
  tagKind: pythonTagKind,
  counter: (prefix, name) => ({
    set: (number) => `${prefix}.state["${name}"] = ${number}`,
    when: (number) => `if ${prefix}.state["${name}"] == ${number}:`,
    orWhen: (number) => `elif ${prefix}.state["${name}"] == ${number}:`,
    end: "end",
  }),
  start: (context) => new PythonGenerator(context),
  // The system libraries of macOS may crash in a child that has only been forked.
  worker: Deno.build.os === "darwin" ? undefined : worker,
};

/** Unless it is told the encoding, an older Python trips over a long line that is not ASCII. */
const ENCODING = "# coding: utf-8";

async function worker(shared: Variables): Promise<WorkerProgram> {
  const own = wholeCodeOf((await import("./worker.gen.ts")).SECTIONS);
  const code = `${ENCODING}\n${own}\nwork(${unicodeString(wholeCodeOf(SECTIONS))})\n`;
  return { extension: "py", code, data: sharedPiecesOf(shared, AS_JSON) };
}

/** Starts the run-time code as a module of its own, and sets the variables. */
function writeStart(context: ProgramContext): void {
  const { out, prefix, variables, preloaded } = context;
  const { code, setup } = runtimeOf(SECTIONS, { ...context, preloaded: undefined });
  const load = `${prefix} = type(sys)("tpl"); exec(compile(r'''${code}\n''', "<tpl>", "exec"), vars(${prefix}))`;
  out.raw(`${ENCODING}\nimport sys`);
  // multiprocessing may run the program again in a new process, which no worker has prepared.
  if (preloaded) {
    out.raw(`${prefix} = globals().pop("__tpl__", None)\nif not ${prefix}: ${load}; ${prefix}.load_shared()`);
  } else out.raw(load);
  out.raw(`${prefix}write, ${prefix}value = ${prefix}.start(${literal(setup, NOTATION)}, __name__)`);
  for (const [name, data] of variables) {
    if (!isIdentifier(name) || PYTHON_NAMES.kept.has(name)) continue;
    out.raw(
      `${name} = ${isPreloaded(context, name, data) ? `${prefix}.shared["${name}"]` : expressionFor(data, prefix)}`,
    );
  }
}

/** Python compiles a large literal slowly, and with much memory. */
function expressionFor(data: Data, prefix: string): string {
  const json = literal(data, AS_JSON);
  return json.length < 2 ** 16 ? literal(data, NOTATION) : `${prefix}.standard("json").loads(${unicodeString(json)})`;
}

class PythonGenerator implements Generator {
  #context: ProgramContext;
  #suites: Suites;
  /** The end of a value's call, which is left open so that it can write the text after it too. */
  #openValue: string | undefined;

  constructor(context: ProgramContext) {
    this.#context = context;
    this.#suites = new Suites(context.out);
    writeStart(context);
  }

  allowsText(next: Piece | undefined): boolean {
    return this.#suites.allowsStatement(next?.kind === "code" ? next.code : undefined);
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
    const builtIns = template.strict ? builtInsNamedBy(node.code) : [];
    if (builtIns.length > 0) steps.splice(1, 0, { name: "refuse_built_ins", args: [whereIs(node), ...builtIns] });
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
    this.#endValue();
    this.#suites.write(node);
  }

  finish(): void {
    this.#endValue();
    this.#suites.finish();
  }

  #endValue(text = ""): void {
    if (this.#openValue !== undefined) this.#context.out.raw(`${this.#openValue}, ${unicodeString(text)})`);
    this.#openValue = undefined;
  }

  #call(call: string, place: Place): void {
    this.#endValue();
    this.#context.out.statement(this.#suites.indentOutput() + this.#context.prefix + call, place);
  }
}
