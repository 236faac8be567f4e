import { usageError } from "./error.ts";

/** Which marks are special in a template. */
export type Syntax = "tpl" | "shellcat" | "tmplt" | "esh";

/** How `<$= value $>` is escaped. */
export type Escape = "none" | "html" | "json" | "sh" | "url";

export const SYNTAXES: readonly Syntax[] = ["tpl", "shellcat", "tmplt", "esh"];
export const ESCAPES: readonly Escape[] = ["none", "html", "json", "sh", "url"];

/** The options that a template's first line can set too. What is given here wins. */
export interface Settings {
  /** The interpreter of the tags, with any flags. The default is `/bin/sh`. */
  shell?: string;
  /** Which marks are special. The default follows the first line and the file's extension. */
  syntax?: Syntax;
  /** How values are escaped. The default is `html` for HTML, XML and SVG file names, else `none`. */
  escape?: Escape;
  /** Drop the indentation and line break of each line that holds only code tags. */
  trim?: boolean;
  /** Stop at the first failing command or block, unset variable or null value. */
  strict?: boolean;
}

/** The syntax that a program or an option value of this name stands for. */
export function syntaxNamed(name: string): Syntax | undefined {
  return name === "tmplt.awk" ? "tmplt" : SYNTAXES.find((syntax) => syntax === name);
}

/** `value` if it is one of `choices`. Otherwise a usage error that lists them. */
export function oneOf<T extends string>(option: string, value: string, choices: readonly T[]): T {
  const choice = choices.find((choice) => choice === value);
  if (choice === undefined) throw usageError(`${option} is one of ${choices.join(", ")}; not '${value}'`);
  return choice;
}

export function toSyntax(value: string): Syntax {
  return syntaxNamed(value) ?? oneOf("--syntax", value, SYNTAXES);
}

export function toEscape(value: string): Escape {
  return oneOf("--escape", value, ESCAPES);
}
