/**
 * A subshell that cannot expand a word just ends, and a pipeline or an outer `$( )` drops its status. No shell can be
 * made to pass that on, so the shell's own message is taken as the evidence that output was lost.
 *
 * @module
 */

import { countBreaks } from "../../../system/text.ts";
import type { Plan } from "../../language.ts";
import { type ExpansionError, ExpansionErrorReader, type Expectations, expectationsOf } from "./expansion_errors.ts";
import { type Command, nameOf, nestedCommands, partsOf, type ShellNode, variablesOf } from "../scan/script.ts";
import { scriptOf } from "../scan/template.ts";
import { analyse } from "../codegen/values.ts";

/** The start of a rewritten message: `t.sc: 3:`, `t.sc: line 3:` or `t.sc:3:`. */
const POSITION = /^(.*?):(?: [^\s:\d]+)? ?(\d+)[^\d:]{0,8}:/;
/** These name no line, or a wrong one. */
const LOSES_LINES = ["ksh", "mksh", "yash", "zsh"];
/** These run code that is not in sight. */
const LOADS_CODE = ["eval", "source", "."];

export class FaultFinder {
  /** Why the run has failed, even if its status is 0. */
  fault: string | undefined;
  /** The first variable that the shell has found unset. */
  unsetName: string | undefined;
  #plan: Plan;
  #expected: Expectations;
  #reader: ExpansionErrorReader;
  /** The errors whose rewritten line, which has their position in the template, is still to come. */
  #errors: ExpansionError[] = [];

  /** `folder` holds the program. */
  constructor(plan: Plan, folder: string) {
    this.#plan = plan;
    this.#expected = expectationsOf(plan.template);
    this.#reader = new ExpansionErrorReader(plan, folder, this.#expected);
  }

  /** Takes a line of standard error as it was written. */
  readRaw(line: string): void {
    const error = this.fault ? undefined : this.#reader.errorIn(line);
    if (!error) return;
    if (error.isUnset) this.unsetName ??= error.name;
    if (this.#plan.template.strict) this.fault = `${reasonFor(error)} (--strict)`;
    else this.#errors.push(error);
  }

  /** Takes the same line once it names the template's files. */
  readRewritten(line: string): void {
    const index = this.#errors.findIndex(({ text }) => line.endsWith(text));
    if (index < 0) return;
    const [error] = this.#errors.splice(index, 1);
    this.fault ??= this.#faultOf(error, this.#nodesAt(line));
  }

  /** Without `--strict`, a failure that the code tests for is no fault, unless it is that of a value. */
  #faultOf(error: ExpansionError, suspects: ShellNode[]): string | undefined {
    const isOfValue = suspects.some((node) => this.#isRiskyValue(node, error));
    if (isOfValue) return error.isUnset ? reasonFor(error) : "a value cannot be evaluated";
    if (this.#plan.template.syntax !== "tpl") return undefined;
    const isTested = this.#expected.tested.some((command) => this.#mayCause(command, error, suspects));
    return isTested ? undefined : reasonFor(error);
  }

  #isRiskyValue(node: ShellNode, { name }: ExpansionError): boolean {
    if (node.kind !== "value" || this.#plan.template.syntax === "esh") return false;
    const { template } = this.#plan;
    const hasSum = this.#commandsOf(node).flatMap(partsOf).some(({ kind }) => kind === "arithmetic");
    const isRisky = analyse(node, template).mayFail || hasSum;
    if (name === undefined) return isRisky;
    return isRisky && this.#reads(node, name) && this.#expected.required.some((required) => required.name === name);
  }

  #mayCause(command: Command, { name }: ExpansionError, suspects: ShellNode[]): boolean {
    // The command may be a function from a sourced file.
    const isInSight = name !== undefined && suspects.some((suspect) => this.#reads(suspect, name));
    if ((this.#expected.libraries.size > 0 && !isInSight) || LOADS_CODE.includes(nameOf(command) ?? "")) return true;
    if (command.words.some(({ text }) => suspects.includes(this.#expected.functions.get(text)!))) return true;
    // Other words than these can fail only if a variable is not set.
    const mayBeBad = partsOf(command).some(({ kind, text }) => kind === "arithmetic" || text.startsWith("${"));
    const hasWord = name === undefined ? mayBeBad : variablesOf([command]).includes(name.replace("$", ""));
    return hasWord && suspects.includes(command.node!);
  }

  #commandsOf(node: ShellNode): Command[] {
    return nestedCommands(scriptOf(node, this.#plan.template).commands);
  }

  #reads(node: ShellNode, name: string): boolean {
    return variablesOf(this.#commandsOf(node)).includes(name);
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

function reasonFor({ isUnset }: ExpansionError): string {
  return isUnset ? "a variable is not set" : "a word cannot be expanded";
}
