/** Tags in Perl. Strings are bytes, as they are in Perl's arguments and files. */

import { isIdentifier, literal, type Notation, type Variables } from "../../data/value.ts";
import { skeletonOf } from "../../syntax/tokens.ts";
import type { Place } from "../../syntax/source.ts";
import type { Generator, Language, ProgramContext, WorkerProgram } from "../language.ts";
import { around, blockArguments, byteString, isPreloaded, runtimeOf, wholeCodeOf } from "../codegen/runtime_calls.ts";
import { sharedPiecesOf } from "../codegen/shared_data.ts";
import { stepsOf } from "../codegen/steps.ts";
import { warningsBy } from "../advice/warnings.ts";
import { disarm } from "./check.ts";
import { PERL_NAMES, perlTagKind } from "./grammar.ts";
import { tokenize } from "./tokenizer.ts";
import { SECTIONS } from "./runtime.gen.ts";

const isAscii = (text: string): boolean => !/[\x80-\uffff]/.test(text);
const quoted = (text: string): string => byteString(text, /[$@]/g);
/** Among the tags, the template may have said `use utf8`. */
const string = (text: string): string => isAscii(text) ? quoted(text) : `do { no utf8; ${quoted(text)} }`;

/** As in `Infinity` and `NaN`. */
const NOT_FINITE = /[IN]/;
/** Perl keeps 18 digits of an integer, and 15 of any other number. */
const SHORT_INTEGER = /^-?\d{1,18}$/;

function number(text: string): string {
  if (NOT_FINITE.test(text)) return `(0 + "${text}")`;
  const fits = text.length <= 15 || SHORT_INTEGER.test(text);
  return fits ? text : `TplRuntime::long_number("${text}")`;
}

/** Perl takes quadratic time over one long line of strings. */
const NOTATION: Notation = { null: "undef", true: "1", false: "0", string: quoted, number, pair: "=>", comma: ",\n" };

function continues(code: string): boolean {
  return /^\s*(?:else|elsif|continue|catch|finally)\b/.test(skeletonOf(tokenize(code)));
}

export const perl: Language = {
  extension: "pl",
  warnings: warningsBy(PERL_NAMES),
  tokenize,
  sampleValue: "uc $name",
  tagKind: perlTagKind,
  disarm,
  counter: (_prefix, name) => ({
    set: (number) => `$TplRuntime::${name} = ${number};`,
    when: (number) => `if ($TplRuntime::${name} == ${number}) {`,
    orWhen: (number) => `} elsif ($TplRuntime::${name} == ${number}) {`,
    end: "}",
  }),
  start,
  worker,
  flagsVariable: "PERL5OPT",
};

/** Nothing may follow the last line, since Perl goes on there with a page's program. */
async function worker(shared: Variables): Promise<WorkerProgram> {
  const own = wholeCodeOf((await import("./worker.gen.ts")).SECTIONS);
  const lines = [wholeCodeOf(SECTIONS), own, "BEGIN { TplWorker::work() }"];
  return { extension: "pl", code: `${lines.join("\n")}\n`, data: sharedPiecesOf(shared, NOTATION) };
}

/** Starts the run-time code, and sets the variables. */
function writeStart(context: ProgramContext): void {
  const { out, template, variables } = context;
  const { code, setup } = runtimeOf(SECTIONS, context);
  out.raw(`${code}\nTplRuntime::start(${literal(setup, NOTATION)});`);
  for (const [name, data] of variables) {
    if (!isIdentifier(name) || PERL_NAMES.kept.has(name)) continue;
    const value = isPreloaded(context, name, data) ? `$TplWorker::shared->{"${name}"}` : literal(data, NOTATION);
    out.raw(`our $${name} = ${value};`);
    // A list or a map is both a reference, `$x`, and a variable of its own kind, `@x` or `%x`.
    if (Array.isArray(data)) out.raw(`our @${name}; *${name} = $${name};`);
    if (data instanceof Map) out.raw(`our %${name}; *${name} = $${name};`);
  }
  if (template.strict) out.raw('use strict; use warnings FATAL => "uninitialized";');
}

function start(context: ProgramContext): Generator {
  const { out, template } = context;
  writeStart(context);

  // A tag need not end in a semicolon, so each statement starts with one.
  let afterCode = false;
  /** The end of a value's call, which is left open so that it can write the text after it too. */
  let openValue: string | undefined;
  function endValue(text = ""): void {
    if (openValue !== undefined) out.raw(`${openValue}, ${quoted(text)});`);
    openValue = undefined;
  }
  function call(text: string, place: Place): void {
    endValue();
    out.statement(`;TplRuntime::${text}`, place);
    afterCode = false;
  }
  return {
    allowsText: (next) => next?.kind !== "code" || !continues(next.code),
    text(text, place): void {
      if (openValue !== undefined && isAscii(text)) endValue(text);
      else call(`${isAscii(text) ? "ascii" : "bytes"}(${string(text)});`, place);
    },
    copy: (file, place) => call(`copy("${file}");`, place),
    block: (node, how) => call(`block(${blockArguments(node, how, { ...NOTATION, string, comma: "," })});`, node),
    code(node): void {
      endValue();
      if (afterCode && !continues(node.code)) out.raw(";");
      out.code(node.code, node, node.codeLine);
      afterCode = !/[,(]\s*$/.test(skeletonOf(tokenize(node.code)));
    },
    value(node): void {
      const steps = stepsOf(node, template);
      const isPlain = steps.length === 1 && steps[0].name === "string";
      const [open, close] = around(isPlain ? [] : steps, "TplRuntime::", string);
      call(`value(${open}scalar do {;`, node);
      // An array or a hash would give its size.
      const isWhole = steps[0].name !== "string" &&
        /^\s*[@%](?:\$?\w+|\{[^]*\})\s*$/.test(skeletonOf(tokenize(node.code)));
      out.code(isWhole ? `\\${node.code}` : node.code, node);
      openValue = `}${close}, ${string(isPlain ? steps[0].args[0] : "")}`;
    },
    finish(): void {
      endValue();
      out.raw(";");
    },
  };
}
