/** What a run's standard error says about it. A run that says nothing does not load this module. */

import type { Plan } from "../languages/generate.ts";
import { adviceOn } from "../languages/hints.ts";
import { languageOf } from "../languages/plan.ts";
import { faultTest } from "../languages/shell/faults.ts";
import { linesOf } from "../languages/warnings.ts";

const KEPT = 2 ** 13;

export class Diagnosis {
  #plan: Plan;
  #test: ((line: string) => string | undefined) | undefined;
  #fault: string | undefined;
  #said = "";
  #line = "";

  constructor(plan: Plan) {
    this.#plan = plan;
    if (languageOf(plan.template) === "shell") this.#test = faultTest(plan.template, plan.flavour);
  }

  read(text: string): void {
    this.#said = (this.#said + text).slice(-KEPT);
    const lines = (this.#line + text).split("\n");
    this.#line = lines.pop()!.slice(0, KEPT);
    for (const line of lines) if (line.includes(": ")) this.#fault ??= this.#test?.(line.slice(0, KEPT));
  }

  /** Whether a run that ended with that status has failed all the same, and what is left to say. */
  conclude(status: number): { failed: boolean; message: string } {
    const { template } = this.#plan;
    const failed = status === 0 && this.#fault !== undefined;
    const advice = adviceOn(template, this.#said, status !== 0);
    return {
      failed,
      message: (failed ? `tpl: ${template.source.name}: ${this.#fault}\n` : "") + (advice ? linesOf(advice) : ""),
    };
  }
}
