import { attempt, usageError } from "../system/error.ts";

/** Which marks are special in a template. */
export type Syntax = "tpl" | "shellcat" | "tmplt" | "esh";

/** How `<$= value $>` is escaped. */
export type Escape = "none" | "html" | "json" | "sh" | "url" | "quote" | "latex" | "csv";

/** How Markdown becomes HTML: as CommonMark with tables, or as GitHub shows it. */
export type Markdown = "commonmark" | "gfm";

/** How YAML is read. Under 1.1, as in Helm and Ansible, `no` is a boolean and `0644` is octal. */
export type YamlVersion = "1.1" | "1.2";

export const YAML_VERSIONS: readonly YamlVersion[] = ["1.1", "1.2"];
export const MARKDOWNS: readonly Markdown[] = ["commonmark", "gfm"];
export const SYNTAXES: readonly Syntax[] = ["tpl", "shellcat", "tmplt", "esh"];
export const ESCAPES: readonly Escape[] = ["none", "html", "json", "sh", "url", "quote", "latex", "csv"];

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
  /** What opens and closes a tag in place of `<$` and `$>`, with a blank between them: `"{{ }}"`. */
  tags?: string;
}

/** `--each [KEY,]ITEM=NAME` */
export interface Each {
  /** The variable for each key of a map, or each index of a list. */
  key?: string;
  item: string;
  /** The keys on the way to the list or the map. */
  list: string[];
}

/** The mode of an output, or that of its template. */
export type Mode = number | "source";

/** What a first line or a command can say about where the output goes. */
export interface OutputSettings {
  each?: Each;
  mode?: Mode;
  cgi?: boolean;
  /** An output that holds only white space is not written. */
  omitEmpty?: boolean;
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

export function toMarkdown(value: string): Markdown {
  return oneOf("--markdown", value, MARKDOWNS);
}

export function toYamlVersion(value: string): YamlVersion {
  return oneOf("--yaml", value, YAML_VERSIONS);
}

export function toTags(value: string): [open: string, close: string] {
  const [open, close, more] = value.trim().split(/\s+/);
  if (close && more === undefined) return [open, close];
  throw usageError(`--tags takes an opener and a closer with a blank between them, as in '{{ }}'; not '${value}'`);
}

/** `person=people` or `name,service=config.services` */
const EACH = /^(?:([A-Za-z_]\w*),)?([A-Za-z_]\w*)=(.+)$/s;

export function toEach(value: string): Each {
  const [, key, item, path] = EACH.exec(value) ?? [];
  if (!item) throw usageError(`--each takes ITEM=NAME, as in person=people, or KEY,ITEM=NAME; not '${value}'`);
  if (key === item) throw usageError(`--each needs two different names for KEY and ITEM; not '${value}'`);
  return { key, item, list: toKeys("--each", path) };
}

/** The keys of a path such as `a.b.0`. A backslash makes a dot part of its key. */
export function toKeys(option: string, path: string): string[] {
  const keys = path.split(/(?<!\\)\./).map((key) => key.replaceAll("\\.", "."));
  if (keys.includes("")) throw usageError(`${option} takes keys with dots between them; not '${path}'`);
  return keys;
}

/** Where `--serve` listens. */
export interface Address {
  /** An IPv6 address is in brackets. */
  host: string;
  port: number;
}

export function toAddress(value: string): Address {
  const [, host = "127.0.0.1", port] = /^(?:([\w.-]+|\[[\da-fA-F:]+\]):)?(\d{1,5})$/.exec(value) ?? [];
  if (Number(port) <= 65535) return { host, port: Number(port) };
  throw usageError(`--serve takes a port, or a host and a port, as in 8000 or 0.0.0.0:8000; not '${value}'`);
}

export function toMode(value: string): Mode {
  if (value === "source") return value;
  if (/^0*[0-7]{1,3}$/.test(value)) return parseInt(value, 8);
  throw usageError(`--mode takes an octal mode of at most 777, or source; not '${value}'`);
}

/** Names that Python and Windows use, and the web's standard does not. */
const ENCODINGS = new Map([["latin-1", "latin1"], ["cp932", "sjis"], ["cp936", "gbk"], ["cp949", "euc-kr"], [
  "cp950",
  "big5",
]]);

export function toEncoding(value: string): string {
  const name = ENCODINGS.get(value.toLowerCase()) ?? value;
  if (attempt(() => new TextDecoder(name))) return name;
  throw usageError(`--data-encoding takes a name such as windows-1252 or shift_jis; not '${value}'`);
}
