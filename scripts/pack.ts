/** Packs an executable as a release archive. */

import { ensureDirSync } from "@std/fs/ensure-dir";
import { walkSync } from "@std/fs/walk";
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
    const top = `${stage}/${name}`;
    ensureDirSync(`${top}/bin`);
    await Deno.copyFile(executable, `${top}/bin/tpl`);
    writeShare(top);
    await writeLicences(`${top}/share/doc/tpl/licences`);
    setModes(top);
    // ustar has no room for the extended attributes that macOS puts on files, and the variable keeps out its ._ files.
    const args = ["--format=ustar", ...await rootAsOwner(), "-czf", archive, "-C", stage, name];
    const { success, said } = await run("tar", args, { COPYFILE_DISABLE: "1" });
    return success ? archive : fail(`tar failed:\n${said}`);
  } finally {
    await Deno.remove(stage, { recursive: true });
  }
}

/** Everyone must be able to read the files, whatever the umask of whoever packs them. */
function setModes(top: string): void {
  for (const { path, isDirectory } of walkSync(top)) {
    const isExecutable = isDirectory || path.endsWith("/bin/tpl");
    Deno.chmodSync(path, isExecutable ? 0o755 : 0o644);
  }
}

/** Unpacked by root, the files must not belong to whoever packed them. GNU tar and bsdtar spell that differently. */
async function rootAsOwner(): Promise<string[]> {
  const isBsd = (await run("tar", ["--version"])).said.startsWith("bsdtar");
  return isBsd ? ["--uid=0", "--gid=0", "--numeric-owner"] : ["--owner=0", "--group=0", "--numeric-owner"];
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
