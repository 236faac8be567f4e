/** What a shell program needs before the template's first piece. Only what the template uses is written. */

import { isIdentifier } from "../../../data/value.ts";
import { blocksOf } from "../../../load/template.ts";
import { quoteWord } from "../../../syntax/words.ts";
import { remembered, WeakCache } from "../../../system/cache.ts";
import { codeOf } from "../../common.ts";
import { escapingOf } from "../../codegen/escapes.ts";
import type { ProgramContext } from "../../language.ts";
import { sectionsForSteps, usesOf } from "../../codegen/steps.ts";
import type { DataWriter } from "../data/data_writer.ts";
import { escapeFunction, hasWide } from "./escaping.ts";
import { needsPipeWatch } from "../failures/tag_status.ts";
import { printCommand } from "./printing.ts";
import { SECTIONS } from "../runtime.gen.ts";
import { hasSubstitution, parametersOf } from "../scan/script.ts";
import { runsCommands, scriptOf } from "../scan/template.ts";
import { analyse, mayBeBash } from "./values.ts";

/** The pages of a folder mostly need the same sections and escapes. */
const assembled = new Map<string, string>();
/** The records of `--each` mostly need the same run-time code. */
const runtimes = new WeakCache<string>();

/** What a template's data adds to its run-time code. */
interface DataNeeds {
  hasLoops: boolean;
  writesScalars: boolean;
  mayAsk: boolean;
}

export function writePrologue(context: ProgramContext, data: DataWriter | undefined): void {
  const { out, template, flavour, prefix, variables, exports, defaults } = context;
  const hasLoops = data !== undefined && data.outline.loops.length > 0;
  const writesScalars = data?.writesScalars() ?? false;
  // Without data, two unused functions cost less than a scan of the code would.
  const mayAsk = variables.size > 0 ? data!.outline.mayAsk : template.syntax === "tpl" && runsCommands(template);
  const id = `${prefix} ${flavour} ${writesScalars} ${mayAsk}`;
  out.raw(runtimes.get(template, id, () => runtimeOf(context, { hasLoops, writesScalars, mayAsk })));
  for (const [name, value] of exports) {
    if (isIdentifier(name)) out.raw(`export ${name}=${quoteWord(value)}`);
  }
  for (const [name, value] of defaults) out.raw(`[ -n "\${${name}+.}" ] || export ${name}=${quoteWord(value)}`);
  data?.write();
  if (template.strict || template.syntax === "esh") {
    out.raw(`set -eu; ${flavour === "zsh" ? "" : "command "}set -o pipefail 2>/dev/null || :`);
  }
  if (template.strict && mayBeBash(flavour)) {
    out.raw('[ -z "${BASH_VERSION-}" ] || shopt -s inherit_errexit 2>/dev/null || :');
  }
}

/** The sections of runtime.sh that the template needs, and the functions that depend on its shell. */
function runtimeOf(context: ProgramContext, needs: DataNeeds): string {
  const { template, flavour, prefix } = context;
  const { steps, escapes } = usesOf(template);
  if (needs.writesScalars) escapes.add("quote");
  const sections = sectionsOf(context, needs, steps, [...escapes]);
  const wanted = Object.keys(sections).filter((name) => sections[name]);
  const id = `${prefix} ${flavour} ${template.syntax} ${wanted} ${[...escapes]}`;
  return remembered(assembled, id, () => assemble(context, sections, escapes));
}

function assemble(context: ProgramContext, sections: Record<string, boolean>, escapes: Set<string>): string {
  const { template, flavour, prefix } = context;
  const functions = [...escapes].map((name) => escapeFunction(name, flavour));
  const needsPut = SECTIONS.some(([name, code]) => sections[name] && code.includes("_tpl_put"));
  if (needsPut) functions.push(`_tpl_put() { ${printCommand(flavour, [{ word: '"$1"' }])}; }`);
  if (template.syntax === "esh") {
    const escape = [...escapes].map((name) => `_tpl_escape_${name}; `).join("");
    const print = printCommand(flavour, [{ word: '"$_tpl_v"' }]);
    functions.push(`_tpl_print() { _tpl_v="$*"; ${escape}${print} || _tpl_lost "$?"; }`);
  }
  return [codeOf(SECTIONS, sections, prefix), ...functions.map((code) => code.replaceAll("_tpl_", prefix))].join("\n");
}

function sectionsOf(
  { template, flavour }: ProgramContext,
  { hasLoops, writesScalars, mayAsk }: DataNeeds,
  steps: Set<string>,
  escapes: string[],
): Record<string, boolean> {
  const { strict, active, syntax, watchesStatus } = template;
  const values = active.filter(({ kind }) => kind === "value").map((node) => scriptOf(node, template));
  const blocks = blocksOf(template);
  const bash3 = mayBeBash(flavour) && (strict || active.some(({ kind }) => kind === "code"));
  const padding = flavour === "dash" && blocks.some((node) => !node.command);
  const documents = steps.has("tojson") || steps.has("toyaml");
  const evaluated = mayBeBash(flavour) && syntax !== "esh" &&
    active.some((node) => node.kind === "value" && analyse(node, template).mayFail);
  return {
    ...sectionsForSteps(steps),
    always: true,
    status: watchesStatus !== undefined,
    stop: evaluated || hasLoops || documents || steps.has("choose"),
    evaluated,
    exit: strict || bash3,
    bash3,
    strict,
    piped: needsPipeWatch(template, flavour),
    substituted: strict && values.some(hasSubstitution),
    errexit: strict || blocks.length > 0,
    blocks: blocks.length > 0,
    newline: watchesStatus !== undefined || mayAsk || padding || steps.has("indent"),
    padding,
    arguments: blocks.some((node) => node.command),
    join: values.some(({ commands }) => parametersOf(commands).some(({ text }) => text.includes("@"))),
    bytes: escapes.length > 0 || steps.has("indent"),
    escape: escapes.length > 0,
    swap: escapes.some(hasWide),
    percent: escapes.some((name) => escapingOf(name).bytes),
    data: documents,
    scalar: writesScalars,
    ask: mayAsk,
    each: hasLoops,
  };
}
