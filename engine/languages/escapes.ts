/** The escapes as tables, from which each language builds its own function. So all of them write the same bytes. */

import type { Escape } from "../settings.ts";

export interface Escaping {
  /** What stands for each character that must not stand for itself. */
  table: Map<string, string>;
  /** The table holds bytes above 127, so a value must be taken as its UTF-8 bytes. */
  bytes: boolean;
  /** What stands before and after the value. */
  quote: string;
}

export function hex(char: string): string {
  return char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
}

function tableOf(size: number, replace: (char: string) => string): Map<string, string> {
  const chars = Array.from({ length: size }, (_, code) => String.fromCharCode(code));
  return new Map(chars.filter((char) => replace(char) !== char).map((char) => [char, replace(char)]));
}

const made = new Map<Escape, Escaping | undefined>();

export function escapingOf(escape: Escape): Escaping | undefined {
  if (!made.has(escape)) made.set(escape, makeEscaping(escape));
  return made.get(escape);
}

function makeEscaping(escape: Escape): Escaping | undefined {
  switch (escape) {
    case "none":
      return undefined;
    case "html": {
      const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
      return { table: new Map(Object.entries(entities)), bytes: false, quote: "" };
    }
    case "json":
      return { table: tableOf(128, (char) => JSON.stringify(char).slice(1, -1)), bytes: false, quote: "" };
    case "sh":
      return { table: new Map([["'", "'\\''"]]), bytes: false, quote: "'" };
    case "url":
      return { table: tableOf(256, (char) => /[\w.~-]/.test(char) ? char : `%${hex(char)}`), bytes: true, quote: "" };
  }
}

/** A regular expression for any character in the table, which Python, Ruby, Perl and JavaScript read alike. */
export function patternOf({ table }: Escaping): string {
  return `[${Array.from(table.keys(), (char) => `\\x${hex(char)}`).join("")}]`;
}

/** Each character of the table as a literal that those languages read alike, and its replacement. */
export function pairsOf({ table }: Escaping, string: (text: string) => string): [string, string][] {
  return Array.from(table, ([char, replacement]) => [`"\\x${hex(char)}"`, string(replacement)]);
}
