/** The blocks of a `typescript` template. Its code cannot await one, so each is run while the runtime waits. */

import { DATA_FILE } from "../../languages/common.ts";
import type { MessageRewriter } from "../../languages/messages/rewriter.ts";
import { GeneratedFiles } from "../../languages/messages/rules.ts";
import { argvOf } from "../../load/interpreters.ts";
import { startCommand } from "../../run/spawn.ts";
import { makeFolder, removeFolder } from "../../run/workspace/workspace.ts";
import { decode, encode } from "../../system/text.ts";
import type { Surroundings } from "./globals.ts";
import type { BlockArguments, Run } from "./run.ts";

/** `folder` holds the block's file. */
export function runBlock(
  { unit }: Run,
  [, , name, words, takesArgs]: BlockArguments,
  folder: string,
  args: readonly string[],
  options: Deno.CommandOptions,
): Deno.CommandOutput {
  const [, ...rest] = argvOf({ words, takesArgs, extension: "" }, `${folder}/${name}`, args);
  return startCommand([...unit.blocks[name].start, ...rest], options, undefined, (command) => command.outputSync());
}

/** For a template whose output is gathered. Gives the block's status. */
export function runCapturedBlock(
  run: Run,
  call: BlockArguments,
  { args, env, stdin, stderr }: Surroundings,
  rewriterFor: (files: GeneratedFiles) => MessageRewriter,
): number {
  const [where, message, name] = call;
  const { code, file, line } = run.unit.blocks[name];
  const folder = makeFolder();
  try {
    Deno.writeFileSync(`${folder}/${name}`, encode(code));
    Deno.writeTextFileSync(`${folder}/${DATA_FILE}`, jsonOf(run.host.data));
    const output = runBlock(run, call, folder, args, {
      cwd: run.unit.cwd,
      env: { ...env, TPL_FILE: run.unit.path, TPL_DATA: `${folder}/${DATA_FILE}` },
      stdin: stdin === "inherit" ? stdin : "null",
    });
    const files = new GeneratedFiles(folder, file);
    files.add(`${folder}/${name}`, { locate: (offset) => ({ file, line: line + offset, own: false }) });
    const failure = output.success ? "" : `tpl: ${where}: ${message} ${output.code}\n`;
    run.text(decode(output.stdout));
    if (output.stderr.length > 0 || failure) {
      stderr(encode(rewriterFor(files).rewrite(decode(output.stderr)) + failure));
    }
    return output.code;
  } finally {
    removeFolder(folder);
  }
}

function jsonOf(data: readonly object[]): string {
  const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };
  const all = Object.assign({}, ...data.toReversed());
  return `${JSON.stringify(all, (_, value: unknown) => typeof value === "bigint" ? rawJSON(`${value}`) : value)}\n`;
}
