/**
 * Copies each run-time file into a module beside it, so that it reaches users with no read grant. Comments and blank
 * lines are left out. With `--check`, this only fails if a module is stale.
 *
 * @module
 */

import { attempt } from "../engine/system/error.ts";
import { fail, optionsOf, ROOT, script } from "./common.ts";

/** Every file in a language's folder that is not TypeScript. */
const FILES = [...Deno.readDirSync(`${ROOT}/engine/languages`)].filter(({ isDirectory }) => isDirectory).flatMap((
  folder,
) =>
  [...Deno.readDirSync(`${ROOT}/engine/languages/${folder.name}`)]
    .filter(({ isFile, name }) => isFile && /^\w+\.(?!ts$)\w+$/.test(name))
    .map(({ name }) => `${folder.name}/${name}`)
);

function moduleOf(file: string, text: string): string {
  const [, ...parts] = text.split(/^ *(?:#|\/\/): (\w+)\n/m);
  let rows = "";
  for (let at = 0; at < parts.length; at += 2) {
    const lines = parts[at + 1].split("\n").filter((line) => !/^ *(?:$|#|\/\/|\/\*\*.*\*\/$)/.test(line));
    const code = lines.map((line) => file.endsWith(".py") ? line : line.trimStart()).join("\n");
    rows += `  ["${parts[at]}", ${JSON.stringify(code.replace(/^export default /, ""))}],\n`;
  }
  return `// Made from ${file.split("/")[1]} by: deno task embed\n// deno-fmt-ignore-file\n\n` +
    `export const SECTIONS: readonly (readonly [name: string, code: string])[] = [\n${rows}];\n`;
}

await script(() => {
  const checks = optionsOf("deno task embed [--check]").has("check");
  for (const file of FILES) {
    const path = `${ROOT}/engine/languages/${file}`;
    const target = path.replace(/\.\w+$/, ".gen.ts");
    const fresh = moduleOf(file, Deno.readTextFileSync(path));
    if (fresh === attempt(() => Deno.readTextFileSync(target))) continue;
    if (checks) fail(`${target} is stale: run deno task embed`);
    Deno.writeTextFileSync(target, fresh);
  }
  return Promise.resolve();
});
