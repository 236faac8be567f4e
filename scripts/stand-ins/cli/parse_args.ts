/** Stands in for `parseArgs`, for the only forms that tpl passes to it: `--name` and `--name=value`. */
export function parseArgs(
  args: readonly string[],
  options: { boolean: string[]; string: string[]; collect: string[] },
): Record<string, unknown> {
  const result: Record<string, unknown> = { _: [] };
  for (const name of options.boolean) result[name] = false;
  for (const name of options.collect) result[name] = [];
  for (const arg of args) {
    const [, name, value] = /^--([^=]+)(?:=(.+))?$/s.exec(arg) ?? [];
    if (name === undefined) throw new TypeError(`the stand-in for parseArgs cannot read ${arg}`);
    if (options.collect.includes(name)) (result[name] as string[]).push(value);
    else result[name] = value ?? true;
  }
  return result;
}
