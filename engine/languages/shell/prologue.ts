/** What a shell program needs before the template's first piece. Only what the template uses is written. */

import { isIdentifier } from "../../data/value.ts";
import { blocksOf } from "../../load/template.ts";
import { quoteWord } from "../../syntax/words.ts";
import { codeOf } from "../common.ts";
import { escapingOf } from "../escapes.ts";
import type { ProgramContext } from "../language.ts";
import { usesOf } from "../steps.ts";
import type { ShellData } from "./data.ts";
import { escapeFunction, hasWide } from "./escaping.ts";
import { printCommand } from "./printing.ts";
import { SECTIONS } from "./runtime.gen.ts";
import { analyse, mayBeBash } from "./values.ts";

/** The pages of a folder mostly need the same one. */
const escapers = new Map<string, string>();

export function writePrologue(context: ProgramContext, data: ShellData): void {
  const { out, template, flavour, prefix, exports, defaults } = context;
  const own = (code: string): void => out.raw(code.replaceAll("_tpl_", prefix));
  const { steps, escapes } = usesOf(template);

  out.raw(codeOf(SECTIONS, sectionsOf(context, data, steps, [...escapes]), prefix));
  if (escapes.size > 0 || steps.has("indent") || template.isRegion) {
    own(`_tpl_put() { ${printCommand(flavour, [{ word: '"$1"' }])}; }`);
  }
  for (const name of escapes) {
    const key = `${name} ${flavour}`;
    own(escapers.get(key) ?? escapers.set(key, escapeFunction(name, flavour)).get(key)!);
  }
  if (template.syntax === "esh") {
    const escape = [...escapes].map((name) => `_tpl_escape_${name}; `).join("");
    own(`_tpl_print() { _tpl_v="$*"; ${escape}${printCommand(flavour, [{ word: '"$_tpl_v"' }])} || _tpl_lost "$?"; }`);
  }
  for (const [name, value] of exports) if (isIdentifier(name)) out.raw(`export ${name}=${quoteWord(value)}`);
  for (const [name, value] of defaults) out.raw(`[ -n "\${${name}+.}" ] || export ${name}=${quoteWord(value)}`);
  data.write();
  if (template.strict || template.syntax === "esh") {
    out.raw(`set -eu; ${flavour === "zsh" ? "" : "command "}set -o pipefail 2>/dev/null || :`);
  }
  if (template.strict && mayBeBash(flavour)) {
    out.raw('[ -z "${BASH_VERSION-}" ] || shopt -s inherit_errexit 2>/dev/null || :');
  }
}

function sectionsOf(
  { template, flavour }: ProgramContext,
  data: ShellData,
  steps: Set<string>,
  escapes: string[],
): Record<string, boolean> {
  const { strict, active, syntax } = template;
  const blocks = blocksOf(template);
  const bash3 = mayBeBash(flavour) && (strict || active.some(({ kind }) => kind === "code"));
  const padding = flavour === "dash" && blocks.some((node) => !node.command);
  const documents = steps.has("tojson") || steps.has("toyaml");
  const evaluated = mayBeBash(flavour) && syntax !== "esh" &&
    active.some((node) => node.kind === "value" && analyse(node).mayFail);
  return {
    always: true,
    region: template.isRegion,
    stop: evaluated || data.loops.length > 0 || documents || steps.has("choose"),
    evaluated,
    exit: strict || bash3,
    bash3,
    strict,
    errexit: strict || blocks.length > 0,
    blocks: blocks.length > 0,
    newline: template.isRegion || padding || steps.has("indent"),
    padding,
    arguments: blocks.some((node) => node.command),
    join: active.some(({ kind, code }) => kind === "value" && code.includes("@")),
    bytes: escapes.length > 0 || steps.has("indent"),
    escape: escapes.length > 0,
    swap: escapes.some(hasWide),
    percent: escapes.some((name) => escapingOf(name).bytes),
    indent: steps.has("indent"),
    choose: steps.has("choose"),
    data: documents,
    each: data.loops.length > 0,
  };
}
