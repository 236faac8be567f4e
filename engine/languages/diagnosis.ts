/** What a run's standard error says about it. A run that says nothing does not load this module. */

import type { Plan } from "./language.ts";
import { adviceOn } from "./hints.ts";
import { faultTest } from "./shell/faults.ts";
import type { TemplateWarning } from "../system/warning.ts";

const KEPT = 2 ** 13;

export class Diagnosis {
  #plan: Plan;
  #test: ((line: string) => string | undefined) | undefined;
  #fault: string | undefined;
  #said = "";
  #line = "";

  constructor(plan: Plan) {
    this.#plan = plan;
    if (plan.template.language === "shell") this.#test = faultTest(plan.template, plan.flavour);
  }

  read(text: string): void {
    this.#said = (this.#said + text).slice(-KEPT);
    const lines = (this.#line + text).split("\n");
    this.#line = lines.pop()!.slice(0, KEPT);
    for (const line of lines) if (line.includes(": ")) this.#fault ??= this.#test?.(line.slice(0, KEPT));
  }

  /** Gives why a run has failed although its status is 0, and the likely mistake behind its messages. */
  conclude(status: number): { fault: string | undefined; advice: TemplateWarning | undefined } {
    return {
      fault: status === 0 ? this.#fault : undefined,
      advice: adviceOn(this.#plan.template, this.#said, status !== 0),
    };
  }
}
