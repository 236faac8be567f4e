/** The command's data: its data options in order, and then `-D`. */

import type { Variables } from "../data/value.ts";
import { openInput } from "../load/standard_input.ts";
import { withGrants } from "../system/grants.ts";
import { TemplateWarning } from "../system/warning.ts";
import type { BuildRequest, CommandRequest, LoadedData } from "./request.ts";

/** `onInput` is told of each file and folder before it is read. */
export async function loadVariables(request: CommandRequest, onInput: (path: string) => void): Promise<LoadedData> {
  const inputs: string[] = [];
  let variables: Variables = new Map();
  for (const layer of request.data) {
    const { withLayer } = await import("../data/layers.ts");
    variables = await withLayer(variables, layer, {
      encoding: request.dataEncoding,
      markdown: request.markdown,
      warn: request.warn,
      open: (path, limit) => withGrants(request.mayPrompt, () => openInput(path, limit)),
      onInput(path): void {
        inputs.push(path);
        onInput(path);
      },
    });
  }
  warnOfDottedDefines(variables, request);
  return { variables: withDefines(variables, request), inputs };
}

/** In a shell, `db` may give `db_port` too. So what `-D` sets comes last, where it wins. */
export function withDefines(variables: Variables, { defines = [], env }: BuildRequest): Variables {
  if (defines.length === 0) return variables;
  const others = variables.entries().filter(([name]) => !defines.includes(name));
  return new Map([...others, ...defines.map((name) => [name, env[name]] as const)]);
}

function warnOfDottedDefines(variables: Variables, { defines = [], warn }: BuildRequest): void {
  for (const name of defines) {
    const [outer, inner] = name.split(".");
    if (inner === undefined || !(variables.get(outer) instanceof Map)) continue;
    const hint = `to do that, use --set ${name}=VALUE`;
    warn(new TemplateWarning(`-D ${name} does not change the map ${outer}`, { hint }));
  }
}
