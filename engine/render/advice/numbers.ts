/** A number such as `0644` or `1.20` is safe for as long as it is passed on as it is spelt, which a shell does. */

import type { NumberWarning } from "../../data/readers/reader.ts";
import type { Template } from "../../load/template.ts";
import type { Warn } from "../../system/warning.ts";

/** Each warning that is given is taken out of `pending`. */
export function warnOfNumbers({ language, active }: Template, pending: NumberWarning[], warn: Warn): void {
  const converts = active.some((node) =>
    node.kind !== "block" &&
    (language !== "shell" || (node.kind === "value" && node.filters.some(({ name }) => name === "tojson")))
  );
  for (const entry of pending.splice(0)) {
    const warning = converts ? entry.ifConverted : entry.otherwise;
    if (warning) warn(warning);
    else pending.push(entry);
  }
}
