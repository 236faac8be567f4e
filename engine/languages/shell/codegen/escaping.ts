/** An escape's table as a shell function for the value in `_tpl_v`. It starts no process for one of ordinary length. */

import { quoteWord } from "../../../syntax/words.ts";
import { encode } from "../../../system/text.ts";
import { escapingOf } from "../../codegen/escapes.ts";
import { printCommand } from "./printing.ts";

/** Above this length, od and awk are faster than the shell. */
const LONG = 4096;
/** What a URL holds as it is. */
const UNRESERVED = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.~-";
/** Any character of several bytes. */
const WIDE = /[\x80-\uffff]/g;
/** A string holds a raw byte as the lone surrogate that is this much above it. */
const RAW_BYTE_BASE = 0xdc00;

type Replacement = [char: string, text: string];

/** Defines `_tpl_escape_NAME`, and the functions that it calls. */
export function escapeFunction(name: string, flavour: string): string {
  const { table, bytes, quote } = escapingOf(name);
  const ascii = [...table].filter(([char]) => char > "\0" && char < "\x80");
  // The characters are listed, because what a range holds depends on the locale. They are in a variable, because ksh
  // takes quotes within brackets for a backslash.
  const special = bytes ? `[!${UNRESERVED}]` : `[$_tpl_special_${name}]`;
  const listed = ascii.map(([char]) => char === "\\" ? "\\\\" : char).join("");

  const definitions = bytes ? [] : [`_tpl_special_${name}=${quoteWord(listed)}`];
  definitions.push(stepFunction(name, flavour, special, ascii));
  const steps = [`case $_tpl_v in *${special}*) ${replaceCommand(name, flavour, ascii)}; esac`];
  if (hasWide(name)) {
    definitions.push(wideFunction(name, flavour));
    steps.push(`_tpl_wide_${name}`);
  }
  if (quote) steps.push(`_tpl_v=\\${quote}$_tpl_v\\${quote}`);
  return [...definitions, `_tpl_escape_${name}() { ${steps.join("; ")}; }`].join("\n");
}

/** The STEP of `_tpl_replace`. `special` is a pattern for any character that must be replaced. */
function stepFunction(name: string, flavour: string, special: string, ascii: Replacement[]): string {
  const { table, bytes } = escapingOf(name);
  const arms = ascii.map(([char, text]) => `${quoteWord(char)}*) _tpl_v=$_tpl_v${quoteWord(text)};;`);
  if (bytes) {
    const highBytes = [...table.keys()].filter((char) => char >= "\x80").join("");
    arms.push(`?*) [ -n "\${_tpl_high-}" ] || _tpl_high=$(${printCommand(flavour, [highBytes])}); _tpl_percent "$1";;`);
  }
  return [
    `_tpl_step_${name}() {`,
    `_tpl_h=\${_tpl_r%%${special}*}; _tpl_v=$_tpl_v$_tpl_h _tpl_r=\${_tpl_r#"$_tpl_h"}`,
    `case $_tpl_r in ${arms.join(" ")} esac; }`,
  ].join("\n");
}

function replaceCommand(name: string, flavour: string, ascii: Replacement[]): string {
  const { bytes } = escapingOf(name);
  const forAwk = ascii.map(([char, text]) => `${char.charCodeAt(0)} ${text}`);
  // A last word by itself is the format for each byte above 127.
  if (bytes) forAwk.push("%%%02X");
  // yash has characters only, and no way to see their bytes.
  const long = bytes && flavour === "yash" ? 0 : LONG;
  return `_tpl_replace _tpl_step_${name} ${long} ${quoteWord(forAwk.join(" "))}`;
}

/** Whether the table has characters of several bytes. */
export function hasWide(name: string): boolean {
  const { table, bytes } = escapingOf(name);
  return !bytes && table.keys().some((char) => char >= "\x80");
}

/** Those are rare, and are replaced one after another. */
function wideFunction(name: string, flavour: string): string {
  const wide = [...escapingOf(name).table].filter(([char]) => char >= "\x80");
  const patterns = wide.map(([char]) => `*'${char}'*`).join("|");
  const swaps = wide.map(([char, text]) => `_tpl_swap '${char}' ${quoteWord(text)}`).join("; ");
  const code = `_tpl_wide_${name}() { case $_tpl_v in ${patterns}) ${swaps}; esac; }`;
  if (flavour !== "yash") return code;

  // yash cannot read this code in an ASCII locale, where no value can hold such characters either.
  const print = printCommand(flavour, [code.replace(WIDE, asRawBytes)]);
  return [
    `_tpl_wide_${name}() { :; }`,
    `{ _tpl_v=$(${print}); } 2>/dev/null`,
    'case $_tpl_v in *"}") eval "$_tpl_v"; esac',
  ].join("\n");
}

function asRawBytes(char: string): string {
  return String.fromCharCode(...encode(char).values().map((byte) => RAW_BYTE_BASE + byte));
}
