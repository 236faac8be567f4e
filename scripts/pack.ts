/** Packs an executable as a release archive. */

import { VERSION } from "../cli/help.ts";
import { basename } from "../engine/system/paths.ts";
import { fail, run } from "./common.ts";
import { writeShare } from "./layout.ts";
import { writeLicences } from "./licences.ts";

/** Writes `tpl-VERSION-PLATFORM.tar.gz` in `folder`, and gives its path. It unpacks to one folder with bin and share. */
export async function pack(executable: string, platform: string, folder: string): Promise<string> {
  const name = `tpl-${VERSION}-${platform}`;
  const archive = `${folder}/${name}.tar.gz`;
  const stage = await Deno.makeTempDir({ prefix: "tpl-pack-" });
  try {
    await Deno.mkdir(`${stage}/${name}/bin`, { recursive: true });
    await Deno.copyFile(executable, `${stage}/${name}/bin/tpl`);
    await Deno.chmod(`${stage}/${name}/bin/tpl`, 0o755);
    writeShare(`${stage}/${name}`);
    await writeLicences(`${stage}/${name}/share/doc/tpl/licences`);
    // Unpacked by root, the files must not belong to whoever packed them.
    const { success, said } = await run("tar", [
      "--owner=0",
      "--group=0",
      "--numeric-owner",
      "-czf",
      archive,
      "-C",
      stage,
      name,
    ]);
    return success ? archive : fail(`tar failed:\n${said}`);
  } finally {
    await Deno.remove(stage, { recursive: true });
  }
}

/** Writes `SHA256SUMS` in `folder`, as `sha256sum -c` reads it. */
export async function writeSums(archives: readonly string[], folder: string): Promise<void> {
  let sums = "";
  for (const archive of archives) {
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await Deno.readFile(archive)));
    sums += `${Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("")}  ${basename(archive)}\n`;
  }
  await Deno.writeTextFile(`${folder}/SHA256SUMS`, sums);
}
