/** The licences of what is built into the executable: Deno's runtime, `@std` and the npm packages. */

import { ensureDirSync } from "@std/fs/ensure-dir";
import { fail, ROOT } from "./common.ts";

interface Graph {
  npmPackages: Record<string, { name: string; localPath: string }>;
}

/** Deno and `@std` come with no licence file. Both have the MIT licence, as tpl has, under these copyright lines. */
const COPYRIGHTS = {
  "deno": "Copyright 2018-2026 the Deno authors",
  "deno-std": "Copyright 2018-2022 the Deno authors.",
};

/** Writes one file for each into `folder`. */
export async function writeLicences(folder: string): Promise<void> {
  ensureDirSync(folder);
  const mit = Deno.readTextFileSync(`${ROOT}/LICENSE`);
  for (const [name, copyright] of Object.entries(COPYRIGHTS)) {
    Deno.writeTextFileSync(`${folder}/${name}.txt`, mit.replace(/^Copyright .*/m, copyright));
  }
  await copyNpmLicences(folder);
}

async function copyNpmLicences(folder: string): Promise<void> {
  const info = await new Deno.Command(Deno.execPath(), { args: ["info", "--json", "main.ts"], cwd: ROOT }).output();
  if (!info.success) fail(`deno info failed:\n${new TextDecoder().decode(info.stderr)}`);
  const graph: Graph = JSON.parse(new TextDecoder().decode(info.stdout));
  for (const { name, localPath } of Object.values(graph.npmPackages)) {
    const file = [...Deno.readDirSync(localPath)].find(({ name }) => /^licen[cs]e/i.test(name));
    if (!file) fail(`${name} has no licence file`);
    // A package of a scope, such as `@mdit/helper`, becomes `mdit-helper.txt`.
    Deno.copyFileSync(`${localPath}/${file.name}`, `${folder}/${name.replace("@", "").replace("/", "-")}.txt`);
  }
}
