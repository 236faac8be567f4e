/** What a run's standard error says about it. A run that says nothing does not load this module. */

import type { TemplateWarning } from "../../system/warning.ts";
import { adviceOn } from "./hints.ts";
import type { Plan } from "../language.ts";
import { FaultFinder } from "../shell/failures/faults.ts";
import { unsetAdvice } from "../shell/advice/unset_advice.ts";

/** How many characters are kept of a line, and of the end of all that was said. */
const KEPT = 2 ** 13;

/** Gives a function that takes text in any parts, and passes on each whole line that could be a message. */
function lineReader(take: (line: string) => void): (text: string) => void {
  let unfinished = "";
  return (text) => {
    const lines = (unfinished + text).split("\n");
    unfinished = lines.pop()!.slice(-KEPT);
    for (const line of lines) {
      if (line.includes(": ")) take(line.slice(-KEPT));
    }
  };
}

export class Diagnosis {
  #plan: Plan;
  #faults: FaultFinder | undefined;
  #said = "";
  #readRewritten = lineReader((line) => this.#faults?.readRewritten(line));

  /** `folder` holds the run's program. */
  constructor(plan: Plan, folder: string) {
    this.#plan = plan;
    if (plan.template.language === "shell") this.#faults = new FaultFinder(plan, folder);
  }

  /** Takes standard error as the process wrote it. Only there can the shell's messages be told from the template's. */
  readonly readRaw: (text: string) => void = lineReader((line) => this.#faults?.readRaw(line));

  /** Takes the same text afterwards, once its messages name the template's files. */
  read(text: string): void {
    this.#said = (this.#said + text).slice(-KEPT);
    this.#readRewritten(text);
  }

  /** Gives why a run has failed although its status is 0, and the likely mistake behind its messages. */
  conclude(status: number): { fault: string | undefined; advice: TemplateWarning | undefined } {
    const unsetName = this.#faults?.unsetName;
    const onUnset = unsetName === undefined ? undefined : unsetAdvice(this.#plan, unsetName);
    return {
      fault: status === 0 ? this.#faults?.fault : undefined,
      advice: onUnset ?? adviceOn(this.#plan.template, this.#said, status !== 0),
    };
  }
}
