/** Mistakes that no shell would complain of. Code is read loosely for them, but what it writes stays the same. */

import { isIdentifier, type Variables } from "../../data/value.ts";
import type { Template } from "../../load/template.ts";
import { warningAt } from "../../syntax/source.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import type { Plan } from "../language.ts";
import { keptNames, userOf } from "./variables.ts";

/** `exported` are the names that a process gets from its environment. */
export function shellWarnings(
  { template, variables, flavour }: Plan,
  exported: Readonly<Record<string, string>>,
): TemplateWarning[] {
  const kept = keptNames(flavour).filter((name) => variables.has(name) && !(name in exported)).flatMap((name) => {
    const place = userOf(name, template);
    const reason = `the shell keeps $${name} for itself, so this is not the value in the data`;
    const hint = `load the file under a name, as in --data env=FILE, and write $env_${name}`;
    return place ? [warningAt(place, reason, hint)] : [];
  });
  return [...kept, ...unnamed(template, variables)];
}

/** Only a nested key is respelt for a shell. */
function unnamed({ active }: Template, variables: Variables): TemplateWarning[] {
  return [...variables.keys()].filter((key) => /^[A-Za-z_][\w -]*$/.test(key) && !isIdentifier(key)).flatMap((key) => {
    const name = key.replace(/\W/g, "_");
    const [outer] = name.split("_");
    const use = new RegExp(`(?:\\$\\{?|\\bin )${name}(?![^\\W_])`);
    const isOther = variables.has(name) || variables.has(outer);
    const place = !isOther && active.find(({ code }) => use.test(code) && !code.includes(`${name}=`));
    const hint = `load the file under a name, as in --data v=FILE, and write $v_${name}`;
    return place ? [warningAt(place, `the key ${key} cannot be a variable of the shell`, hint)] : [];
  });
}
