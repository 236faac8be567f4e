/** Mistakes that no interpreter would complain of. Code is read for them, but what it writes stays the same. */

import { isIdentifier, type Variables } from "../data/value.ts";
import type { Template } from "../load/template.ts";
import type { Code, Value } from "../syntax/nodes.ts";
import type { Place } from "../syntax/source.ts";
import { whereIs } from "./common.ts";
import type { Plan } from "./generate.ts";
import { languageOf } from "./plan.ts";
import { keptNames, userOf } from "./shell/variables.ts";

export interface Advice {
  place: Place;
  reason: string;
  hint: string;
}

export function linesOf({ place, reason, hint }: Advice): string {
  return `tpl: ${whereIs(place)}: ${reason}\n  ${hint}\n`;
}

/** `exported` are the names that a process gets from its environment. */
export function warningsOn(
  { template, variables, flavour }: Plan,
  exported: Readonly<Record<string, string>>,
): Advice[] {
  const language = languageOf(template);
  if (language === "shell") {
    const kept = keptNames(flavour).filter((name) => variables.has(name) && !(name in exported)).flatMap((name) => {
      const place = userOf(name, template);
      const reason = `the shell keeps $${name} for itself, so this is not the value in the data`;
      return place
        ? [{ place, reason, hint: `load the file under a name, as in --data env=FILE, and write $env_${name}` }]
        : [];
    });
    return [...kept, ...unnamed(template, variables)];
  }
  // In Ruby and Perl, a lone name may be a call, or the result of a block.
  const lone = template.active.find((node, index): node is Code => {
    const name = node.kind === "code" ? /^\s*(\$?)(\w+)(?:\.\w+|\[[^\]]*\]|(?:->)?\{\w+\})*\s*$/.exec(node.code) : null;
    if (!name || /^(?:end|pass|break|continue|return|raise|yield|else|do|try|finally|debugger)$/.test(name[2])) {
      return false;
    }
    if (language === "python" || language === "javascript") return !name[1];
    return variables.has(name[2]) && !/^\s*(?:end\b|\})/.test(template.active[index + 1]?.code ?? "");
  });
  return lone ? [valueAdvice(lone, template)] : [];
}

/** Only a nested key is respelt for a shell. */
function unnamed({ active }: Template, variables: Variables): Advice[] {
  return [...variables.keys()].filter((key) => /^[A-Za-z_][\w -]*$/.test(key) && !isIdentifier(key)).flatMap((key) => {
    const name = key.replace(/\W/g, "_");
    const [outer] = name.split("_");
    const use = new RegExp(`(?:\\$\\{?|\\bin )${name}(?![^\\W_])`);
    const isOther = variables.has(name) || variables.has(outer);
    const place = !isOther && active.find(({ code }) => use.test(code) && !code.includes(`${name}=`));
    const hint = `load the file under a name, as in --data v=FILE, and write $v_${name}`;
    return place ? [{ place, reason: `the key ${key} cannot be a variable of the shell`, hint }] : [];
  });
}

export function valueAdvice(place: Code | Value, template: Template): Advice {
  const { open, close } = template.rules.dialect.tags ?? {};
  const isBare = ["python", "ruby", "javascript"].includes(languageOf(template) ?? "");
  const value = place.code.trim().replace(/^\$/, isBare ? "" : "$$");
  const hint = `to write the value, use ${open?.text}= ${value} ${close?.text}`;
  return { place, reason: "this tag is code, and writes no value", hint };
}
