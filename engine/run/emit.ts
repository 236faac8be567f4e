/** A template as a program that stands alone. */

import { LANGUAGES } from "../languages/all.ts";
import { filesOf, generate } from "../languages/generate.ts";
import { candidatesFor } from "../languages/interpreters.ts";
import { languageOf, planOf } from "../languages/plan.ts";
import type { Write } from "../languages/writer.ts";
import { type Inputs, selfNames, settled } from "./job.ts";
import { Lookup } from "./lookup.ts";

/** Runs nothing, so no interpreter has to be allowed or installed. Where a name has a choice, one that is here wins. */
export function emit(inputs: Inputs, write: Write): void {
  const { template, variables, env, cwd } = settled(inputs);
  const lookup = new Lookup(env.PATH, cwd);
  const plan = planOf(template, LANGUAGES[languageOf(template) ?? "shell"], variables, (name) => {
    const candidates = candidatesFor(name);
    return (candidates.length > 1 && candidates.find((candidate) => lookup.find(candidate))) || candidates[0];
  });
  generate(plan, {
    files: filesOf(plan),
    exports: new Map(Object.entries({ ...env, TPL_FILE: template.path ?? template.source.name })),
    defaults: new Map(selfNames(template).map((name) => [name, "tpl"])),
  }, write);
}
