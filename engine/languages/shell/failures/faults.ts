/**
 * A subshell that cannot expand a word just ends, and a pipeline or an outer `$( )` drops its status. No shell can be
 * made to pass that on, so the shell's own message is taken as the evidence that output was lost.
 *
 * @module
 */

import { withoutComments } from "../../../syntax/comments.ts";
import { countBreaks } from "../../../system/text.ts";
import type { Plan } from "../../language.ts";
import { ComplaintReader, type ShellComplaint } from "./expansion_errors.ts";
import { type Probe, type ShellNode, type Survey, surveyOf } from "./survey.ts";
import { analyse } from "../codegen/values.ts";

/** The start of a rewritten message: `t.sc: 3:`, `t.sc: line 3:` or `t.sc:3:`. */
const POSITION = /^(.*?):(?: line)? ?(\d+):/;
/** These name no line, or a wrong one. */
const LOSES_LINES = ["ksh", "mksh", "yash", "zsh"];
/** `((` or `${`. Other words can fail only if a variable is not set. */
const MAY_BE_BAD = /\(\(|\$\{/;
/** These run code that is not in sight. */
const LOADS_CODE = /(?:^|[\s;&|(])(?:eval|source|\.)\s/;

export class FaultFinder {
  /** Why the run has failed, even if its status is 0. */
  fault: string | undefined;
  /** The first variable that the shell has found unset. */
  unsetName: string | undefined;
  #plan: Plan;
  #survey: Survey;
  #reader: ComplaintReader;
  /** The complaints whose rewritten line, which has their position in the template, is still to come. */
  #complaints: ShellComplaint[] = [];

  /** `folder` holds the program. */
  constructor(plan: Plan, folder: string) {
    this.#plan = plan;
    this.#survey = surveyOf(plan.template);
    this.#reader = new ComplaintReader(plan, folder, this.#survey);
  }

  /** Takes a line of standard error as it was written. */
  readRaw(line: string): void {
    const complaint = this.fault ? undefined : this.#reader.complaintIn(line);
    if (!complaint) return;
    if (complaint.isUnset) this.unsetName ??= complaint.name;
    if (this.#plan.template.strict) this.fault = `${reasonFor(complaint)} (--strict)`;
    else this.#complaints.push(complaint);
  }

  /** Takes the same line once it names the template's files. */
  readRewritten(line: string): void {
    const index = this.#complaints.findIndex(({ text }) => line.endsWith(text));
    if (index < 0) return;
    const [complaint] = this.#complaints.splice(index, 1);
    this.fault ??= this.#faultOf(complaint, this.#nodesAt(line));
  }

  /** Without `--strict`, a failure that the code tests for is no fault, unless it is that of a value. */
  #faultOf(complaint: ShellComplaint, suspects: ShellNode[]): string | undefined {
    const isOfValue = suspects.some((node) => this.#isRiskyValue(node, complaint));
    if (isOfValue) return complaint.isUnset ? reasonFor(complaint) : "a value cannot be evaluated";
    if (this.#plan.template.syntax !== "tpl") return undefined;
    const isTested = this.#survey.probes.some((probe) => this.#mayCause(probe, complaint, suspects));
    return isTested ? undefined : reasonFor(complaint);
  }

  #isRiskyValue(node: ShellNode, { name }: ShellComplaint): boolean {
    if (node.kind !== "value" || this.#plan.template.syntax === "esh") return false;
    const code = withoutComments(node.code, "shell #");
    const isRisky = analyse(node).mayFail || code.includes("$((");
    if (name === undefined) return isRisky;
    return isRisky && code.includes(name) && this.#survey.required.some((required) => required.name === name);
  }

  #mayCause({ node, code }: Probe, { name }: ShellComplaint, suspects: ShellNode[]): boolean {
    // The probe may call a function from a sourced file.
    const isInSight = name !== undefined &&
      suspects.some((suspect) => withoutComments(suspect.code, "shell #").includes(name));
    if ((this.#survey.libraries.size > 0 && !isInSight) || LOADS_CODE.test(code)) return true;
    const words: string[] = code.match(/\w+/g) ?? [];
    const functions = (code.match(/[\w-]+/g) ?? []).flatMap((word) => this.#survey.functions.get(word) ?? []);
    if (functions.some((definition) => suspects.includes(definition))) return true;
    const hasWord = name === undefined ? MAY_BE_BAD.test(code) : words.includes(name.replace("$", ""));
    return hasWord && suspects.includes(node);
  }

  /** The code that a rewritten message may be about. */
  #nodesAt(line: string): ShellNode[] {
    const { template: { active }, flavour } = this.#plan;
    const [, file, number] = POSITION.exec(line) ?? [];
    if (number === undefined || LOSES_LINES.includes(flavour)) return active;
    return active.filter((node) => {
      const lastLine = node.line + countBreaks(node.code) + Number(node.kind === "block");
      return file.endsWith(node.source.name) && Number(number) >= node.line && Number(number) <= lastLine;
    });
  }
}

function reasonFor({ isUnset }: ShellComplaint): string {
  return isUnset ? "a variable is not set" : "a word cannot be expanded";
}
