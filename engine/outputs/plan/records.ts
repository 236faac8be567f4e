/** `--each`: one task for each item of a list or a map, each with a path of its own. */

import { dataBy, withData } from "../../data/edit.ts";
import { whichItem } from "../../data/origins.ts";
import { type Data, isContainer, Numeral, type Variables } from "../../data/value.ts";
import { TemplateError } from "../../system/error.ts";
import { dirname, partsOf } from "../../system/paths.ts";
import type { Each } from "../../syntax/settings.ts";
import { filledIn, fixedFolderOf, hasPlaceholder } from "./placeholders.ts";
import type { Places } from "./destinations.ts";
import { spellingHint, type Spellings } from "./disk_paths.ts";
import { fileOutput, type ListItem, STDOUT, type Task } from "../request.ts";

/** The end of a path that can only be a folder: `a/` or `a/.` */
const FOLDER_END = /(?:^|\/)\.?$/;

function recordsOf(each: Each, variables: Variables, file: string): ListItem[] {
  const name = each.list.join(".");
  const items = dataBy(variables, each.list);
  if (!isContainer(items)) {
    const lists = [...variables.keys().filter((key) => isContainer(variables.get(key)))];
    const hint = lists.length > 0
      ? `the lists and maps are ${lists.join(", ")}`
      : `load one, as in --data ${each.list[0]}=FILE`;
    const reason = items === undefined ? `there is no data named ${name}` : `${name} is not a list or a map`;
    throw new TemplateError(`--each needs a list, and ${reason}`, { file, hint });
  }

  const others = withData(variables, each.list, undefined);
  others.delete(each.item);
  if (each.key) others.delete(each.key);

  function record([key, item]: [number | string, Data]): ListItem {
    const own: Variables = new Map();
    if (each.key) own.set(each.key, typeof key === "number" ? new Numeral(`${key}`) : key);
    own.set(each.item, item);
    return { label: `record ${whichItem(key, item, name)}`, key, own, others };
  }
  return [...items.entries()].map(record);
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
  const fixed = fixedFolderOf(output, from);
  const parts = output.slice(fixed.length).split("/");
  const home = places.resolve(fixed || ".");
  const claims = new Claims(home, places.spellings);
  const clashHint = hasPlaceholder(output.slice(from)) ? undefined : `put {${each.item}.FIELD} in the output's path`;

  return records.map((record): Task => {
    function refuse(reason: string, hint?: string): never {
      throw new TemplateError(`${record.label}: ${reason}`, { file: source, hint });
    }
    const filled = parts.map((part) => filledIn(part, record.own, refuse));
    if (FOLDER_END.test(filled.at(-1)!)) refuse(`${fixed}${filled.join("/")} names no file`);

    const path = fixed + joined(filled);
    const resolved = places.resolve(path);
    if (!resolved.startsWith(home === "/" ? "/" : `${home}/`)) {
      refuse(`${path} would be outside ${fixed || "this folder"}`);
    }
    const rival = claims.add(resolved, record);
    if (rival) refuse(`${path} clashes with the output of ${rival.record.label}`, rival.hint ?? clashHint);

    for (let count = 1; count < parts.length; count++) {
      places.inheritMode(fixed + joined(filled.slice(0, count)), fixed + parts.slice(0, count).join("/"));
    }
    return { kind: "render", source, output: fileOutput(path), record };
  });
}

/** A value may hold slashes of its own, as in `a//b` or `./a`. */
function joined(parts: string[]): string {
  return parts.flatMap(partsOf).join("/");
}

/** The first record that needs each path as its file, or as a folder on the way to its file. */
class Claims {
  #home: string;
  #spellings: Spellings;
  #files = new Map<string, ListItem>();
  #folders = new Map<string, ListItem>();

  /** Every path lies inside the folder `home`. */
  constructor(home: string, spellings: Spellings) {
    this.#home = home;
    this.#spellings = spellings;
  }

  /** Reserves a path for a record. Gives the earlier record that is in its way, if there is one. */
  add(path: string, record: ListItem): { record: ListItem; hint: string | undefined } | undefined {
    for (let up = path; up.length > this.#home.length; up = dirname(up)) {
      const first = this.#spellings.firstOf(up);
      const rival = this.#files.get(first) ?? (up === path ? this.#folders.get(first) : undefined);
      if (rival) return { record: rival, hint: spellingHint(first, up) };
      if (this.#folders.has(first)) break;
      (up === path ? this.#files : this.#folders).set(first, record);
    }
    return undefined;
  }
}
