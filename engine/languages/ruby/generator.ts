/** Tags in Ruby. */

import { isIdentifier, literal, type Notation, type Variables } from "../../data/value.ts";
import { skeletonOf } from "../../syntax/tokens.ts";
import type { Generator, Language, ProgramContext, WorkerProgram } from "../language.ts";
import { around, blockArguments, byteString, isPreloaded, runtimeOf, wholeCodeOf } from "../codegen/runtime_calls.ts";
import { sharedPiecesOf } from "../codegen/shared_data.ts";
import { stepsOf } from "../codegen/steps.ts";
import { warningsBy } from "../advice/warnings.ts";
import { RUBY_KEYWORDS, RUBY_NAMES, rubyTagKind } from "./grammar.ts";
import { tokenize } from "./tokenizer.ts";
import { SECTIONS } from "./runtime.gen.ts";

const string = (text: string): string => byteString(text, /#/g);
const number = (text: string): string => text.replace("Infinity", "Float::INFINITY").replace("NaN", "Float::NAN");
const NOTATION: Notation = { null: "nil", true: "true", false: "false", string, number, pair: "=>" };
/** No method can stand in for a constant, or pass on a call that must see its caller. */
const NEEDS_CALLER = /^(?:[A-Z]|(?:binding|eval|lambda|proc|object_id|initialize|method_missing|__\w+__)$)/;
const OPENS_CASE = /(?<![.@$])\bcase\b(?!:)(?!.*\b(?:when|in)\s)/;

export const ruby: Language = {
  extension: "rb",
  // The run-time code loads RubyGems at its first use. A flag or RUBYOPT may need it sooner.
  flags: ["--disable-gems"],
  warnings: warningsBy(RUBY_NAMES),
  tokenize,
  sampleValue: "name.upcase",
  tagKind: rubyTagKind,
  counter: (_prefix, name) => ({
    set: (number) => `::TplRuntime::STATE[:${name}] = ${number}`,
    when: (number) => `if ::TplRuntime::STATE[:${name}] == ${number}`,
    orWhen: (number) => `elsif ::TplRuntime::STATE[:${name}] == ${number}`,
    end: "end",
  }),
  start,
  worker,
  flagsVariable: "RUBYOPT",
};

async function worker(shared: Variables): Promise<WorkerProgram> {
  const own = wholeCodeOf((await import("./worker.gen.ts")).SECTIONS);
  const lines = ["# encoding: utf-8", wholeCodeOf(SECTIONS), own, "TplWorker.work"];
  return { extension: "rb", code: `${lines.join("\n")}\n`, data: sharedPiecesOf(shared, NOTATION) };
}

/** Ruby takes a byte that is not UTF-8 in a comment, but in a string only if the whole program is bytes. */
function needsBinary({ template }: ProgramContext): boolean {
  const tokens = template.active.flatMap(({ kind, code }) => kind === "block" ? [] : tokenize(code));
  return tokens.some(({ kind, text }) => kind !== "comment" && !text.isWellFormed());
}

/** Starts the run-time code, and sets the variables. */
function writeStart(context: ProgramContext): void {
  const { out, template, variables, folder, preloaded } = context;
  const methods = template.active.some(({ code }) => tokenize(code).some(({ text }) => text === "def"));
  const defersGems = folder !== "" && template.interpreter.length === 1;
  const { code, setup } = runtimeOf(SECTIONS, context, { folder: folder !== "", gems: defersGems, methods });
  const isBinary = needsBinary(context);
  out.raw(`# encoding: ${isBinary ? "binary" : "utf-8"}\n${code}`);
  if (preloaded) out.raw("TplWorker.adopt(binding)");
  if (defersGems) out.raw("TplRuntime.defer_gems");
  out.raw(`TplRuntime.start(${literal(setup, NOTATION)})`);
  for (const [name, data] of variables) {
    if (!isIdentifier(name) || RUBY_KEYWORDS.has(name)) continue;
    // A worker's strings are UTF-8, and would not join with those of a binary program.
    const isShared = !isBinary && isPreloaded(context, name, data);
    const assignment = `${name} = ${isShared ? `TplWorker.shared["${name}"]` : literal(data, NOTATION)}`;
    // A name with a capital is a constant, and Ruby's own must stay as they are.
    out.raw(/^[A-Z]/.test(name) ? `${assignment} unless defined?(${name})` : assignment);
    if (methods && !NEEDS_CALLER.test(name)) out.raw(`TplRuntime.share(self, { "${name}" => -> { ${name} } })`);
  }
}

function start(context: ProgramContext): Generator {
  const { out, template } = context;
  writeStart(context);

  let beforeBranch = false;
  return {
    allowsText: (next) =>
      !(beforeBranch && next?.kind === "code" && /^\s*(?:when|in)\b/.test(skeletonOf(tokenize(next.code)))),
    // A method that ends in text gives nil, not a count of bytes.
    text(text, place): void {
      out.statement(`$stdout.write(${string(text)}.freeze); nil`, place);
      beforeBranch = false;
    },
    copy: (file, place) => out.statement(`::TplRuntime.copy("${file}")`, place),
    block: (node, call) => out.statement(`::TplRuntime.block(${blockArguments(node, call, NOTATION)})`, node),
    code(node): void {
      out.code(node.code, node, node.codeLine);
      const bare = skeletonOf(tokenize(node.code)).trim();
      beforeBranch = OPENS_CASE.test(bare.slice(bare.lastIndexOf("\n") + 1));
    },
    value(node): void {
      const steps = stepsOf(node, template);
      const [open, close] = around(steps, "::TplRuntime.", string);
      out.statement(`$stdout.write(${open}(`, node);
      out.code(node.code, node);
      out.raw(`)${close}); nil`);
      beforeBranch = false;
    },
    finish: () => {},
  };
}
