/**
 * YAML 1.2 reads `0644` as 644, where its writer most often means an octal mode or a postal code. This warns if such a
 * number seems to reach the template. Code is read loosely: as names, each with the keys that follow it.
 *
 * @module
 */

import { zeroPaddedNumbers } from "../../data/readers/positions.ts";
import { type Data, isContainer, Numeral, type Variables } from "../../data/value.ts";
import type { Template } from "../../load/template.ts";
import { TemplateWarning } from "../../system/warning.ts";
import type { Plan } from "../language.ts";

/** The keys on the way to a value. Places in lists are left out, since code loops over those or computes them. */
type KeyPath = string[];

interface PaddedNumber {
  numeral: Numeral;
  path: KeyPath;
}

/** A name in the code, with its keys: `vol["mode"]` is `vol` and `mode`. */
interface Mention {
  path: KeyPath;
  /** All that is under it may be written. */
  isWhole: boolean;
}

/** `.key`, `["key"]`, `->{key}` or `.get("key")`. Also `[i]`, which has no key. */
const ACCESSORS = [
  /\??\.(?:get|fetch|dig)\(\s*["']([^"'\n]*)["'][^()\n]*\)/,
  /\??\.([A-Za-z_]\w*)/,
  /(?:->)?[[{]\s*["']([^"'\n]*)["']\s*[\]}]/,
  /(?:->)?\{(\w+)\}/,
  /(?:->)?\[[^[\]\n]*\]/,
];
const ACCESSOR = new RegExp(ACCESSORS.map(({ source }) => source).join("|"), "g");
const NAME_WITH_KEYS = new RegExp(`\\b([A-Za-z_]\\w*)((?:${ACCESSOR.source})*)`, "g");
/** Methods that visit each value of a map. */
const VISITS_ALL = /^(?:items|values|each_pair|each_value|to_json|to_yaml|inspect)$/;
/** Methods that hand each item of a list to a block or a function. */
const LOOPS = /^(?:each\w*|forEach|map|flatMap|filter|select|reject|find|sort\w*|toSorted|reverse|first|last|slice)$/;
/** Just before a name: `json.dumps(`, `Object.entries(` or `keys %{$`. */
const TAKES_ALL = /\b(?:dumps?|safe_dump|stringify|generate|encode_json|entries|values|keys|each|print|puts)[ (%{$]+$/;
/** `each KEY ITEM in NAME` in a shell. */
const SHELL_LOOP = /\beach\s+(?:\w+\s+)?(\w+)\s+in\s+(\w+)/g;

/** The pages of a build share their data, so each list or map is searched once. */
const searched = new WeakMap<object, PaddedNumber[]>();

export function leadingZeroWarnings({ template, variables }: Plan): TemplateWarning[] {
  const isShell = template.language === "shell";
  const code = template.active.map((node) => node.code).join("\n");
  const readsFile = code.includes("TPL_DATA");
  // A shell's variables and its `toyaml` keep the spelling.
  const asJson = isShell ? shellNamesAsJson(template, code) : [];
  if (isShell && !readsFile && asJson.length === 0) return [];

  const words = new Set(code.split(/\W+/));
  const isNamed = (key: string): boolean => /\W/.test(key) ? code.includes(key) : words.has(key);
  let mentions: Mention[] | undefined;
  function reaches(path: KeyPath): boolean {
    if (readsFile && path.every(isNamed)) return true;
    if (isShell) return asJson.some((name) => `${shellNameOf(path)}_`.startsWith(`${name}_`));
    mentions ??= mentionsIn(template);
    return isReached(path, mentions, code, variables);
  }

  const warnings: TemplateWarning[] = [];
  for (const [name, data] of variables) {
    if (!code.includes(name)) continue;
    const first = paddedNumbersIn(data).find(({ path }) => reaches([name, ...path]));
    if (first) warnings.push(warningOn(first.numeral));
  }
  return warnings;
}

function warningOn(numeral: Numeral): TemplateWarning {
  const { spelling, text } = numeral;
  const mayBeOctal = !/[89]/.test(spelling);
  const hint = `put it in quotes to keep it as it is${mayBeOctal ? `, or write 0o${text} for an octal number` : ""}`;
  const reason = `${spelling} reaches the template as the decimal number ${text}`;
  return new TemplateWarning(reason, { ...zeroPaddedNumbers.get(numeral), hint });
}

/** The first such number under each path. */
function paddedNumbersIn(root: Data): PaddedNumber[] {
  if (typeof root !== "object" || root === null) return [];
  const known = searched.get(root);
  if (known) return known;

  const found = new Map<string, PaddedNumber>();
  const path: KeyPath = [];
  function search(data: Data): void {
    if (data instanceof Numeral && zeroPaddedNumbers.has(data)) {
      const spelt = JSON.stringify(path);
      if (!found.has(spelt)) found.set(spelt, { numeral: data, path: [...path] });
    }
    if (!isContainer(data)) return;
    if (Array.isArray(data)) return data.forEach(search);
    for (const [key, item] of data) {
      path.push(key);
      search(item);
      path.pop();
    }
  }
  search(root);
  const numbers = [...found.values()];
  searched.set(root, numbers);
  return numbers;
}

/** The names that stand before `|> tojson`. A loop's ITEM is replaced by the NAME that it loops over. */
function shellNamesAsJson({ active }: Template, code: string): string[] {
  const tags = active.filter((node) => node.kind === "value" && node.filters.some(({ name }) => name === "tojson"));
  if (tags.length === 0) return [];
  const innermostFirst = [...code.matchAll(SHELL_LOOP)].reverse();
  return tags.map((tag) => {
    let name = /\w+/.exec(tag.code)?.[0] ?? "";
    for (const [, item, list] of innermostFirst) {
      if (`${name}_`.startsWith(`${item}_`)) name = list + name.slice(item.length);
    }
    return name.replace(/_\d+(?=_|$)/g, "");
  });
}

function shellNameOf(path: KeyPath): string {
  return path.join("_").replace(/\W/g, "_");
}

function mentionsIn({ active }: Template): Mention[] {
  const mentions: Mention[] = [];
  for (const node of active) {
    if (node.kind === "block") continue;
    for (const { 0: written, 1: name, 2: accessors, index } of node.code.matchAll(NAME_WITH_KEYS)) {
      const keys = [...accessors.matchAll(ACCESSOR)].flatMap(([, ...groups]) => groups.filter(Boolean));
      const before = node.code.slice(Math.max(0, index - 20), index);
      const isAllOfTag = node.kind === "value" && node.code.trim().replace(/^[$@%\\]+/, "") === written;
      mentions.push({ path: [name, ...keys], isWhole: isAllOfTag || TAKES_ALL.test(before) });
      const method = keys.findIndex((key) => VISITS_ALL.test(key));
      if (method >= 0) mentions.push({ path: [name, ...keys.slice(0, method)], isWhole: true });
    }
  }
  return mentions;
}

function isReached(path: KeyPath, mentions: Mention[], code: string, variables: Variables): boolean {
  const direct = mentions.filter((mention) => mention.path[0] === path[0]);
  /** How many keys deep the code holds a list or map on the way to the number, which a loop or a variable may take. */
  let held = Infinity;
  for (const { path: named, isWhole } of direct) {
    const shared = sharedLength(named, path);
    if (shared === path.length) return true;
    if (shared === named.length && isWhole) return true;
    const endsThere = shared === named.length || LOOPS.test(named[shared]);
    if (endsThere) held = Math.min(held, shared);
  }
  if (held === Infinity) return false;

  // The rest of the way may start at any name of the template's own.
  const rest = path.slice(held);
  return mentions.some(({ path: [name, ...keys], isWhole }) => {
    if (variables.has(name)) return false;
    const namesNumber = [name, ...keys].includes(rest.at(-1)!);
    const holdsNumber = keys.length === 0 ? standsBeside(name, path[held - 1], code) : rest.includes(keys.at(-1)!);
    return namesNumber || (isWhole && holdsNumber);
  });
}

/** Whether one line has both words, as the line does that gives `name` its value: `for vol in volumes:`. */
function standsBeside(name: string, key: string, code: string): boolean {
  return code.split("\n").some((line) => line.includes(key) && line.split(/\W+/).includes(name));
}

function sharedLength(a: KeyPath, b: KeyPath): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}
