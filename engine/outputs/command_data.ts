/** The command's data: its data options in order, and then `-D`. */

import type { Loading } from "../data/load.ts";
import type { NumberWarning } from "../data/readers/reader.ts";
import type { Variables } from "../data/value.ts";
import { openInput } from "../load/read.ts";
import { withGrants } from "../system/grants.ts";
import { TemplateWarning } from "../system/warning.ts";
import { type BuildRequest, type CommandRequest, type InputListener, type LoadedData, withDefines } from "./request.ts";

/** `signal` stops a template of `--derive`. */
export async function loadVariables(
  request: CommandRequest,
  listener: InputListener,
  signal?: AbortSignal,
): Promise<LoadedData> {
  const inputs: string[] = [];
  const numberWarnings: NumberWarning[] = request.numberWarnings = [];
  const loading: Loading = {
    yaml: request.yaml,
    warnOfNumber: (warning) => numberWarnings.push(warning),
    encoding: request.dataEncoding,
    markdown: request.markdown,
    warn: request.warn,
    open: (path, limit) => withGrants(request.mayPrompt, () => openInput(path, limit)),
    onInput(path): void {
      inputs.push(path);
      listener.onInput(path);
    },
  };

  let variables: Variables = new Map();
  for (const layer of request.data) {
    if (layer.option === "derive") {
      const { withDerived } = await import("./derive.ts");
      const { onDependency } = listener;
      variables = await withDerived(variables, layer.value, { request, loading, onDependency, signal });
    } else {
      const { withLayer } = await import("../data/layers.ts");
      variables = await withLayer(variables, layer, loading);
    }
  }
  warnOfDottedDefines(variables, request);
  variables = withDefines(variables, request);
  if (request.schemas.length > 0) {
    const { checkSchemas } = await import("../data/schema/check.ts");
    await checkSchemas(variables, request.schemas, loading);
  }
  return { variables, inputs };
}

function warnOfDottedDefines(variables: Variables, { defines = [], warn }: BuildRequest): void {
  for (const name of defines) {
    const [outer, inner] = name.split(".");
    if (inner === undefined || !(variables.get(outer) instanceof Map)) continue;
    const hint = `to do that, use --set ${name}=VALUE`;
    warn(new TemplateWarning(`-D ${name} does not change the map ${outer}`, { hint }));
  }
}
