/** The tasks of a request. Folders, records and regions differ only in how they are listed. */

import { fileError } from "../system/error.ts";
import { identityAt } from "../system/files.ts";
import type { Pages } from "./page.ts";
import { Places } from "./places.ts";
import { type BuildRequest, type LoadedData, refused, type Task } from "./request.ts";

export interface Listing {
  tasks: Task[];
  data: LoadedData;
  places: Places;
}

export async function listingOf(request: BuildRequest, data: LoadedData, pages: Pages): Promise<Listing> {
  const { kind, sources, output, action } = request;
  const places = new Places(data.inputs);
  if (kind === "regions") {
    const files = Map.groupBy(sources, (source) => identityAt(source) ?? source);
    return { tasks: Array.from(files.values(), ([source]) => ({ kind, source, output: source })), data, places };
  }

  const folders = kind === "folder" ? await import("./folders.ts") : undefined;
  const found: Task[] = folders?.tasksInFolders(request, places) ?? [{ kind: "render", source: sources[0], output }];
  const lists: Task[][] = [];
  for (const task of found) {
    // In a folder, only a name with a place for a record is worth a look before its turn.
    const mayRepeat = task.kind === "render" && action !== "no-exec" &&
      (!folders || task.output.includes("{", output.length));
    try {
      const each = mayRepeat ? await pages.eachOf(task.source) : undefined;
      const records = each && await import("./records.ts");
      lists.push(records?.tasksOfRecords(task, each!, data.variables, places, folders ? output : "") ?? [task]);
    } catch (error) {
      lists.push([refused(task.source, task.output, fileError("read it", error, task.source))]);
    }
  }
  if (!folders) return { tasks: lists[0], data, places };
  places.protectIncludes(found.filter((task) => task.kind === "render").map(({ source }) => source), pages);
  return { tasks: folders.withoutClashes(lists.flat()), data, places };
}
