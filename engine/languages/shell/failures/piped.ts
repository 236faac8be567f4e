/**
 * Under `--strict`, a failing command ends the subshell of `done | sort`, and the rest of the rows are lost. A shell
 * without `pipefail` drops that status. So each compound command whose output is piped watches its own exit.
 *
 * @module
 */

import type { Template } from "../../../load/template.ts";
import { type Edit, insertion } from "../../../syntax/tokens.ts";
import { type Compound, editableCommands, type Script } from "../scan/script.ts";

/** Before 0.5.12-10 in Debian, dash has no `pipefail`, and a program for `sh` may meet dash. */
export function needsPipeWatch({ strict, syntax }: Template, flavour: string): boolean {
  return strict && syntax === "tpl" && (flavour === "dash" || flavour === "sh");
}

export function pipeEdits(script: Script, prefix: string): Edit[] {
  return editableCommands(script).flatMap(({ kind, compound, start, end }) => {
    if (!compound || !isPiped(compound)) return [];
    if (kind === "open") return insertion(start, `{ trap '${prefix}cut_short "$?"' EXIT; `);
    return insertion(end, `; ${prefix}completed && :; }`);
  });
}

/** An include may stand in several places, so both ends must be in one file. `set -e` does not apply in a test. */
function isPiped({ opening, closing, pipeline, isFunction }: Compound): boolean {
  const isWhole = opening !== undefined && opening.node?.source === closing?.node?.source;
  return isWhole && closing?.operator === "|" && !pipeline?.isTested && !isFunction;
}
