/** Which source gives which output. */

import { walkSync } from "@std/fs/walk";
import { attempt, fileError, TemplateError, usageError } from "../../engine/error.ts";
import { systemShell } from "../../engine/grants.ts";
import { basename, dirname, join } from "../../engine/paths.ts";
import { shellOutput } from "../../engine/run/spawn.ts";
import type { Request } from "../request.ts";
import { identityOf, modeOf } from "./output.ts";

const TEMPLATE_ENDING = /(?<=[^/])\.(?:sc|tpl|pp|tmplt|esh)$/;

export interface Task {
  source: string;
  output: string;
  /** The file is copied with this mode, and is not rendered. */
  copyMode?: number;
  /** Why it cannot be done. */
  problem?: TemplateError;
}

export interface Tasks {
  tasks: Task[];
  /** The path of every source, by its identity. None may be written over. */
  sources: Map<string, string>;
}

export function tasksOf({ operands, output, outDir, dataFiles }: Request): Tasks {
  if (outDir === undefined) return { tasks: [{ source: operands[0], output: output! }], sources: new Map() };
  const tasks: Task[] = [];
  const sources = new Map<string, string>();
  const skipped = attempt(() => identityOf(Deno.statSync(outDir)));

  function protect(path: string): void {
    const info = attempt(() => Deno.statSync(path));
    if (info?.isFile) sources.set(identityOf(info), path);
  }
  dataFiles.forEach(protect);

  /** `outer` holds the folders on the way here, since a symlink may lead back to one. */
  function visit(source: string, output: string, outer: string[]): void {
    try {
      const info = Deno.statSync(source);
      const identity = identityOf(info);
      if (info.isFile) {
        if (outer.length === 0) output = join(output, basename(source));
        sources.set(identity, source);
        const rendered = output.replace(TEMPLATE_ENDING, "");
        tasks.push(
          rendered === output ? { source, output, copyMode: modeOf(info) & 0o777 } : { source, output: rendered },
        );
      } else if (!info.isDirectory) {
        throw new TemplateError("it is neither a file nor a folder", { file: source });
      } else if (outer.includes(identity)) {
        throw new TemplateError("this symlink leads back to a folder that holds it", { file: source });
      } else if (identity !== skipped) {
        // One level at a time, so that a skipped folder is never entered and one bad entry stops no other.
        const names = [...walkSync(source, { maxDepth: 1 })].slice(1).map((entry) => entry.name).sort();
        for (const name of names) {
          if (name.startsWith("_") || name === ".git") protect(join(source, name));
          else visit(join(source, name), join(output, name), [...outer, identity]);
        }
      }
    } catch (error) {
      tasks.push({ source, output: "", problem: fileError("read it", error, source) });
    }
  }

  for (const source of new Set(operands)) {
    if (skipped && attempt(() => identityOf(Deno.statSync(source))) === skipped) {
      throw usageError(`--out-dir cannot be the SOURCE ${source} itself`);
    }
    visit(source, outDir, []);
  }
  return { tasks: withoutClashes(tasks), sources };
}

/** Deno leaves out a name that is not UTF-8 when it lists a folder. `find` does not, so each can be reported. */
export async function unnameable({ operands }: Request): Promise<Task[]> {
  const script =
    `for source; do (CDPATH= cd -- "$source" && LC_ALL=C command -p find -L . \\( -name '_*' -o -name .git \\) \\
    -prune -o -name '*[! -~]*' -print0; printf '/\\0') || printf '/\\0'; done`;
  const lists = systemShell() ? (await shellOutput(script, operands)).split("/\0") : [];
  const paths = lists.flatMap((list, index) => list.split("\0").map((path) => path && join(operands[index], path)));
  return paths.filter((path) => !basename(path).isWellFormed()).map((source) => {
    return {
      source,
      output: "",
      problem: new TemplateError("its name is not UTF-8, so Deno cannot open it", { file: source }),
    };
  });
}

/** Of two sources for one output, neither is used. An output may not be where another needs a folder either. */
function withoutClashes(tasks: Task[]): Task[] {
  const byOutput = Map.groupBy(tasks.filter((task) => !task.problem), (task) => task.output);
  const folders = new Map<string, string>();
  for (const [output, [{ source }]] of byOutput) {
    for (let folder = dirname(output); !folders.has(folder); folder = dirname(folder)) folders.set(folder, source);
  }
  const checked = Array.from(byOutput, ([output, rivals]): Task => {
    const names = [...rivals.map((task) => task.source), ...folders.has(output) ? [dirname(folders.get(output)!)] : []];
    if (names.length === 1) return rivals[0];
    return { ...rivals[0], problem: new TemplateError(`${names.join(" and ")} would both write it`, { file: output }) };
  });
  return [...tasks.filter((task) => task.problem), ...checked];
}
