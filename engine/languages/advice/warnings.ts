/** Mistakes that no interpreter would complain of. Code is read for them, but what it writes stays the same. */

import type { Template } from "../../load/template.ts";
import type { Code, Value } from "../../syntax/nodes.ts";
import { warningAt } from "../../syntax/source.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import type { Language, Plan } from "../language.ts";
import { type OwnNames, ownNameWarnings } from "./own_names.ts";

/** For Python, Ruby, Perl and JavaScript. */
export function warningsBy(names: OwnNames): Language["warnings"] {
  return (plan, exported) => [...loneNameWarnings(plan), ...ownNameWarnings(plan, exported, names)];
}

function loneNameWarnings({ template, variables }: Plan): TemplateWarning[] {
  const { language } = template;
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

export function valueAdvice(place: Code | Value, template: Template): TemplateWarning {
  const { open, close } = template.rules.dialect.tags ?? {};
  const isBare = ["python", "ruby", "javascript"].includes(template.language ?? "");
  const value = place.code.trim().replace(/^\$/, isBare ? "" : "$$");
  const hint = `to write the value, use ${open?.text}= ${value} ${close?.text}`;
  return warningAt(place, "this tag is code, and writes no value", hint);
}
