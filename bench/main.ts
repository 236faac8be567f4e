/** Times the compiled binary beside other tools. docs/performance.md explains the method. */

import { joinWords } from "../engine/syntax/words.ts";
import { build, bundle, bundleCommand } from "../scripts/build.ts";
import { fail, optionsOf, script, userPath } from "../scripts/common.ts";
import { blog, cgiPages, config, dataShapesOf, postVariants, rowsWithErrexit, smallTypeScript } from "./jobs.ts";
import { besideEta, heapAfterCalls } from "./library.ts";
import { underLoad } from "./load.ts";
import { type Comparison, inspect, median, megabytesAt, printHeading, printRow, time, writeFiles } from "./measure.ts";
import { afterSaving, besideHaserl } from "./serving.ts";
import { shapesOf, type Tools, type Work, worksOf } from "./works.ts";

const USAGE = "deno task bench [--shellcat PATH] [--shsub PATH] [--esh PATH] [--tmplt PATH] " +
  "[--only TEXT] [--runs N] [--scale N] [--growth] [--load]";

function barCell(bar: number | undefined, holds: boolean): string {
  return bar ? `${Number(bar.toFixed(2))}${holds ? "" : ", MISSED"}` : "none";
}

function inFolder<T>(root: string, work: Work, action: (folder: string) => T): T {
  const folder = Deno.makeTempDirSync({ dir: root });
  writeFiles(folder, work);
  const result = action(folder);
  Deno.removeSync(folder, { recursive: true });
  return result;
}

/** Gives whether the bar holds. */
function report({ name, rival, tpl, other, bar, memory = "" }: Comparison): boolean {
  const holds = other / tpl >= bar;
  printRow(name, rival, tpl.toFixed(3), other.toFixed(3), (other / tpl).toFixed(2), barCell(bar, holds), memory);
  return holds;
}

/** The sides take turns, so that both meet the same noise. */
function compare(folder: string, work: Work, runs: number): Comparison {
  const commands = [work.tpl, work.rival.command];
  const [ours, theirs] = commands.map((command) => inspect(folder, command));
  if (ours.sum !== theirs.sum) fail(`${work.name}: tpl and ${work.rival.name} wrote different bytes`);
  const rounds: number[][] = [];
  // Quick work is noisy, so it gets more rounds.
  while (rounds.length < runs || (rounds.length < 8 * runs && rounds.flat().reduce((a, b) => a + b) < 2 * runs)) {
    rounds.push(commands.map((command) => time(folder, command)));
  }
  const [tpl, other] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
  const memory = `${ours.memory.toFixed(0)} / ${theirs.memory.toFixed(0)}`;
  return { name: work.name, rival: work.rival.name, tpl, other, bar: work.bar, memory };
}

/** Work that is not one command, by names that `--only` can choose. */
function liveWorks(tools: Tools, root: string, scale: number, runs: number): [string, () => Promise<Comparison>][] {
  const folder = (): string => Deno.makeTempDirSync({ dir: root });
  return [
    ["a prepared page", () => besideEta(runs)],
    ["forms by --serve, sh", () => besideHaserl(tools, folder(), "sh", runs)],
    ["forms by --serve, typescript", () => besideHaserl(tools, folder(), "typescript", runs)],
    ["a saved post is served", () => afterSaving(tools, folder(), 500 * scale, runs)],
  ];
}

async function heapIsLevel(): Promise<boolean> {
  const [before, after] = await heapAfterCalls();
  const holds = after - before < 1;
  printHeading("work", "heap after 10,000 calls (MB)", "after 100,000 more (MB)", "bar for the growth (MB)");
  printRow("a prepared page", before.toFixed(1), after.toFixed(1), barCell(1, holds));
  return holds;
}

interface Cost {
  seconds: number;
  memory: number;
  /** In MB, if the work bounds its memory. */
  data: number | undefined;
}

function costOf(root: string, work: Work, runs: number): Cost {
  return inFolder(root, work, (folder) => ({
    memory: inspect(folder, work.tpl).memory,
    seconds: median(Array.from({ length: runs }, () => time(folder, work.tpl))),
    data: work.boundsMemory === undefined ? undefined : megabytesAt(folder, work.boundsMemory),
  }));
}

