/** The caller's `vars`. `typescript` tags get the values themselves, and any other language gets them through JSON. */

import { variablesOf } from "../data/plain.ts";
import type { Variables } from "../data/value.ts";
import { TYPESCRIPT } from "../load/interpreters.ts";
import type { RenderSettings } from "../render/job.ts";
import { attempt } from "../system/error.ts";
import { TemplateWarning } from "../system/warning.ts";

export type Given = { variables: Variables } & Pick<RenderSettings, "live" | "lossWarnings">;

/** The first of the `layers` wins. With `hasRecords`, tpl itself must read a list among them, for `--each`. */
export function givenOf(layers: object[], shell: string | undefined, hasRecords: boolean): Given {
  const variables: Variables = new Map();
  const lossWarnings: TemplateWarning[] = [];
  function onLoss(path: string, what: string): void {
    const hint = 'give plain data, or use shell: "typescript", whose tags get the values themselves';
    lossWarnings.push(new TemplateWarning(`${path} is ${what}, which JSON cannot pass to the template`, { hint }));
  }
  for (const layer of layers.toReversed()) {
    const parts = shell !== TYPESCRIPT
      ? [variablesOf(layer, onLoss)]
      : Object.entries(hasRecords ? layer : {}).map(([name, value]) =>
        attempt(() => variablesOf({ [name]: value })) ?? []
      );
    for (const [name, data] of parts.flatMap((part) => [...part])) variables.set(name, data);
  }
  return { variables, live: layers, lossWarnings };
}
