import { build } from "./build.ts";
import { optionsOf, ROOT, script, userPath } from "./common.ts";

await script(async () => {
  const options = optionsOf("deno task compile [--allow-run=A,B] [--output FILE]");
  const output = options.has("output") ? userPath(options.get("output")!) : `${ROOT}/dist/tpl`;
  await build({ output, interpreters: options.get("allow-run")?.split(",") });
});
