/** Runs one side of a work, measures it, and prints the figures. */

import { walkSync } from "@std/fs/walk";
import { writeAllSync } from "../engine/system/streams.ts";
import { dirname } from "../engine/system/paths.ts";
import { fail } from "../scripts/common.ts";
import type { Work } from "./works.ts";

/** The seconds that each side took. `bar` is how many times as fast as the rival tpl must be. */
export interface Comparison {
  name: string;
  rival: string;
  tpl: number;
  other: number;
  bar: number;
  memory?: string;
}

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeading(...cells: string[]): void {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

/** The median seconds of each side. The first round only warms up. */
export async function inTurns(sides: (() => unknown)[], runs: number): Promise<number[]> {
  const seconds: number[][] = sides.map(() => []);
  for (let round = 0; round <= runs; round++) {
    for (const [index, side] of sides.entries()) {
      const start = performance.now();
      await side();
      if (round > 0) seconds[index].push((performance.now() - start) / 1000);
    }
  }
  return seconds.map(median);
}

export function writeFiles(folder: string, { files, prepare }: Pick<Work, "files" | "prepare">): void {
  for (const [name, content] of Object.entries(files)) {
    Deno.mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
    using file = Deno.createSync(`${folder}/${name}`);
    for (const part of typeof content === "string" ? [content] : content) {
      writeAllSync(file, new TextEncoder().encode(part));
    }
  }
  if (prepare) shell(folder, prepare, "null");
}

function shell(folder: string, command: string, stdout: "null" | "piped"): Deno.CommandOutput {
  const result = new Deno.Command("/bin/sh", { args: ["-c", command], cwd: folder, stdout }).outputSync();
  if (!result.success) fail(`${command} failed:\n${new TextDecoder().decode(result.stderr)}`);
  return result;
}

/** The old output is moved, not removed: ext4 is slow to make files just after many were deleted. */
function clear(folder: string): void {
  shell(folder, "[ ! -e out ] || mv out old-$$", "null");
}

/** Seconds from start to end, with the output going through a pipe. */
export function time(folder: string, command: string): number {
  clear(folder);
  const script = `start=$EPOCHREALTIME; { ${command}; } | cat >/dev/null; echo $start $EPOCHREALTIME`;
  const { stdout } = new Deno.Command("bash", { args: ["-c", script], cwd: folder, env: { LC_NUMERIC: "C" } })
    .outputSync();
  const [start, end] = new TextDecoder().decode(stdout).split(" ").map(Number);
  return end > start ? end - start : fail("the benchmark needs bash 5");
}

/** A checksum of all that the command writes, and the peak memory of its largest process in MB. */
export function inspect(folder: string, command: string): { sum: string; memory: number } {
  clear(folder);
  Deno.writeTextFileSync(`${folder}/command`, command);
  const text = (command: string): string => new TextDecoder().decode(shell(folder, command, "piped").stdout);
  let sum = text("{ /usr/bin/time -o memory -f %M sh command || : >failed; } | cksum; [ ! -e failed ]");
  if (text("ls").split("\n").includes("out")) {
    sum += `${[...walkSync(`${folder}/out`)].length} ${text("cat out/* | cksum")}`;
  }
  return { sum, memory: Number(Deno.readTextFileSync(`${folder}/memory`)) / 1024 };
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** The size of a file, or of the files in a folder. */
export function megabytesAt(folder: string, path: string): number {
  const { stdout } = shell(folder, `find ${path} -type f -exec cat {} + | wc -c`, "piped");
  return Number(new TextDecoder().decode(stdout)) / 2 ** 20;
}