/** tpl alone, at each size and at ten times that. Gives whether the bars hold. */
function growth(root: string, tools: Tools, works: (scale: number) => Work[], runs: number): boolean {
  const [small, large] = [1, 10].map((scale) => [...new Map(works(scale).map((work) => [work.name, work])).values()]);
  if (small.length === 0) return true;
  const runtime = inspect(root, `${joinWords([tools.tpl])} --version`).memory;
  printHeading("work", "tpl (s)", "at ten times the size (s)", "growth", "bar", "peak MB", "bar");
  const held = small.map((work, index) => {
    const before = costOf(root, work, runs);
    const after = costOf(root, large[index], runs);
    const factor = after.seconds / before.seconds;
    const mostMemory = after.data && runtime + 10 * after.data + 50;
    const holdsTime = factor <= (work.mostGrowth ?? Infinity);
    const holdsMemory = after.memory <= (mostMemory ?? Infinity);
    printRow(
      work.name,
      before.seconds.toFixed(2),
      after.seconds.toFixed(2),
      factor.toFixed(1),
      barCell(work.mostGrowth, holdsTime),
      `${before.memory.toFixed(0)}, ${after.memory.toFixed(0)}`,
      barCell(mostMemory && Math.round(mostMemory), holdsMemory),
    );
    return holdsTime && holdsMemory;
  });
  return held.every(Boolean);
}

function hasGrowthBar({ mostGrowth, boundsMemory }: Work): boolean {
  return mostGrowth !== undefined || boundsMemory !== undefined;
}

await script(async () => {
  const options = optionsOf(USAGE);
  const [runs, scale] = [Number(options.get("runs") ?? 5), Number(options.get("scale") ?? 1)];
  if (!(runs >= 1 && scale > 0)) fail(`usage: ${USAGE}`);
  const chosen = ({ name }: { name: string }): boolean => name.includes(options.get("only") ?? "");
  const root = Deno.makeTempDirSync({ prefix: "tpl-bench-" });
  try {
    const tools: Tools = {
      tpl: `${root}/tpl`,
      bundled: await bundleCommand(`${root}/bundled`),
      bundledSpawn: await bundle(`${import.meta.dirname}/spawn.ts`, `${root}/spawn`),
    };
    for (const peer of ["shellcat", "shsub", "esh", "tmplt"] as const) {
      if (options.has(peer)) tools[peer] = userPath(options.get(peer)!);
    }
    const runtime = await build({ output: tools.tpl });
    const size = (Deno.statSync(tools.tpl).size / 1e6).toFixed(0);
    console.log(`${navigator.hardwareConcurrency} cores; the binary has ${size} MB and the ${runtime} runtime.`);

    if (options.has("load")) return await underLoad(tools, root, 20_000 * scale);
    if (options.has("growth")) {
      const works = (factor: number): Work[] => [
        ...dataShapesOf(tools, scale * factor),
        ...worksOf(tools, scale * factor).filter((work) => work.bar >= 1),
        ...shapesOf(tools, scale * factor),
      ];
      return void growth(root, tools, (factor) => works(factor).filter(chosen), runs);
    }
    printHeading("work", "beside", "tpl (s)", "other (s)", "times as fast", "bar", "peak MB, tpl / other");
    const jobs = [
      blog(tools, 500 * scale, "typescript"),
      blog(tools, 500 * scale, "sh"),
      ...smallTypeScript(tools),
      ...postVariants(tools, 500 * scale),
      rowsWithErrexit(tools, 20_000 * scale),
      config(tools, 200 * scale),
      ...cgiPages(tools),
    ];
    const held = [...jobs, ...worksOf(tools, scale)].filter(chosen).map((work) =>
      inFolder(root, work, (folder) => report(compare(folder, work, runs)))
    );
    for (const [name, measure] of liveWorks(tools, root, scale, runs)) {
      if (chosen({ name })) held.push(report(await measure()));
    }
    if (chosen({ name: "a prepared page" })) held.push(await heapIsLevel());
    const barred = (factor: number): Work[] => dataShapesOf(tools, scale * factor).filter(hasGrowthBar).filter(chosen);
    // These take long, and so vary little.
    held.push(growth(root, tools, barred, 1));
    if (scale === 1 && !held.every(Boolean)) fail("a bar was missed");
  } finally {
    Deno.removeSync(root, { recursive: true });
  }
});
