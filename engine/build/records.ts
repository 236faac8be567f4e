/** `--each`: one task for each item of a list, and the path that its values give. */

import { dataBy, withData } from "../data/edit.ts";
import { textOf, type Variables } from "../data/value.ts";
import { attempt, TemplateError } from "../system/error.ts";
import { realPath, systemPath } from "../system/files.ts";
import { absolute, basename, dirname, join } from "../system/paths.ts";
import type { Each } from "../syntax/settings.ts";
import type { Places } from "./places.ts";
import { type ListItem, STDOUT, type Task } from "./request.ts";

const PLACE = /\{([A-Za-z_]\w*)((?:\.[^{}/]+)?)\}/g;
const MOST_LINKS = 40;

function recordsOf({ item, list }: Each, variables: Variables, file: string): ListItem[] {
  const [name, items] = [list.join("."), dataBy(variables, list)];
  if (!Array.isArray(items)) {
    const lists = [...variables.keys().filter((key) => Array.isArray(variables.get(key)))];
    const hint = lists.length > 0 ? `the lists are ${lists.join(", ")}` : `load one, as in --data ${list[0]}=FILE`;
    const reason = items === undefined ? `there is no data named ${name}` : `${name} is not a list`;
    throw new TemplateError(`--each needs a list, and ${reason}`, { file, hint });
  }
  const others = withData(variables, list, undefined);
  others.delete(item);
  return items.map((data, index) => ({
    label: `record ${index + 1} of ${name}`,
    own: new Map([[item, data]]),
    others,
  }));
}

/** Throws unless every record has a path of its own. In `outDir`, the start of the output, braces are text. */
export function tasksOfRecords(
  { source, output }: Task,
  each: Each,
  variables: Variables,
  places: Places,
  outDir: string,
): Task[] {
  const records = recordsOf(each, variables, source);
  if (output === STDOUT) return records.map((record) => ({ kind: "render", source, output, record }));

  const from = output.startsWith(outDir) ? outDir.length : 0;
  const first = output.slice(from).search(PLACE);
  const fixed = output.slice(0, output.lastIndexOf("/", first < 0 ? Infinity : from + first) + 1);
  const parts = output.slice(fixed.length).split("/");
  const known = new Map<string, string>();
  const home = landingOf(fixed || ".", known);
  const [files, folders] = [new Map<string, ListItem>(), new Map<string, ListItem>()];

  return records.map((record): Task => {
    function refuse(reason: string, hint?: string): never {
      throw new TemplateError(`${record.label}: ${reason}`, { file: source, hint });
    }
    const filled = parts.map((part) => part.replace(PLACE, (...found) => valueOf(found, record, refuse)));
    const pathTo = (count: number): string =>
      fixed + filled.slice(0, count).join("/").split("/").filter((part) => part !== "" && part !== ".").join("/");
    const path = pathTo(parts.length);
    if (/(?:^|\/)\.?$/.test(filled.at(-1)!)) refuse(`${fixed}${filled.join("/")} names no file`);
    const landing = landingOf(path, known);
    if (!landing.startsWith(join(home, "_").slice(0, -1))) refuse(`${path} would be outside ${fixed || "this folder"}`);

    let rival = files.get(landing) ?? folders.get(landing);
    for (let up = dirname(landing); up.length > home.length && !folders.has(up); up = dirname(up)) {
      rival ??= files.get(up);
      folders.set(up, record);
    }
    const hint = first < 0 ? `put {${each.item}.FIELD} in the output's path` : undefined;
    if (rival) refuse(`${path} clashes with the output of ${rival.label}`, hint);
    files.set(landing, record);

    for (let count = 1; count < parts.length; count++) {
      places.inheritMode(pathTo(count), fixed + parts.slice(0, count).join("/"));
    }
    return { kind: "render", source, output: path, record };
  });
}

function valueOf([place, name, field]: string[], record: ListItem, refuse: (reason: string) => never): string {
  const item = record.own.get(name);
  if (item === undefined) refuse(`${place} does not start with the item's name, ${[...record.own.keys()].at(-1)}`);
  const data = dataBy(item, [field.slice(1)]) ?? dataBy(item, field.split(".").slice(1));
  const text = textOf(data);
  if (text === undefined) refuse(`${place} is ${(data ?? null) === null ? "missing" : "a list or a map"}`);
  const fault = text.trim() === ""
    ? "is empty"
    : text.startsWith("/")
    ? "is an absolute path"
    : text.split("/").includes("..")
    ? "has a .. part"
    : !text.isWellFormed() || text.includes("\0")
    ? "cannot be a file's name"
    : undefined;
  return fault ? refuse(`${place} ${fault}: ${JSON.stringify(text)}`) : text;
}

/** The absolute path that a write would reach, through any symlinks, where its end need not exist yet. */
function landingOf(path: string, folders: Map<string, string>, links = 0): string {
  const [folder, name] = [dirname(path), basename(path)];
  if (folder === path) return realPath(path) ?? absolute(path);
  const above = folders.get(folder) ?? folders.set(folder, landingOf(folder, folders, links)).get(folder)!;
  if (name === "..") return dirname(above);
  const here = join(above, name || ".");
  const target = links < MOST_LINKS ? attempt(() => Deno.readLinkSync(systemPath(here))) : undefined;
  return target === undefined ? here : landingOf(join(above, target), folders, links + 1);
}
