/** Tags in Ruby. */

import { isIdentifier, literal, type Notation } from "../../data/value.ts";
import { withoutComments } from "../../syntax/comments.ts";
import type { Generator, Language, ProgramContext } from "../language.ts";
import { around, blockArguments, runtimeOf } from "../runtime_calls.ts";
import { stepsOf } from "../steps.ts";
import { byteString } from "../strings.ts";
import { warningsOn } from "../warnings.ts";
import { SECTIONS } from "./runtime.gen.ts";

const string = (text: string): string => byteString(text, /#/g);
const number = (text: string): string => text.replace("Infinity", "Float::INFINITY").replace("NaN", "Float::NAN");
const NOTATION: Notation = { null: "nil", true: "true", false: "false", string, number, pair: "=>" };
const KEYWORDS = new Set(
  ("BEGIN END __ENCODING__ __FILE__ __LINE__ __END__ alias and begin break case class def do else elsif end ensure " +
    "false for if in module next nil not or redo rescue retry return self super then true undef unless until when " +
    "while yield _1 _2 _3 _4 _5 _6 _7 _8 _9").split(" "),
);
const OPENS_CASE = /\bcase\b(?!.*\b(?:when|in)\s)/;

export const ruby: Language = {
  extension: "rb",
  // The run-time code loads RubyGems at its first use. A flag or RUBYOPT may need it sooner.
  flags: ({ interpreter }, isUnset) => interpreter.length === 1 && isUnset("RUBYOPT") ? ["--disable-gems"] : [],
  warnings: warningsOn,
  counter: (prefix, name) => ({
    set: (number) => `$${prefix}${name} = ${number}`,
    when: (number) => `if $${prefix}${name} == ${number}`,
    orWhen: (number) => `elsif $${prefix}${name} == ${number}`,
    end: "end",
  }),
  start,
};

function start(context: ProgramContext): Generator {
  const { out, template, variables, folder } = context;
  const { code, setup } = runtimeOf(SECTIONS, context, {
    folder: folder !== "",
    gems: folder !== "" && template.interpreter.length === 1,
  });
  // Ruby takes a byte that is not UTF-8 in a comment, but in a string only if the whole program is bytes.
  const binary = template.active.some(({ kind, code }) =>
    kind !== "block" && !withoutComments(code, "#").isWellFormed()
  );
  out.raw(`# encoding: ${binary ? "binary" : "utf-8"}\n${code}\nTplRuntime.start(${literal(setup, NOTATION)})`);
  for (const [name, data] of variables) {
    if (!isIdentifier(name) || KEYWORDS.has(name)) continue;
    // A name with a capital is a constant, and Ruby's own must stay as they are.
    out.raw(`${name} = ${literal(data, NOTATION)}${/^[A-Z]/.test(name) ? ` unless defined?(${name})` : ""}`);
  }

  let beforeBranch = false;
  return {
    allowsText: (next) =>
      !(beforeBranch && next?.kind === "code" && /^\s*(?:when|in)\b/.test(withoutComments(next.code, "#"))),
    // A method that ends in text gives nil, not a count of bytes.
    text(text, place): void {
      out.statement(`$stdout.write(${string(text)}.freeze); nil`, place);
      beforeBranch = false;
    },
    copy: (file, place) => out.statement(`::TplRuntime.copy("${file}")`, place),
    block: (node, call) => out.statement(`::TplRuntime.block(${blockArguments(node, call, NOTATION)})`, node),
    code(node): void {
      out.code(node.code, node, node.codeLine);
      const bare = node.code.replace(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|#.*/g, "").trim();
      beforeBranch = OPENS_CASE.test(bare.slice(bare.lastIndexOf("\n") + 1));
    },
    value(node): void {
      const steps = stepsOf(node, template);
      const isBare = steps.length === 1 && !steps[0].args[0];
      const [open, close] = around(isBare ? [] : steps, "::TplRuntime.", string);
      out.statement(`$stdout.write(${open}(`, node);
      out.code(node.code, node);
      out.raw(`)${close}); nil`);
      beforeBranch = false;
    },
    finish: () => {},
  };
}
