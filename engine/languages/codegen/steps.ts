/** What is done to a value before it is written: its filters, and then the page's escape. */

import type { Template } from "../../load/template.ts";
import type { Filter, Value } from "../../syntax/nodes.ts";
import { whereIs } from "../common.ts";
import { isEscape } from "./escapes.ts";

/**
 * A call of a function of the run-time code, with these arguments after the value. The first step takes the value as
 * the language holds it, and each gives a string.
 */
export interface Step {
  name: "string" | "tojson" | "toyaml" | "escape" | "indent" | "choose" | "refuse_built_ins";
  args: string[];
}

/** A string that YAML 1.1 and 1.2 both read back without quotes. It must match whole, in any letter case. */
export const PLAIN_YAML: string = String.raw`(?!(?:y|n|yes|no|on|off|true|false|null|e-?[0-9]+)$)` +
  String.raw`[a-z/][a-z0-9_./-]*(?: [a-z0-9_./-]+)*|[1-9][0-9]*[a-z]+`;

/** The filters that take data, and not its text. */
export type DocumentFilter = "tojson" | "toyaml";

export function isDocumentFilter(name: string | undefined): name is DocumentFilter {
  return name === "tojson" || name === "toyaml";
}

export function stepsOf(node: Value, { escape }: Template): Step[] {
  const steps = node.filters.flatMap((filter, index) => stepsFor(filter, index === 0, node));
  if (!isDocumentFilter(steps[0]?.name)) steps.unshift({ name: "string", args: [whereIs(node)] });
  const endsAsJson = node.filters.findLast(({ name }) => name !== "indent")?.name === "tojson";
  if (node.raw && escape === "html" && endsAsJson) steps.push({ name: "escape", args: ["script"] });
  const escapes = !node.raw && escape !== "none" && !node.filters.some(({ name }) => name === escape);
  return escapes ? [...steps, { name: "escape", args: [escape] }] : steps;
}

function stepsFor({ name, blanks, choices = [], pattern }: Filter, isFirst: boolean, node: Value): Step[] {
  const where = whereIs(node);
  if (isEscape(name)) return [{ name: "escape", args: [name] }];
  if (name === "indent") return [{ name, args: [blanks] }];
  if (name === "choose") {
    const listed = choices.length > 0 ? `the choices are ${choices.join(", ")}` : "there is none";
    return [{ name, args: [where, `chooses no file of ${pattern}: ${listed}`, ...choices] }];
  }
  if (!isDocumentFilter(name)) throw new Error(`the filter ${name} has no step in codegen/steps.ts`);
  // After another filter, the data is one string.
  if (!isFirst) return [{ name: "escape", args: ["quote"] }];
  return name === "tojson"
    ? [{ name, args: [where] }]
    : [{ name: "toyaml", args: [where] }, { name: "indent", args: [blanks] }];
}

/** The functions that a template's values need, and the escapes among them. */
export function usesOf(template: Template): { steps: Set<Step["name"]>; escapes: Set<string> } {
  const uses = { steps: new Set<Step["name"]>(), escapes: new Set<string>() };
  for (const node of template.active) {
    for (const { name, args } of node.kind === "value" ? stepsOf(node, template) : []) {
      uses.steps.add(name);
      if (name === "escape") uses.escapes.add(args[0]);
    }
  }
  return uses;
}

/** A section of a run-time file that is named after a step is wanted just where a value has that step. */
export function sectionsForSteps(steps: ReadonlySet<string>): Record<string, boolean> {
  return Object.fromEntries(Array.from(steps, (name) => [name, true]));
}
