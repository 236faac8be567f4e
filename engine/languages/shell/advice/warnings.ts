/** Mistakes that no shell would complain of. Code is read loosely for them, but what it writes stays the same. */

import { isContainer, isIdentifier, type Variables } from "../../../data/value.ts";
import type { Template } from "../../../load/template.ts";
import type { Unit } from "../../../load/includes.ts";
import { expandedBy, variablesAtStart } from "../scan/script.ts";
import { parsed, scriptOf } from "../scan/template.ts";
import { warningAt } from "../../../syntax/source.ts";
import { once } from "../../../system/cache.ts";
import type { TemplateWarning } from "../../../system/warning.ts";
import type { Plan } from "../../language.ts";
import { keptNames, spellingOf, userOf } from "../data/variables.ts";

/** A top-level key that has a variable's name but for its dashes and blanks: `app-name`. */
const NEARLY_A_NAME = /^[A-Za-z_][\w -]*$/;

const namesModule = once(() => import("./name_warnings.ts"));

/** `exported` are the names that a process gets from its environment. */
export async function shellWarnings(plan: Plan, exported: object): Promise<TemplateWarning[]> {
  const { template, variables } = plan;
  const readsStatus = template.active.some(({ code }) => /\$\{?\?/.test(code));
  const warnings = readsStatus ? statusWarnings(template.root, template) : [];
  if (variables.size === 0) return warnings;
  warnings.push(...keptWarnings(plan, exported), ...respeltWarnings(template, variables));
  const isFlat = variables.entries().every(([name, data]) => isIdentifier(name) && !isContainer(data));
  const needsNoCheck = isFlat && !template.each && !template.active.some(mayMisuseDollar);
  if (template.syntax !== "tpl" || needsNoCheck) return warnings;
  return [...warnings, ...(await namesModule()).nameWarnings(plan, exported)];
}

function mayMisuseDollar(node: Template["active"][number]): boolean {
  return node.kind === "value" ? isIdentifier(node.code.trim()) : /tpl_has\s+"?\$/.test(node.code);
}

/** `$?` after text, which a command has written. */
function statusWarnings({ nodes, includes }: Unit, template: Template): TemplateWarning[] {
  const own = nodes.flatMap((node, index) => {
    const followsOutput = ["text", "value"].includes(nodes[index - 1]?.kind);
    if (!followsOutput || !("code" in node) || node.kind === "block") return [];
    if (!variablesAtStart(scriptOf(node, template)).includes("?")) return [];
    const hint = "save the status in the tag that runs the command, as in: command; status=$?";
    return warningAt(node, "this $? is always 0, since it follows text that has been written", hint);
  });
  const units = new Set(includes.values().flatMap(({ units }) => units));
  return [...own, ...units.values().flatMap((unit) => statusWarnings(unit, template))];
}

/** `$UID`, where the data has that key but the shell keeps the variable. */
function keptWarnings({ template, variables, flavour }: Plan, exported: object): TemplateWarning[] {
  const names = keptNames(flavour).filter((name) => variables.has(name) && !(name in exported));
  return names.flatMap((name) => {
    const place = userOf(name, template);
    const reason = `the shell keeps $${name} for itself, so this is not the value in the data`;
    const hint = `load the file under a name, as in --data env=FILE, and write $env_${name}`;
    return place ? [warningAt(place, reason, hint)] : [];
  });
}

/** `$app_name`, where the data has `app-name` at its top level. Only a nested key is respelt for a shell. */
function respeltWarnings(template: Template, variables: Variables): TemplateWarning[] {
  const keys = [...variables.keys()].filter((key) => !isIdentifier(key) && NEARLY_A_NAME.test(key));
  return keys.flatMap((key) => {
    const name = spellingOf(key);
    const [outer] = name.split("_");
    if (variables.has(name) || variables.has(outer)) return [];
    // `$app_name`, `${app_name_0}` or `each x in app_name`
    const use = new RegExp(`(?:\\$\\{?|\\b(?:in|tpl_has|tpl_count) )${name}(?![^\\W_])`);
    const { commands } = parsed(template);
    const codes = commands.map((command) => expandedBy(command).map(({ text }) => text).join(" "));
    const place = commands[codes.findIndex((code) => use.test(code))]?.node;
    if (!place || codes.some((code) => code.includes(`${name}=`))) return [];
    const hint = `load the file under a name, as in --data v=FILE, and write $v_${name}`;
    return [warningAt(place, `the key ${key} cannot be a variable of the shell`, hint)];
  });
}
