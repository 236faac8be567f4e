import { VERSION } from "../cli/help.ts";
import { attempt } from "../engine/system/error.ts";
import { build } from "./build.ts";
import { fail, optionsOf, ROOT, script, userPath } from "./common.ts";
import { pack, writeSums } from "./pack.ts";

const TARGETS = {
  "linux-x64": "x86_64-unknown-linux-gnu",
  "linux-arm64": "aarch64-unknown-linux-gnu",
  "macos-x64": "x86_64-apple-darwin",
  "macos-arm64": "aarch64-apple-darwin",
};

await script(async () => {
  const options = optionsOf("deno task release [--output DIR] [--tag TAG]");
  const tag = options.get("tag");
  if (tag && tag !== `v${VERSION}`) fail(`the tag is ${tag}, but deno.json has version ${VERSION}`);
  if (Deno.env.has("DENORT_BIN")) fail("a release needs Deno's own runtime, never a test runtime: unset DENORT_BIN");
  if (attempt(() => Deno.statSync(`${ROOT}/.offline`))) {
    fail("a release needs @std from JSR, never the stand-ins: remove .offline/ where JSR answers");
  }

  const folder = options.has("output") ? userPath(options.get("output")!) : `${ROOT}/dist/release`;
  const executable = `${folder}/tpl`;
  await Deno.mkdir(folder, { recursive: true });
  const archives: string[] = [];
  for (const [platform, target] of Object.entries(TARGETS)) {
    await build({ output: executable, target, official: true });
    archives.push(await pack(executable, platform, folder));
    await Deno.remove(executable);
    console.log(archives.at(-1));
  }
  await writeSums(archives, folder);
});
