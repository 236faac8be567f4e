/** Sources of a folder build that are probably not meant to be built as they are. */

import { identityAt } from "../../system/files.ts";
import { basename, dirname, withoutLastSlash } from "../../system/paths.ts";
import { hasPlaceholder } from "../plan/placeholders.ts";
import type { Task } from "../request.ts";
import { quoteWord } from "../../syntax/words.ts";
import { TemplateWarning } from "../../system/warning.ts";

/**
 * A data file inside a source folder is built like any other file, which may publish secrets or drafts. `built` has each
 * source by its identity. A folder of data gets one warning for all of its files.
 */
export function builtDataWarnings(built: ReadonlyMap<string, Task>, dataInputs: readonly string[]): TemplateWarning[] {
  const inputs = dataInputs.map(withoutLastSlash);
  const culprits = new Map<string, string>();
  for (const file of inputs) {
    const task = built.get(identityAt(file) ?? "");
    const folder = task && inputs.find((input) => file.startsWith(`${input}/`));
    if (folder) culprits.set(folder, "the data files in this folder are also copied");
    else if (task?.kind === "copy") culprits.set(file, "this data file is also copied");
    else if (task) culprits.set(file, "this template for the data is also built");
  }
  return Array.from(culprits, ([file, subject]) => {
    const name = quoteWord(basename(file));
    const hint = `leave it out with --exclude ${name}, or say that you want it with --keep ${name}`;
    return new TemplateWarning(`${subject} into the output`, { file, hint });
  });
}

/** Only a template with `--each` fills in the placeholders of its folder. `repeated` are those templates. */
export function placeholderWarnings(tasks: Task[], repeated: Task[], prefix: string): TemplateWarning[] {
  const folders = repeated.flatMap(({ output }) => {
    const found: string[] = [];
    for (let up = dirname(output); up.length > prefix.length && hasPlaceholder(up.slice(prefix.length));) {
      found.push(up);
      up = dirname(up);
    }
    return found;
  });
  return tasks.filter((task) => !repeated.includes(task)).flatMap(({ source, output }) => {
    if (!folders.some((folder) => output.startsWith(`${folder}/`))) return [];
    const hint = "to have it for each record, make it a template with --each on its first line";
    return new TemplateWarning(`it is written once, to ${output}, with the braces as text`, { file: source, hint });
  });
}
