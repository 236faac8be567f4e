/** A data file inside a source folder is copied like any other file, which may publish secrets or drafts. */

import { identityAt } from "../../system/files.ts";
import { basename } from "../../system/paths.ts";
import { quoteWord } from "../../syntax/words.ts";
import { TemplateWarning } from "../../system/warning.ts";

/** `copied` holds the identity of each source that is copied. A folder of data gets one warning for all of its files. */
export function copiedDataWarnings(copied: ReadonlySet<string>, dataInputs: readonly string[]): TemplateWarning[] {
  if (copied.size === 0) return [];
  const inputs = dataInputs.map((path) => path.replace(/(?<=.)\/+$/, ""));
  const culprits = new Map<string, string>();
  for (const file of inputs.filter((input) => copied.has(identityAt(input) ?? ""))) {
    const folder = inputs.find((input) => file.startsWith(`${input}/`));
    if (folder) culprits.set(folder, "the data files in this folder are");
    else culprits.set(file, "this data file is");
  }
  return Array.from(culprits, ([file, subject]) => {
    const name = quoteWord(basename(file));
    const hint = `leave it out with --exclude ${name}, or say that you want it with --keep ${name}`;
    return new TemplateWarning(`${subject} also copied into the output`, { file, hint });
  });
}
