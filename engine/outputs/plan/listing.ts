/** The tasks of a request. Folders, records and regions differ only in how they are listed. */

import { dataBy } from "../../data/edit.ts";
import { emptyFileOf } from "../../data/origins.ts";
import { fileError } from "../../system/error.ts";
import { identityAt } from "../../system/files.ts";
import { join, withoutLastSlash } from "../../system/paths.ts";
import type { Pages } from "../templates.ts";
import { Places } from "./destinations.ts";
import { type BuildRequest, type LoadedData, refused, type Task } from "../request.ts";

export interface Listing {
  tasks: Task[];
  data: LoadedData;
  places: Places;
  /** The empty files that lists of `--each` come from. An export that has failed leaves such a file. */
  emptyFiles: string[];
  /** Gives a refused task for each source that the listing has missed, because Deno cannot see its name. */
  findUnnameable?(): Promise<Task[]>;
}

export async function listingOf(request: BuildRequest, data: LoadedData, pages: Pages): Promise<Listing> {
  const { kind, sources, output } = request;
  const access = request.isPrinted ? "none" : request.check || request.action === "no-exec" ? "read" : "write";
  const listing: Listing = { tasks: [], data, places: new Places(data.inputs, access), emptyFiles: [] };
  if (kind === "regions") return { ...listing, tasks: tasksOfRegions(sources) };
  if (kind === "template") {
    const task: Task = { kind: "render", source: sources[0], output };
    if (request.prune) {
      listing.places.protect(task.source);
      listing.places.protectIncludes([task.source], pages);
    }
    return { ...listing, tasks: await forEachRecord(task, request, listing, pages) };
  }

  const { SourceWalk, withoutClashes } = await import("./folders.ts");
  const walk = new SourceWalk(request, listing.places);
  const lists: Task[][] = [];
  for (const [index, found] of walk.tasks.entries()) {
    const isPage = request.serve && found.kind === "render" && pages.settingsOf(found.source)?.cgi;
    const task = walk.tasks[index] = isPage ? { ...found, kind: "page" } : found;
    // Only a name with a place for a record is worth loading before its turn.
    const mayRepeat = task.kind === "render" && task.output.includes("{", folderPrefixOf(request).length);
    lists.push(mayRepeat ? await forEachRecord(task, request, listing, pages) : [task]);
  }
  if (request.action === "render") {
    const repeated = walk.tasks.filter((task, index) => lists[index][0] !== task);
    const { builtDataWarnings, placeholderWarnings } = await import("../advice/sources.ts");
    builtDataWarnings(walk.builtUnasked, data.inputs).forEach((warning) => request.warn(warning));
    placeholderWarnings(walk.tasks, repeated, folderPrefixOf(request)).forEach((warning) => request.warn(warning));
  }
  const templates = walk.tasks.filter(({ kind }) => kind === "render" || kind === "page");
  listing.places.protectIncludes(templates.map(({ source }) => source), pages);
  return {
    ...listing,
    tasks: withoutClashes(lists.flat(), listing.places.spellings),
    findUnnameable: () => walk.findUnnameable(),
  };
}

/** What the output folder puts before each output's path, where braces are text. */
function folderPrefixOf({ kind, output }: BuildRequest): string {
  return kind === "folder" ? join(withoutLastSlash(output), "_").slice(0, -1) : "";
}

/** A file that is given under two names is done once. */
function tasksOfRegions(sources: readonly string[]): Task[] {
  const files = Map.groupBy(sources, (source) => identityAt(source) ?? source);
  return Array.from(files.values(), ([source]) => ({ kind: "regions", source, output: source }));
}

/** A task for each record if the template has `--each`, or else the task itself. */
async function forEachRecord(task: Task, request: BuildRequest, listing: Listing, pages: Pages): Promise<Task[]> {
  if (request.action === "no-exec") return [task];
  try {
    const each = await pages.eachOf(task.source);
    if (!each) return [task];
    const emptyFile = emptyFileOf(dataBy(listing.data.variables, each.list));
    if (emptyFile !== undefined) listing.emptyFiles.push(emptyFile);
    const { tasksOfRecords } = await import("./records.ts");
    return tasksOfRecords(task, each, listing.data.variables, listing.places, folderPrefixOf(request));
  } catch (error) {
    return [refused(task.source, task.output, fileError("read it", error, task.source))];
  }
}
