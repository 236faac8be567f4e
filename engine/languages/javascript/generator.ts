/** Tags in JavaScript, under node or deno. */

import { literal } from "../../data/value.ts";
import { basename, dirname } from "../../system/paths.ts";
import { significant, type Token, withEdits } from "../../syntax/tokens.ts";
import { errorAt } from "../../syntax/source.ts";
import type { Generator, Language, Loader, ProgramContext } from "../language.ts";
import { around, blockArguments, runtimeOf, unicodeCode, unicodeString } from "../codegen/runtime_calls.ts";
import { stepsOf } from "../codegen/steps.ts";
import { warningsBy } from "../advice/warnings.ts";
import { codeOf } from "../common.ts";
import { SECTIONS as FORMAT } from "./format.gen.ts";
import { SECTIONS as LOADER } from "./loader.gen.ts";
import { JAVASCRIPT_NAMES, javascriptTagKind } from "./grammar.ts";
import { openerOf, startsImport, tokenize } from "./tokenizer.ts";
import { SECTIONS } from "./runtime.gen.ts";
import { JAVASCRIPT_NOTATION as NOTATION, openScopes } from "./variables.ts";

const CONTINUING = ["else", "catch", "finally"];
/**
 * In a package whose type is `module`, or under Deno, a program that stands alone is a module. That is strict, and has
 * no `require`. So its function is compiled again, as a script.
 */
const AS_SCRIPT = `(async (main) => {
if (typeof require === "function") return main();
const __filename = (await import("node:fs")).realpathSync(process.argv[1]);
const require_ = (await import("node:module")).createRequire(__filename);
Object.assign(globalThis, { require: require_, __filename, __dirname: require_("node:path").dirname(__filename) });
return (0, eval)(String(main))();
})(`;
const LOAD = '(name) => typeof require === "function" ? require(name) : import(name).then((all) => all.default)';

export const javascript: Language = {
  extension: "cjs",
  warnings: warningsBy(JAVASCRIPT_NAMES),
  tokenize,
  sampleValue: "name.toUpperCase()",
  tagKind: javascriptTagKind,
  counter: (prefix, name) => ({
    set: (number) => `${prefix}.${name} = ${number};`,
    when: (number) => `if (${prefix}.${name} === ${number}) {`,
    orWhen: (number) => `} else if (${prefix}.${name} === ${number}) {`,
    end: "}",
  }),
  start,
  loader,
};

/** A program for node or Deno. */
function start(context: ProgramContext): Generator {
  const { out, prefix, sharedFile, folder } = context;
  const { code, setup, wanted } = runtimeOf(SECTIONS, context, { lazily: sharedFile !== undefined });
  const args = [literal(setup, NOTATION), "process", LOAD, codeOf(FORMAT, wanted, prefix)];
  out.raw(`${folder ? "" : AS_SCRIPT}(async () => {\nconst ${prefix} = await (${code})(${args.join(", ")});`);
  openScopes(context);
  const end = `})().then(${prefix}.finish, ${prefix}.crash); } })${folder ? "()" : ")"};`;
  return { ...statementWriter(context), finish: () => out.raw(end) };
}

/** Writes the statements of the template, which are the same for every host. */
export function statementWriter({ out, template, prefix }: ProgramContext): Generator {
  let previous: Token[] = [];
  return {
    allowsText: (next) =>
      !opensSwitch(previous) && !(next?.kind === "code" && CONTINUING.includes(tokensOf(next.code)[0]?.text)),
    text: (text, place) => out.statement(`${prefix}.text(${unicodeString(text)});`, place),
    copy: (file, place) => out.statement(`${prefix}.copy("${file}");`, place),
    block: (node, call) => out.statement(`${prefix}.block(${blockArguments(node, call, NOTATION)});`, node),
    code(node): void {
      const tokens = tokensOf(node.code);
      if (tokens.some((_, index) => startsImport(tokens, index))) {
        throw errorAt(node, "an import statement cannot stand in a tag", {
          hint: 'write: const name = await import("…"); or use -s typescript',
        });
      }
      // Without a semicolon, such a tag would go on with the expression that ends the tag before it.
      const last = previous.at(-1);
      const followsOperand = last !== undefined && (last.kind !== "operator" || ")]}".includes(last.text));
      if (followsOperand && "([`".includes(tokens[0]?.text[0])) out.raw(";");
      out.code(unicodeCode(node.code), node, node.codeLine);
      previous = tokens;
    },
    value(node): void {
      const [open, close] = around(stepsOf(node, template), `${prefix}.`, unicodeString);
      out.statement(`${prefix}.text(${open}(`, node);
      const semicolon = tokensOf(node.code).slice(-1).filter(({ text }) => text === ";");
      out.code(unicodeCode(withEdits(node.code, semicolon.map((token) => ({ ...token, text: "" })))), node);
      out.raw(`)${close});`);
    },
    finish: () => {},
  };
}

function tokensOf(code: string): Token[] {
  return significant(tokenize(code));
}

function opensSwitch(tokens: Token[]): boolean {
  if (tokens.at(-1)?.text !== "{" || tokens.at(-2)?.text !== ")") return false;
  return tokens[openerOf(tokens, tokens.length - 2) - 1]?.text === "switch";
}

function loader(program: string, folder: string, check: boolean): Loader {
  const alias = `${folder}/${basename(dirname(program))}.cjs`;
  return { code: `(${LOADER[0][1]})(...${JSON.stringify([program, alias, check])}, process, require);\n`, alias };
}
