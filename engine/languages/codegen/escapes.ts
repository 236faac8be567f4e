/** The escapes as tables, which each language's run-time code applies. So all of them write the same bytes. */

import type { Escape } from "../../syntax/settings.ts";
import { remembered } from "../../system/cache.ts";

export interface Escaping {
  /** What stands for each character that must not stand for itself. */
  table: Map<string, string>;
  /** The table holds every byte above 127, so a value must be taken as its UTF-8 bytes. */
  bytes?: boolean;
  /** What stands before and after the value. */
  quote?: string;
}

const ROWS: Record<Exclude<Escape, "none"> | "script", () => Escaping> = {
  html: () => ({ table: listed({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" }) }),
  json: () => ({ table: computed(range(0, 0x7f), inJson) }),
  sh: () => ({ table: listed({ "'": "'\\''" }), quote: "'" }),
  url: () => ({
    table: computed(range(0, 0x7f) + range(0xdc80, 0xdcff), (c) => /[\w.~-]/.test(c) ? c : `%${hex(c).slice(-2)}`),
    bytes: true,
  }),
  // YAML refuses the later control characters and the last two of these, and takes others for line breaks.
  quote: () => ({
    table: computed(`${range(0, 0x9f)}\u2028\u2029\ufeff\ufffe\uffff`, (c) => c < "\x7f" ? inJson(c) : inUnicode(c)),
    quote: '"',
  }),
  latex: () => ({
    table: new Map([
      ...computed("&%$#_{}", (char) => `\\${char}`),
      ...listed({ "~": "\\textasciitilde{}", "\\": "\\textbackslash{}", "^": "\\textasciicircum{}" }),
    ]),
  }),
  csv: () => ({ table: listed({ '"': '""' }), quote: '"' }),
  // No template names this one. It is for JSON in a page, where `</script>` or `<!--` would end or spoil the element.
  script: () => ({ table: computed("<", inUnicode) }),
};

function listed(pairs: Record<string, string>): Map<string, string> {
  return new Map(Object.entries(pairs));
}

function computed(chars: string, replace: (char: string) => string): Map<string, string> {
  return new Map(Array.from(chars, (char) => [char, replace(char)] as const).filter(([char, text]) => char !== text));
}

function range(first: number, last: number): string {
  return String.fromCharCode(...Array.from({ length: last - first + 1 }, (_, index) => first + index));
}

function inJson(char: string): string {
  return JSON.stringify(char).slice(1, -1);
}

export function hex(char: string): string {
  return char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
}

export function inUnicode(char: string): string {
  return `\\u${hex(char).toLowerCase().padStart(4, "0")}`;
}

const made = new Map<string, Escaping>();

export function isEscape(name: string): boolean {
  return Object.hasOwn(ROWS, name);
}

export function escapingOf(name: string): Escaping {
  return remembered(made, name, ROWS[name as keyof typeof ROWS]);
}
