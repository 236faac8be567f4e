/** Which program runs each part of a template. */

import { attempt } from "../system/error.ts";
import type { Plan } from "../languages/language.ts";
import { type Need, needsOf, planOf, tagsNeed } from "../languages/plan.ts";
import { languageNamed } from "../languages/table.ts";
import { blocksOf } from "../load/template.ts";
import type { Job } from "./job.ts";
import { Lookup } from "../run/lookup.ts";
import { lostInShell } from "../run/spawn.ts";
import { DEFAULT_ALLOWED, findPrograms, type Program } from "./programs.ts";

export interface Choice {
  plan: Plan;
  /** By the word that the plan uses for each. */
  programs: Map<string, Program>;
  /** The interpreter of the tags. A template of text and blocks can do without it. */
  tags: Program | undefined;
}

/** Throws if any interpreter is not allowed or not installed. */
export function choosePrograms(job: Job): Choice {
  const { template, variables } = job;
  const [name] = template.interpreter;
  const kind = template.language;
  const found = programsFor(needsOf(template), job);
  let tags = kind && found.get(name);
  // A shell starts blocks faster than Deno does, and lets them share standard input. But it is not needed.
  if (kind && !tags && blocksOf(template).length > 0 && lostInShell(job.env).length === 0) {
    tags = attempt(() => programsFor([tagsNeed(template)], job).get(name));
  }

  const plan = planOf(template, languageNamed(kind), variables, (name) => found.get(name)?.word ?? name);
  plan.sharesData = job.batch !== undefined;
  plan.records = job.records;
  if (tags) plan.flavour = tags.flavour;
  return { plan, programs: new Map([...found.values()].map((program) => [program.word, program])), tags };
}

function programsFor(needs: Need[], { template, allowRun, env, cwd, batch }: Job): Map<string, Program> {
  const key = needs.map(({ name }) => name).join("\0");
  const allowed = allowRun ??
    [...DEFAULT_ALLOWED, ...template.interpreterFrom === "caller" ? [template.interpreter[0]] : []];
  const programs = batch?.programs.get(key) ?? findPrograms(needs, allowed, new Lookup(env.PATH, cwd));
  batch?.programs.set(key, programs);
  return programs;
}
