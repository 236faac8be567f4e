/** A template as the body of a function for tpl's own runtime. The statements are those that node gets. */

import { plainOf } from "../../data/plain.ts";
import { isIdentifier } from "../../data/value.ts";
import { generate } from "../../languages/codegen/generate.ts";
import { runtimeOf } from "../../languages/codegen/runtime_calls.ts";
import { javascript, statementWriter } from "../../languages/javascript/generator.ts";
import { importMetaEdits, importsIn } from "../../languages/javascript/imports.ts";
import { JAVASCRIPT_NAMES } from "../../languages/javascript/grammar.ts";
import { tokenize } from "../../languages/javascript/tokenizer.ts";
import { mayHaveTypeArguments, strippedBody, type SyntaxFault } from "../../languages/javascript/types.ts";
import type { Generator, Plan, ProgramContext } from "../../languages/language.ts";
import type { Template } from "../../load/template.ts";
import type { Code } from "../../syntax/nodes.ts";
import { errorAt } from "../../syntax/source.ts";
import { allTokens, type Edit, significant, withEdits } from "../../syntax/tokens.ts";
import { remembered } from "../../system/cache.ts";
import { TemplateError, usageError } from "../../system/error.ts";
import { countBreaks, decode } from "../../system/text.ts";
import type { Choice } from "../choose.ts";
import type { Subject } from "../job.ts";
import { REWRITTEN, rewritten } from "./rewrites.ts";
import type { Unit, UnitImport } from "./unit.ts";

const units = new WeakMap<Template, Promise<Unit>>();
let count = 0;

/** Each template is compiled once, however many pages it gives. */
export function unitOf(subject: Subject & Pick<Unit, "allowRun">, choice: Choice): Promise<Unit> {
  return remembered(units, subject.template, () => compile(subject, choice));
}

async function compile({ template, cwd, allowRun }: Subject & Pick<Unit, "allowRun">, choice: Choice): Promise<Unit> {
  if (template.interpreter.length > 1) {
    throw usageError(`typescript takes no flags; not '${template.interpreter[1]}'`, "for Deno's flags, use -s deno");
  }
  const tags = template.active.filter(({ kind }) => kind !== "block");
  const { body, lines, prefix, setup, imports } = generated(choice);
  const stripped = await strippedBody(body, tags.some(({ code }) => mayHaveTypeArguments(code)));
  if ("fault" in stripped) throw await syntaxError(stripped.fault, lines, choice.plan);

  // A word that stood only in a type is gone now.
  const sources = stripped.code === body
    ? tags.map((tag) => tag.kind === "code" ? withoutImports(tag) : tag.code)
    : [stripped.code];
  const words = new Set(sources.flatMap((code) => allTokens(tokenize(code)).map(({ text }) => text)));
  const isRewritten = REWRITTEN.some((word) => words.has(word));
  const { escape, strict, syntax, rules: { trim, dialect }, includeDirs } = template;
  return {
    id: ++count,
    file: template.source.name,
    path: template.path ?? template.source.name,
    cwd,
    prefix,
    code: isRewritten ? rewritten(stripped.code, prefix) : stripped.code,
    lines,
    words: [...words].filter((word) => isIdentifier(word) && !JAVASCRIPT_NAMES.kept.has(word)),
    keywords: [...words].filter((word) => JAVASCRIPT_NAMES.kept.has(word) || word === "async" || word === ".then"),
    imports: usedImports(imports, words),
    setup,
    blocks: Object.fromEntries(Array.from(choice.plan.calls, ([{ code, source, line }, { file, command }]) => {
      return [file, { code, file: source.name, line, start: choice.programs.get(command!.words[0])!.start }];
    })),
    settings: {
      escape,
      strict,
      trim,
      syntax,
      includeDirs,
      tags: syntax === "tpl" ? `${dialect.tags!.open.text} ${dialect.tags!.close.text}` : undefined,
    },
    allowRun,
  };
}

type Generated = Pick<Unit, "lines" | "prefix" | "setup" | "imports"> & { body: string };

function generated({ plan }: Choice): Generated {
  const imports: UnitImport[] = [];
  let context!: ProgramContext;
  function start(given: ProgramContext): Generator {
    const writer = statementWriter(context = given);
    function code(node: Code): void {
      imports.push(...importsOf(node, imports));
      writer.code({ ...node, code: withoutImports(node) });
    }
    return { ...writer, code };
  }

  let body = "";
  const bundle = { files: new Map(), exports: new Map(), defaults: new Map() };
  const map = generate(
    { ...plan, language: { ...javascript, start } },
    undefined,
    bundle,
    (bytes) => body += decode(bytes),
  );
  const lines = Array.from({ length: countBreaks(body) + 1 }, (_, index): [string, number] => {
    const { file = plan.template.source.name, line = 1 } = map.locate(index + 1) ?? {};
    return [file, line];
  });
  const setup = plainOf(runtimeOf([], context).setup) as unknown as Unit["setup"];
  const { prefix } = context;
  return { body: body.includes("import") ? withMeta(body, prefix) : body, lines, prefix, setup, imports };
}

/** Outside a module, `import.meta` is a syntax error. */
function withMeta(body: string, prefix: string): string {
  const tokens = significant(allTokens(tokenize(body)));
  return withEdits(body, importMetaEdits(tokens, (at) => `${prefix}.meta(${countBreaks(body, at) + 1})`));
}

function withoutImports({ code }: Code): string {
  const statements = importsIn(code).filter(({ start }) => code.startsWith("import", start));
  const blanked = ({ start, end }: { start: number; end: number }): Edit => {
    return { start, end, text: `;${"\n".repeat(countBreaks(code.slice(start, end)))}` };
  };
  return withEdits(code, statements.map(blanked));
}

/** As in a module, the imports of all tags are done first, and their names hold in the whole template. */
function importsOf(node: Code, earlier: UnitImport[]): UnitImport[] {
  const file = node.source.name;
  return importsIn(node.code).map(({ specifier, bindings, start }) => {
    const address = /^\.\.?\//.test(specifier)
      ? new URL(specifier, `file:///${"_/".repeat(64)}${file}`).href
      : specifier;
    for (const [imported, local] of bindings ?? []) {
      const rival = earlier.find((other) =>
        other.bindings?.some((binding) =>
          binding[1] === local && (binding[0] !== imported || other.address !== address)
        )
      );
      if (!rival) continue;
      const hint = "an include shares its names with the template, so import one of the two under another name";
      throw errorAt(node, `${local} has been imported from elsewhere, at ${rival.file}:${rival.line}`, { hint });
    }
    return { specifier, address, bindings, file, line: node.codeLine + countBreaks(node.code, start) };
  });
}

/** A name that is never used as a value may be a type, which no module has at run time. */
function usedImports(imports: UnitImport[], words: Set<string>): UnitImport[] {
  const used = imports.map((one) => ({ ...one, bindings: one.bindings?.filter(([, local]) => words.has(local)) }));
  return used.filter(({ bindings }) => bindings?.length !== 0);
}

async function syntaxError(fault: SyntaxFault, lines: Unit["lines"], plan: Plan): Promise<TemplateError> {
  const [file, line] = lines[Math.min(fault.line, lines.length) - 1];
  const reason = `SyntaxError: ${fault.message}`;
  const { adviceOn } = await import("../../languages/advice/hints.ts");
  const advice = await adviceOn(plan, `${file}:${line}: ${reason}`, true);
  return new TemplateError(advice ? `${reason}\n${advice}` : reason, { file, line });
}
