/** Tells options from operands. A template's arguments are never parsed: `007` and `--help` must reach it as they are. */

import { parseArgs } from "@std/cli/parse-args";
import { attempt, usageError } from "../engine/system/error.ts";
import { infoOf, systemPath } from "../engine/system/files.ts";
import { environment, mayRead } from "../engine/system/grants.ts";
import { fill } from "../engine/system/streams.ts";
import type { Syntax } from "../engine/syntax/settings.ts";
import { nearest } from "../engine/system/suggest.ts";
import { splitWords } from "../engine/syntax/words.ts";
import { decode } from "../engine/system/text.ts";
import { type Option, OPTIONS } from "./options.ts";

/** The short options of esh that tpl spells another way. */
const ESH_SHORTS: Record<string, string> = { d: "emit", V: "version" };

export interface Scanned {
  has(name: string): boolean;
  /** Every value that the option was given. */
  all(name: string): string[];
  /** Each option that has a value, as it came. */
  inOrder: [name: string, value: string][];
  operands: string[];
}

/** `tool` is the other tool whose name tpl was started under, if any. */
export function scan(args: readonly string[], tool: Syntax | undefined): Scanned {
  const rest = splitFirstLine(args);
  const options: string[] = [];
  const inOrder: Scanned["inOrder"] = [];
  const operands: string[] = [];
  // A server turns the words of a visitor's query into arguments (RFC 3875, 4.4).
  const goesOn = tool === "shellcat" && environment("GATEWAY_INTERFACE") === undefined;
  function add(option: Option | undefined, written: string, attached: string | undefined): void {
    if (!option) {
      const near = nearest(written.slice(2), written.length > 3 ? OPTIONS.map(({ name }) => name) : []);
      throw usageError(`unknown option ${written}`, near ? `did you mean --${near}?` : "tpl --help lists the options");
    }
    if (!option.value && attached !== undefined) throw usageError(`${written} takes no value`);
    const value = option.value && (attached ?? rest.shift());
    if (option.value && value === undefined) throw usageError(`${written} needs a value: ${option.value}`);
    if (option.value) inOrder.push([option.name, value!]);
    // `parseArgs` takes an empty value for none, so each gets a first character.
    options.push(option.value ? `--${option.name}=:${value}` : `--${option.name}`);
  }

  for (let arg = rest.shift(); arg !== undefined && arg !== "--"; arg = rest.shift()) {
    if (arg.startsWith("--")) {
      const [, name, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(arg)!;
      add(OPTIONS.find((option) => option.name === name), `--${name}`, attached);
    } else if (arg.startsWith("-") && arg !== "-") {
      for (let at = 1; at < arg.length; at++) {
        const other = tool === "esh" ? ESH_SHORTS[arg[at]] : undefined;
        const option = OPTIONS.find(({ name, short }) => short === arg[at] || name === other);
        add(option, `-${arg[at]}`, (option?.value && arg.slice(at + 1)) || undefined);
        if (option?.value) break;
      }
    } else {
      operands.push(arg);
      if (!goesOn && !options.some((option) => /^--(?:out-dir=|in-place$)/.test(option))) break;
    }
  }

  const names = (valued: boolean): string[] =>
    OPTIONS.filter(({ value }) => !!value === valued).map(({ name }) => name);
  const parsed: Record<string, unknown> = parseArgs(options, {
    boolean: names(false),
    string: names(true),
    collect: names(true),
  });
  const all = (name: string): string[] => (parsed[name] as string[]).map((value) => value.slice(1));
  return {
    has: (name) => Array.isArray(parsed[name]) ? parsed[name].length > 0 : parsed[name] === true,
    all,
    inOrder,
    operands: [...operands, ...rest],
  };
}

/** Linux passes all that follows the interpreter on a `#!` line as one argument, and then the file's path. */
function splitFirstLine(args: readonly string[]): string[] {
  const [first, path, ...rest] = args;
  if (path === undefined || !/^-.*\s/.test(first) || !mayRead(path)) return [...args];
  const line = attempt(() => {
    if (!infoOf(path)?.isFile) return "";
    using file = Deno.openSync(systemPath(path));
    return decode(fill(file, new Uint8Array(4096))).split("\n")[0];
  });
  const words = line?.startsWith("#!") && line.trimEnd().endsWith(first.trimEnd()) && splitWords(first);
  return words ? [...words, path, ...rest] : [...args];
}
