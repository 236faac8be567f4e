/** The shell function that escapes the value in `_tpl_v`. It starts no process for a value of ordinary length. */

import { quoteWord } from "../../syntax/words.ts";
import type { Escaping } from "../escapes.ts";
import { printCommand } from "./printing.ts";

/** The loop copies the rest of the value at each step. Above this length, od and awk are faster. */
const LONG = 4096;
/** What a URL holds as it is. */
const UNRESERVED = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.~-";

export function escapeFunction(escaping: Escaping, flavour: string): string {
  const ascii = [...escaping.table].filter(([char]) => char > "\0" && char < "\x80");
  // The characters are listed, because what a range holds depends on the locale. They are in a variable, because ksh
  // takes quotes within brackets for a backslash.
  const special = escaping.bytes ? `[!${UNRESERVED}]` : "[$_tpl_special]";
  const listed = escaping.bytes ? "" : ascii.map(([char]) => char === "\\" ? "\\\\" : char).join("");
  const arms = ascii.map(([char, replacement]) => `${quoteWord(char)}*) _tpl_v=$_tpl_v${quoteWord(replacement)};;`);
  // yash has characters only, and no way to see their bytes.
  const long = escaping.bytes && flavour === "yash" ? 0 : LONG;
  return `
_tpl_special=${quoteWord(listed)}
_tpl_escape() {
  case $_tpl_v in *${special}*) _tpl_replace; esac
}
_tpl_replace() {
  if [ "\${#_tpl_v}" -gt ${long} ]; then
    _tpl_v=$(${printCommand(flavour, [{ word: '"$_tpl_v"' }])} | command -p od -An -v -tu1 |
      LC_ALL=C command -p awk ${quoteWord(awkProgram(escaping))}) || exit
    _tpl_v=\${_tpl_v%.}
    return
  fi
  _tpl_r=$_tpl_v _tpl_v= _tpl_l=\${LC_ALL+.}\${LC_ALL-}
  LC_ALL=C
  while :; do
    _tpl_h=\${_tpl_r%%${special}*}
    _tpl_v=$_tpl_v$_tpl_h _tpl_r=\${_tpl_r#"$_tpl_h"}
    case $_tpl_r in '') break;; ${arms.join(" ")}${escaping.bytes ? " *) _tpl_percent;;" : ""} esac
    _tpl_r=\${_tpl_r#?}
  done
  if [ -n "$_tpl_l" ]; then LC_ALL=\${_tpl_l#.}; else unset LC_ALL; fi
}${escaping.bytes ? percentFunction(flavour) : ""}`;
}

/** Finds a high byte's number by its place among them all. Listing them takes one subshell, once. */
function percentFunction(flavour: string): string {
  const high = Array.from({ length: 128 }, (_, i) => String.fromCharCode(0xdc80 + i)).join("");
  const digits = [..."0123456789ABCDEF"].join(" ");
  return `
_tpl_high=
_tpl_percent() {
  [ -n "$_tpl_high" ] || _tpl_high=$(${printCommand(flavour, [high])})
  _tpl_h=\${_tpl_r%"\${_tpl_r#?}"}
  _tpl_h=\${_tpl_high%%"$_tpl_h"*}
  set -- ${digits}
  eval "_tpl_v=\\$_tpl_v%\\\${$((\${#_tpl_h} / 16 + 9))}\\\${$((\${#_tpl_h} % 16 + 1))}"
}`;
}

/** Reads bytes as numbers. The dot at the end keeps `$( )` from dropping line breaks. */
function awkProgram({ table, bytes }: Escaping): string {
  const entries = [...table].filter(([char]) => char < "\x80")
    .map(([char, replacement]) => `m[${char.charCodeAt(0)}] = ${JSON.stringify(replacement)}`);
  return `BEGIN { for (i = 1; i < 256; i++) m[i] = sprintf(${bytes ? 'i > 127 ? "%%%02X" : ' : ""}"%c", i); ` +
    `${entries.join("; ")} } { for (i = 1; i <= NF; i++) printf "%s", m[$i] } END { printf "." }`;
}
