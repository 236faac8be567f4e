import { main } from "./cli/command.ts";

Deno.exit(await main(Deno.args));
