/** The placeholders in the output path of `--each`, such as `{post.slug}`. */

import { dataBy } from "../../data/edit.ts";
import { type Data, textOf, type Variables } from "../../data/value.ts";
import { flatten } from "../../languages/shell/data/variables.ts";

/** `{name}`, `{post.slug}` or `{row.First Name}` */
const PLACEHOLDER = /\{([A-Za-z_]\w*)(?:\.([^{}/]+))?\}/g;

export type Refuse = (reason: string, hint?: string) => never;

export function hasPlaceholder(path: string): boolean {
  return path.search(PLACEHOLDER) >= 0;
}

/**
 * The folder before the first placeholder, with its last slash: `out/` of `out/page-{n}.html`. It is empty for the
 * working folder. Braces before the offset `from` are text.
 */
export function fixedFolderOf(pattern: string, from = 0): string {
  const first = pattern.slice(from).search(PLACEHOLDER);
  const end = first < 0 ? pattern.length : from + first;
  return pattern.slice(0, pattern.lastIndexOf("/", end) + 1);
}

/** `part` with each placeholder replaced by its value in `own`, the item and its key. */
export function filledIn(part: string, own: Variables, refuse: Refuse): string {
  return part.replace(PLACEHOLDER, (placeholder: string, name: string, field: string | undefined) => {
    const item = own.get(name);
    if (item === undefined) refuse(`${placeholder} does not start with the item's name, ${[...own.keys()].at(-1)}`);
    const data = field === undefined ? item : fieldOf(item, field);
    if (data === undefined || data === null) refuse(`${placeholder} is missing`, hintFor(item));
    const text = textOf(data);
    if (text === undefined) refuse(`${placeholder} is a list or a map`);
    const fault = faultInPath(text);
    if (fault) refuse(`${placeholder} ${fault}: ${JSON.stringify(text)}`);
    return text;
  });
}

/** `field` is one key, or keys with dots between them, or either of those as a shell spells it. */
function fieldOf(item: Data, field: string): Data | undefined {
  const found = dataBy(item, [field]) ?? dataBy(item, field.split("."));
  if (found !== undefined) return found;
  return flatten([["item", item]], undefined).data.get(`item_${field.replaceAll(".", "_")}`);
}

function hintFor(item: Data): string | undefined {
  if (!(item instanceof Map) || item.size === 0) return undefined;
  return `the record's fields are ${[...item.keys()].slice(0, 20).join(", ")}`;
}

function faultInPath(text: string): string | undefined {
  if (text.trim() === "") return "is empty";
  if (text.startsWith("/")) return "is an absolute path";
  if (text.split("/").includes("..")) return "has a .. part";
  if (!text.isWellFormed() || text.includes("\0")) return "cannot be a file's name";
  return undefined;
}
