/** An escape's table as a shell function for the value in `_tpl_v`. It starts no process for one of ordinary length. */

import { quoteWord } from "../../syntax/words.ts";
import { encode } from "../../system/text.ts";
import { escapingOf } from "../escapes.ts";
import { printCommand } from "./printing.ts";

/** Above this length, od and awk are faster than the shell. */
const LONG = 4096;
/** What a URL holds as it is. */
const UNRESERVED = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.~-";

/** Defines `_tpl_escape_NAME`. */
export function escapeFunction(name: string, flavour: string): string {
  const { table, bytes, quote } = escapingOf(name);
  const ascii = [...table].filter(([char]) => char > "\0" && char < "\x80");
  // The characters are listed, because what a range holds depends on the locale. They are in a variable, because ksh
  // takes quotes within brackets for a backslash.
  const special = bytes ? `[!${UNRESERVED}]` : `[$_tpl_special_${name}]`;
  const listed = ascii.map(([char]) => char === "\\" ? "\\\\" : char).join("");
  const arms = ascii.map(([char, replacement]) => `${quoteWord(char)}*) _tpl_v=$_tpl_v${quoteWord(replacement)};;`);
  if (bytes) {
    const high = printCommand(flavour, [[...table.keys()].filter((char) => char >= "\x80").join("")]);
    arms.push(`?*) [ -n "\${_tpl_high-}" ] || _tpl_high=$(${high}); _tpl_percent;;`);
  }
  const forAwk = [...ascii.flatMap(([char, text]) => [char.charCodeAt(0), text]), ...bytes ? ["%%%02X"] : []];
  // yash has characters only, and no way to see their bytes.
  const replace = `_tpl_replace _tpl_step_${name} ${bytes && flavour === "yash" ? 0 : LONG} ${
    quoteWord(forAwk.join(" "))
  }`;
  const wide = wideFunction(name, flavour);
  const steps = [`case $_tpl_v in *${special}*) ${replace}; esac`];
  if (wide) steps.push(`_tpl_wide_${name}`);
  if (quote) steps.push(`_tpl_v=\\${quote}$_tpl_v\\${quote}`);
  return [
    ...bytes ? [] : [`_tpl_special_${name}=${quoteWord(listed)}`],
    `_tpl_step_${name}() {`,
    `_tpl_h=\${_tpl_r%%${special}*}; _tpl_v=$_tpl_v$_tpl_h _tpl_r=\${_tpl_r#"$_tpl_h"}`,
    `case $_tpl_r in ${arms.join(" ")} esac; }`,
    ...wide ? [wide] : [],
    `_tpl_escape_${name}() { ${steps.join("; ")}; }`,
  ].join("\n");
}

/** Whether the table has characters of several bytes. */
export function hasWide(name: string): boolean {
  const { table, bytes } = escapingOf(name);
  return !bytes && table.keys().some((char) => char >= "\x80");
}

/** Those are rare, and are replaced one after another. */
function wideFunction(name: string, flavour: string): string | undefined {
  if (!hasWide(name)) return undefined;
  const wide = [...escapingOf(name).table].filter(([char]) => char >= "\x80");
  const swaps = wide.map(([char, replacement]) => `_tpl_swap ${char} ${quoteWord(replacement)}`);
  const code = `_tpl_wide_${name}() { case $_tpl_v in ${wide.map(([char]) => `*'${char}'*`).join("|")}) ${
    swaps.join("; ").replace(/[\x80-\uffff]/g, "'$&'")
  }; esac; }`;
  if (flavour !== "yash") return code;
  // yash cannot read these in an ASCII locale, where no value can hold them either.
  const asBytes = code.replace(
    /[\x80-\uffff]/g,
    (char) => String.fromCharCode(...encode(char).values().map((b) => 0xdc00 + b)),
  );
  return `_tpl_wide_${name}() { :; }\n{ _tpl_v=$(${printCommand(flavour, [asBytes])}); } 2>/dev/null\n` +
    'case $_tpl_v in *"}") eval "$_tpl_v"; esac';
}
