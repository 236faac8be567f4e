/** The licences of the npm packages that are built into the executable. */

import { fail, ROOT } from "./common.ts";

interface Graph {
  npmPackages: Record<string, { name: string; localPath: string }>;
}

/** Writes one file for each package into `folder`. */
export async function writeLicences(folder: string): Promise<void> {
  const info = await new Deno.Command(Deno.execPath(), { args: ["info", "--json", "main.ts"], cwd: ROOT }).output();
  if (!info.success) fail(`deno info failed:\n${new TextDecoder().decode(info.stderr)}`);
  const graph: Graph = JSON.parse(new TextDecoder().decode(info.stdout));
  Deno.mkdirSync(folder, { recursive: true });
  for (const { name, localPath } of Object.values(graph.npmPackages)) {
    const file = [...Deno.readDirSync(localPath)].find(({ name }) => /^licen[cs]e/i.test(name));
    if (!file) fail(`${name} has no licence file`);
    // A package of a scope, such as `@mdit/helper`, becomes `mdit-helper.txt`.
    Deno.copyFileSync(`${localPath}/${file.name}`, `${folder}/${name.replace("@", "").replace("/", "-")}.txt`);
  }
}
