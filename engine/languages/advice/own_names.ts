/** Warnings about a name in a tag that looks like data, and is the language's own. */

import { type Data, isContainer } from "../../data/value.ts";
import { type ScriptLanguage, withInterpolations } from "../../syntax/literals.ts";
import type { Code, Value } from "../../syntax/nodes.ts";
import { warningAt } from "../../syntax/source.ts";
import type { TemplateWarning } from "../../system/warning.ts";
import type { Plan } from "../language.ts";

export interface OwnNames {
  language: ScriptLanguage;
  title: string;
  /** A key with such a name gets no variable. */
  kept: ReadonlySet<string>;
  /** Those of them that are values in correct code too, as `None` and `Time` are. */
  constants: ReadonlySet<string>;
  /** Data may hide these. But where it lacks the key, the name is no error, and gives something else. */
  builtIns: ReadonlySet<string>;
  /** With these, `order.items` is no error either. */
  mapMethods: ReadonlySet<string>;
  /** With `--strict`, the run itself fails where it would write one of the last two kinds. */
  failsOnBuiltIns?: boolean;
  /** The code for a key of a map. */
  member(owner: string, key: string): string;
}

/** What stands before an operand: `(`, `+` or `in`, but not `.` or `:`. */
const BEFORE_OPERAND = /(?:[-+*/%=<>!&|?,([]|\b(?:in|of|if|elif|elsif|unless|while|not|and|or|return)\s)\s*$/;
/** What can follow an operand, and not a keyword: `)`, `.name`, `["key"]`, `==`, or nothing. */
const AFTER_OPERAND = /^(?:\[|\.\w|\s*(?:$|[)\]},;:?+%=<>&|\n]|!=|(?:if|and|or|in|then|do)\b))/;
const INDEX = /^(?:\[|\{|->)/;
/** These stand anywhere in correct code, but hardly as a whole value. */
const LITERAL = /^(?:true|false|nil|null|none|undefined|this|self)$/i;
/** As in `{ a: 1, class: "b" }` or `Process::Status`. */
const LABEL = /^\s*:/;
/** A value that is only a name, or only a name and its keys: `id` or `shop["order"].items`. */
const PATH = /^\s*([A-Za-z_]\w*)(?:\[[^\]]*\]|\.\w+)*?(?:\.(\w+))?\s*$/;

type Tag = Code | Value;

/** A name in the code of a tag. */
interface Mention {
  name: string;
  before: string;
  after: string;
  startsValue: boolean;
}

export function ownNameWarnings(
  plan: Plan,
  exported: Readonly<Record<string, string>>,
  names: OwnNames,
): TemplateWarning[] {
  const tags = plan.template.active.filter((node) => node.kind !== "block");
  const warnings: TemplateWarning[] = [];
  for (const name of names.kept) {
    const data = plan.variables.get(name);
    const tag = data === undefined ? undefined : tags.find((tag) => usesAsData(tag, name, data, names));
    if (tag) warnings.push(keptWarning(tag, name, Object.hasOwn(exported, name), names));
  }
  if (plan.template.strict && names.failsOnBuiltIns) return warnings;
  return [...warnings, ...tags.flatMap((tag) => builtInWarning(tag, tags, plan, names) ?? [])];
}

function keptWarning(tag: Tag, name: string, isExported: boolean, { title, member }: OwnNames): TemplateWarning {
  const load = `load the data with --data NAME=FILE, and write ${member("NAME", name)}`;
  const hint = isExported ? `read it from the environment, give it another name, or ${load}` : load;
  return warningAt(tag, `${title} keeps the name ${name} for itself, so this is not the data's ${name}`, hint);
}

function usesAsData(tag: Tag, name: string, data: Data, names: OwnNames): boolean {
  if (!tag.code.includes(name)) return false;
  const code = withInterpolations(tag.code, names.language);
  const mentions = code.matchAll(new RegExp(String.raw`(?<![\w.])${name}\b`, "g"));
  return mentions.some(({ index }) => {
    const before = code.slice(0, index);
    const startsValue = tag.kind === "value" && before.trim() === "";
    const mention = { name, before, after: code.slice(index + name.length), startsValue };
    return names.language === "perl" ? isPerlData(mention, data) : isData(mention, data, names);
  });
}

function isPerlData({ before, after }: Mention, data: Data): boolean {
  const isAggregate = INDEX.test(after) || /[@%]$/.test(before);
  return isAggregate ? isContainer(data) : before.endsWith("$");
}

function isData({ name, before, after, startsValue }: Mention, data: Data, names: OwnNames): boolean {
  const isOperand = (startsValue || BEFORE_OPERAND.test(before)) && AFTER_OPERAND.test(after);
  const isLabel = names.language !== "python" && LABEL.test(after);
  if (!isOperand || isLabel) return false;
  if (!names.constants.has(name)) return true;
  // `ENV["HOME"]` is meant as it stands, unless the data's ENV has keys too.
  if (INDEX.test(after) || after.startsWith(".each")) return isContainer(data);
  if (LITERAL.test(name)) return startsValue && after.trim() === "";
  return !after.startsWith(".");
}

function builtInWarning(tag: Tag, tags: Tag[], { variables }: Plan, names: OwnNames): TemplateWarning | undefined {
  const [path, name, method] = (tag.kind === "value" && PATH.exec(tag.code)) || [];
  if (path === undefined || name === undefined) return undefined;
  if (method && names.mapMethods.has(method) && [...variables.values()].some((data) => hasKey(data, method))) {
    const owner = path.trim().slice(0, -method.length - 1);
    return warningAt(tag, `.${method} is a method, and not a key`, `write ${names.member(owner, method)}`);
  }
  if (path.trim() !== name || !names.builtIns.has(name) || variables.has(name)) return undefined;
  const word = new RegExp(String.raw`\b${name}\b`);
  const mayBeSet = tags.some(({ kind, code }) => kind === "code" && word.test(code));
  if (mayBeSet) return undefined;
  const reason = `the data has no ${name}, and this is ${names.title}'s built-in of that name`;
  return warningAt(tag, reason, `add the key to the data, or give it with -D ${name}=VALUE`);
}

/** The answers of `hasKey` for each variable, so that data which many pages share is searched once. */
const knownKeys = new WeakMap<object, Map<string, boolean>>();

function hasKey(variable: Data, key: string): boolean {
  if (!isContainer(variable)) return false;
  const known = knownKeys.get(variable) ?? new Map<string, boolean>();
  knownKeys.set(variable, known);
  if (!known.has(key)) known.set(key, hasKeyAtAnyDepth(variable, key));
  return known.get(key)!;
}

function hasKeyAtAnyDepth(data: Data, key: string): boolean {
  if (!isContainer(data)) return false;
  return (data instanceof Map && data.has(key)) || data.values().some((item) => hasKeyAtAnyDepth(item, key));
}
