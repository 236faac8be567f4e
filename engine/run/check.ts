/** Checks a template's code with each interpreter's own checker, and runs none of it. */

import { STATUS } from "../error.ts";
import { checkerOf } from "../languages/checkers.ts";
import { argvOf, commandFor } from "../languages/interpreters.ts";
import { hasTagCode } from "../languages/plan.ts";
import { mentions } from "../load/template.ts";
import type { Code, Value } from "../syntax/nodes.ts";
import { decode, encode } from "../text.ts";
import { castOf } from "./cast.ts";
import { type Outcome, staged } from "./execute.ts";
import { type Job, settled } from "./job.ts";
import type { Program } from "./programs.ts";
import type { Stage } from "./stage.ts";

/** Gives status 1 if any checker objects. Their messages go to the job's `stderr`. Spoils the template for a run. */
export async function checkSyntax(given: Job): Promise<Outcome> {
  const said: string[] = [];
  const job = settled({ ...given, stderr: (bytes: Uint8Array) => void said.push(decode(bytes)) });
  const { template } = job;
  const cast = await castOf(job);
  if (template.active.length === 0) return { status: 0 };
  // Flags can make an interpreter run code. Only the caller's are trusted.
  const flags = template.shellFrom === "caller" ? template.shell.slice(1) : [];
  // The checker does not run the `shopt` that would let it read such patterns.
  if (cast.plan.flavour === "bash" && mentions(template, /extglob/)) {
    flags.push("-O", "extglob");
  }
  const tags = template.active.filter((node) => node.kind !== "block");

  const outcome = await staged(job, cast, async (stage) => {
    const statuses: number[] = [];
    if (cast.tags && hasTagCode(template)) {
      const program = disarm(cast.tags, tags) ? stage.addProgram(true) : undefined;
      // What runs tags and is not known by name is a shell.
      const check = cast.plan.language.loader ? [] : checkerOf(cast.tags.word)?.flags ?? ["-n"];
      if (program) statuses.push(await runChecker(stage, cast.tags, flags, check, program));
    }
    for (const [node, { file, command }] of cast.plan.calls) {
      const program = command ? cast.programs.get(command.words[0]) : cast.tags;
      const checker = program && checkerOf(program.word);
      const code = checker?.disarm ? checker.disarm(node.code) : node.code;
      if (!program || !checker || code === undefined || (command && !command.takesArgs)) continue;
      const path = stage.addFile(file.replace("block-", "block-checked-"), code, node);
      statuses.push(await runChecker(stage, program, command ? [] : flags, checker.flags, path));
    }
    return { status: statuses.some(Boolean) ? STATUS.failed : 0 };
  });
  await given.stderr(encode(said.join("").replace(/^.* syntax OK\n/gm, "")));
  return outcome;
}

/** Changes the tags' code so that the checker runs none of it. Gives false if that cannot be done. */
function disarm(program: Program, tags: (Code | Value)[]): boolean {
  const forCheck = checkerOf(program.word)?.disarm;
  if (!forCheck) return true;
  if (forCheck(tags.map((node) => node.code).join("\n")) === undefined) return false;
  for (const node of tags) node.code = forCheck(node.code) ?? "";
  return true;
}

function runChecker(stage: Stage, program: Program, flags: string[], check: string[], path: string): Promise<number> {
  const args = argvOf(commandFor(program.word, [...flags, ...check], ""), path, []).slice(1);
  return stage.run(program, args, { stdin: "null", stdout: () => {} });
}
