/** The command with one template and no `-o`. This is the common case, so it loads as few modules as it can. */

import { renderTemplate } from "../render/render.ts";
import { onSignals, withTimeout } from "../run/stop.ts";
import { readFirstLine } from "../syntax/first_line.ts";
import { usageError } from "../system/error.ts";
import { print, relay, send } from "../system/stdio.ts";
import type { Template } from "../load/template.ts";
import type { Dependencies } from "./watch/dependencies.ts";
import { Pages } from "./templates.ts";
import type { CommandRequest, LoadedData } from "./request.ts";
import { loadVariables } from "./command_data.ts";

/** The one template of a request, and its data. */
export interface Loaded {
  template: Template;
  data: LoadedData;
  pages: Pages;
}

export async function loadOne(request: CommandRequest, read: Dependencies): Promise<Loaded> {
  const pages = new Pages(request, false);
  const data = await loadVariables(request, read);
  const { template } = await pages.keep(request.sources[0], read.onInput);
  return { template, data, pages };
}

/** `--mode` needs a file. But a template that is executed gives tpl its first line as the command line. */
export function refuseMode({ settings: { mode } }: CommandRequest, template: Template): void {
  if (mode === undefined || mode === readFirstLine(template.source).settings.mode) return;
  throw usageError("--mode needs -o FILE or --out-dir DIR");
}

/** Gives the template's status. */
export async function toStandardOutput(request: CommandRequest, loaded: Loaded, read: Dependencies): Promise<number> {
  const { template, data } = loaded;
  const stdout = request.action === "emit" ? print : send;
  const onDependency = read.outerFile ? read.onDependency : undefined;
  const wiring = { stdin: "inherit", stdout, sharesStdout: true, stderr: relay, onDependency } as const;
  return await withTimeout(request.timeout, template.source.name, onSignals(), async (signal) => {
    return (await renderTemplate(template, data.variables, request, { ...wiring, signal })).status;
  });
}
