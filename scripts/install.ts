import { attempt } from "../engine/system/error.ts";
import { build } from "./build.ts";
import { fail, optionsOf, script, userPath } from "./common.ts";
import { ALIASES, writeShare } from "./layout.ts";

await script(async () => {
  const options = optionsOf("deno task install [--prefix DIR] [--links] [--allow-run=A,B]");
  const prefix = userPath(options.get("prefix") ?? "~/.local").replace(/(?<=.)\/+$/, "");
  const bin = `${prefix}/bin`;
  const links = options.has("links") ? ALIASES.map((name) => `${bin}/${name}`) : [];
  const missing = links.filter((link) => attempt(() => Deno.readLinkSync(link)) !== "tpl");
  const taken = missing.find((link) => attempt(() => Deno.lstatSync(link)));
  if (taken) fail(`${taken} is another program. Remove it, or leave out --links.`);

  // The rename lets a tpl that is running go on, and leaves the old one if the build fails.
  Deno.mkdirSync(bin, { recursive: true });
  const fresh = `${bin}/.tpl-${Deno.pid}`;
  try {
    const runtime = await build({ output: fresh, interpreters: options.get("allow-run")?.split(",") });
    Deno.renameSync(fresh, `${bin}/tpl`);
    writeShare(prefix);
    for (const link of missing) Deno.symlinkSync("tpl", link);
    console.log(`Installed ${bin}/tpl, with its manual and completions under ${prefix}/share.`);
    if (runtime === "test") {
      console.log("It has the test runtime, since Deno's own could not be downloaded. Nobody has compared the two, so");
      console.log("use it for trials only, and install again where the download answers.");
    }
  } finally {
    attempt(() => Deno.removeSync(fresh));
  }
  if (!Deno.env.get("PATH")?.split(":").includes(bin)) console.log(`Add ${bin} to your PATH.`);
});
