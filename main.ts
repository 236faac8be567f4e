import { main } from "./cli/command.ts";
import { RUNTIME_FLAG } from "./engine/load/interpreters.ts";

// As the interpreter `typescript`, the process ends when the template's code has nothing left to do.
if (Deno.args[0] === RUNTIME_FLAG) (await import("./engine/render/typescript/child.ts")).start(Deno.args.slice(1));
else Deno.exit(await main(Deno.args));
