/** Which program runs each part of a template. */

import { attempt } from "../system/error.ts";
import type { Plan } from "../languages/language.ts";
import { type Need, needsOf, planOf, tagsNeed } from "../languages/plan.ts";
import { languageNamed } from "../languages/table.ts";
import { TYPESCRIPT } from "../load/interpreters.ts";
import { blocksOf } from "../load/template.ts";
import type { Job } from "./job.ts";
import { Lookup } from "../run/lookup.ts";
import { DEFAULT_ALLOWED, findPrograms, noRuntimeError, type Program } from "./programs.ts";

export interface Choice {
  plan: Plan;
  /** By the word that the plan uses for each. */
  programs: Map<string, Program>;
  /** The interpreter of the tags. A template of text and blocks can do without it. */
  tags: Program | undefined;
}

type Request = Pick<Job, "template" | "variables" | "env" | "cwd" | "allowRun" | "self" | "batch" | "records">;

/** Throws if any interpreter is not allowed or not installed. */
export function choosePrograms(job: Request): Choice {
  const { template, variables } = job;
  const [name] = template.interpreter;
  const kind = template.language;
  const found = programsFor(needsOf(template), job);
  let tags = kind && found.get(name);
  // A shell starts blocks faster than Deno does, and lets them share standard input. But it is not needed.
  if (kind && !tags && blocksOf(template).length > 0) {
    tags = attempt(() => programsFor([tagsNeed(template)], job).get(name));
  }

  const nameFor = (name: string): string =>
    found.get(name)?.flavour === TYPESCRIPT ? TYPESCRIPT : found.get(name)?.word ?? name;
  const plan = planOf(template, languageNamed(kind), variables, nameFor);
  plan.sharesData = job.batch !== undefined;
  plan.records = job.records;
  if (tags) plan.flavour = tags.flavour;

  const programs = new Map([...found.values()].map((program) => [program.word, program]));
  const runtime = found.values().find(({ flavour }) => flavour === TYPESCRIPT);
  for (const { command } of plan.calls.values()) {
    if (!runtime || command?.words[0] !== TYPESCRIPT) continue;
    if (runtime.start.length === 0) throw noRuntimeError();
    command.words.splice(0, 1, runtime.word, ...runtime.flags!);
    programs.set(runtime.word, { ...runtime, start: runtime.start.slice(0, -runtime.flags!.length) });
  }
  return { plan, programs, tags };
}

function programsFor(needs: Need[], { template, allowRun, env, cwd, batch, self }: Request): Map<string, Program> {
  const key = needs.map(({ name }) => name).join("\0");
  const allowed = allowRun ??
    [...DEFAULT_ALLOWED, ...template.interpreterFrom === "caller" ? [template.interpreter[0]] : []];
  const programs = batch?.programs.get(key) ?? findPrograms(needs, allowed, new Lookup(env.PATH, cwd), self);
  batch?.programs.set(key, programs);
  return programs;
}
