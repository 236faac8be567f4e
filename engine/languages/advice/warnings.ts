/** Mistakes in Python, Ruby, Perl and JavaScript that the interpreter would not complain of. */

import { isContainer } from "../../data/value.ts";
import { TYPESCRIPT } from "../../load/interpreters.ts";
import type { Template } from "../../load/template.ts";
import type { Code, Value } from "../../syntax/nodes.ts";
import { warningAt } from "../../syntax/source.ts";
import { allTokens } from "../../syntax/tokens.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import type { Language, Plan } from "../language.ts";

/** The names that a language has its own use for. */
export interface OwnNames {
  title: string;
  /** A key with such a name gets no variable. */
  kept: ReadonlySet<string>;
  /** Data may hide these. But where it lacks the key, the name is no error, and gives something else. */
  builtIns: ReadonlySet<string>;
  /** With these, `order.items` is no error either. */
  mapMethods: ReadonlySet<string>;
  /** With `--strict`, the run itself fails where it would write one of the last two kinds. */
  failsOnBuiltIns?: boolean;
  /** A name that stands alone may be a call, or the result of a block. */
  hasBareCalls?: boolean;
  /** The code for a key of a map. */
  member(owner: string, key: string): string;
}

/** Code that is only a name, or only a name and its keys: `id`, `$db->{host}` or `shop["order"].items`. */
const PATH = /^\s*(\$?)([A-Za-z_]\w*)(?:\[[^\]]*\]|(?:->)?\{\w+\}|\.\w+)*?(?:\.(\w+))?\s*$/;
const STATEMENT = /^(?:end\w*|pass|break|continue|return|raise|yield|else|do|try|finally|debugger)$/;

export function warningsBy(names: OwnNames): Language["warnings"] {
  return (plan, exported) => {
    const { active } = plan.template;
    const lone = active.find((node, index): node is Code => {
      const [, sign, name] = (node.kind === "code" && PATH.exec(node.code)) || [];
      if (name === undefined || STATEMENT.test(name)) return false;
      if (!names.hasBareCalls) return sign === "";
      return plan.variables.has(name) && !/^\s*(?:end\b|\})/.test(active[index + 1]?.code ?? "");
    });
    const values = active.filter((node) => node.kind === "value");
    const ofNames = values.flatMap((node) => ownNameWarning(node, plan, exported, names) ?? []);
    return lone ? [valueAdvice(lone, plan.template), ...ofNames] : ofNames;
  };
}

/** A value that looks like data, and is the language's own. */
function ownNameWarning(tag: Value, plan: Plan, exported: object, names: OwnNames): TemplateWarning | undefined {
  const { template, variables } = plan;
  const [code, , name, method] = PATH.exec(tag.code) ?? [];
  if (code === undefined) return undefined;
  const path = code.trim();
  const isWhole = path.endsWith(name);
  // `ENV["HOME"]` is meant as it stands, unless the data's ENV has keys too.
  if (names.kept.has(name) && variables.has(name) && (isWhole || isContainer(variables.get(name)))) {
    const load = `load the data with --data NAME=FILE, and write ${names.member("NAME", name)}`;
    const hint = name in exported ? `read it from the environment, give it another name, or ${load}` : load;
    return warningAt(tag, `${names.title} keeps the name ${name} for itself, so this is not the data's ${name}`, hint);
  }
  if (template.strict && names.failsOnBuiltIns) return undefined;
  const owner = variables.get(name);
  if (names.mapMethods.has(method) && (owner instanceof Map ? owner.has(method) : names.failsOnBuiltIns)) {
    const fix = names.member(path.slice(0, -method.length - 1), method);
    return warningAt(tag, `.${method} is a method, and not a key`, `write ${fix}`);
  }
  // In `typescript`, to write a built-in is an error.
  if (plan.flavour === TYPESCRIPT || path !== name || !names.builtIns.has(name) || variables.has(name)) {
    return undefined;
  }
  const tokens = template.active.flatMap(({ kind, code }) => kind === "code" ? allTokens(template.tokenize(code)) : []);
  if (tokens.some(({ text }) => text === name)) return undefined;
  const reason = `the data has no ${name}, and this is ${names.title}'s built-in of that name`;
  return warningAt(tag, reason, `add the key to the data, or give it with -D ${name}=VALUE`);
}

export function valueAdvice(place: Code | Value, { rules, language }: Template): TemplateWarning {
  const { open, close } = rules.dialect.tags ?? {};
  const hasSigils = language === "shell" || language === "perl";
  const value = place.code.trim().replace(/^\$/, hasSigils ? "$$" : "");
  const hint = `to write the value, use ${open?.text}= ${value} ${close?.text}`;
  return warningAt(place, "this tag is code, and writes no value", hint);
}
