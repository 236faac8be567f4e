/** What a shell program that stands alone does in place of tpl. */

import { quoteWord } from "../../../syntax/words.ts";
import { codeOf, DATA_FILE } from "../../common.ts";
import type { ProgramContext } from "../../language.ts";
import { printCommand } from "./printing.ts";
import { SECTIONS } from "../runtime.gen.ts";
import { runsCommands } from "../scan/template.ts";

/** The letters of a shell's flags that `set` takes too. */
const SETTABLE = /[abCefhmnuvxBEHPT]/g;
/** `-eu` or `+x`. */
const FLAGS = /^([-+])([A-Za-z]+)$/;

/**
 * Writes the start of the program, and gives a function that writes its end. One that has files, or that is strict and
 * can have subshells, runs its body in a child, so that it can still act however that ends.
 */
export function openStandalone(context: ProgramContext): () => void {
  const { out, template, flavour, prefix, files } = context;
  const own = (code: string): void => out.raw(code.replaceAll("_tpl_", prefix));
  const relay = template.strict && runsCommands(template);
  const supervise = relay || files.size > 0;

  if (files.size === 0) own("_tpl_dir=");
  if (supervise) out.raw(codeOf(SECTIONS, { unpack: files.size > 0, supervise, relay }, prefix));
  for (const [name, text] of files) out.raw(`{ ${printCommand(flavour, [text])}; } >"$${prefix}dir/${name}" || exit`);
  if (files.size > 0) own(`export TPL_DATA="$_tpl_dir/${DATA_FILE}"`);
  if (template.syntax === "esh" || template.syntax === "shellcat") {
    // `$ESH` and `$SHELLCAT` must read their own syntax, even where they name tpl.
    const name = template.syntax.toUpperCase();
    own(`_tpl_tool() { "$TPL" --syntax ${template.syntax} "$@"; }`);
    own(`[ "\${${name}-}" != "\${TPL-}" ] || ${name}=_tpl_tool`);
  }
  if (supervise) {
    own("_tpl_program='");
    out.quote = (text) => quoteWord(text).slice(1, -1);
  }
  for (const command of commandsFor(template.interpreter.slice(1))) out.raw(command);

  return () => {
    if (!supervise) return;
    out.quote = undefined;
    const start = relay ? '{ _tpl_start "$@" | _tpl_relay & } 8>&1' : '{ (eval "$_tpl_program") <&9 9<&- & }';
    own(`'\n${start} 9<&0\n_tpl_await "$!"`);
  };
}

/** What the flags of the template's shell do, so that they hold however the program is started. */
function commandsFor(flags: string[]): string[] {
  const commands: string[] = [];
  for (let at = 0; at < flags.length; at++) {
    const [, sign, letters] = FLAGS.exec(flags[at]) ?? [];
    if (flags[at] === "--posix") commands.push("set -o posix");
    if (!sign) continue;
    const settable = letters.match(SETTABLE)?.join("");
    if (settable) commands.push(`set ${sign}${settable}`);
    // Each `o` and `O` takes the next word as the name of an option.
    const shopt = sign === "-" ? "shopt -s" : "shopt -u";
    for (const letter of letters.match(/o/gi) ?? []) {
      const name = quoteWord(flags[++at] ?? "");
      commands.push(letter === "o" ? `set ${sign}o ${name}` : `${shopt} ${name}`);
    }
  }
  return commands;
}
