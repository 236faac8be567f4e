/** The options of `parseArgs` that tpl's scripts use. */
export interface ParseOptions {
  boolean: string[];
  string: string[];
  /** Hears of an argument that is neither kind of option. */
  unknown(argument: string): unknown;
}

/** The operands, and the value of each option. */
export interface Args {
  _: string[];
  [name: string]: unknown;
}

/** `--name` or `--name=value`. */
const LONG_OPTION = /^--([^=]+)(?:=(.*))?$/s;

/** Stands in for `parseArgs`, for `--flag`, `--name value`, `--name=value` and `--`. */
export function parseArgs(args: readonly string[], options: ParseOptions): Args {
  const result: Args = { _: [] };
  for (const name of options.boolean) result[name] = false;
  const rest = [...args];
  while (rest.length > 0) {
    const argument = rest.shift()!;
    const [, name, attached] = LONG_OPTION.exec(argument) ?? [];
    const valueFollows = Boolean(rest[0]) && !rest[0].startsWith("-");
    if (argument === "--") result._.push(...rest.splice(0));
    else if (options.boolean.includes(name)) result[name] = attached !== "false";
    else if (options.string.includes(name)) result[name] = attached ?? (valueFollows ? rest.shift() : "");
    else options.unknown(argument);
  }
  return result;
}
