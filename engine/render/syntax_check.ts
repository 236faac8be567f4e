/** Checks a template's code with each interpreter's own checker, and runs none of it. */

import { STATUS, TemplateError } from "../system/error.ts";
import { LANGUAGES } from "../languages/table.ts";
import { warningAt } from "../syntax/source.ts";
import { argvOf, commandFor, interpreterOf, TYPESCRIPT } from "../load/interpreters.ts";
import { hasTagCode } from "../languages/plan.ts";
import type { Block, Code, Value } from "../syntax/nodes.ts";
import { decode, encode } from "../system/text.ts";
import { choosePrograms } from "./choose.ts";
import { type Outcome, withRunner } from "./outcome.ts";
import { type Job, prepared } from "./job.ts";
import type { Program } from "./programs.ts";
import type { Runner } from "./runner.ts";

/** Gives status 1 if any checker objects. Their messages go to the job's `stderr`. Spoils the template for a run. */
export async function checkSyntax(given: Job): Promise<Outcome> {
  const said: string[] = [];
  const job = prepared({ ...given, stderr: (bytes: Uint8Array) => void said.push(decode(bytes)) });
  const { template } = job;
  const choice = choosePrograms(job);
  if (template.active.length === 0) return { status: 0 };
  // Flags can make an interpreter run code. Only the caller's are trusted.
  const flags = template.interpreterFrom === "caller" ? template.interpreter.slice(1) : [];
  // The checker does not run the `shopt` that would let it read such patterns.
  if (choice.plan.flavour === "bash") flags.push("-O", "extglob");
  const tags = template.active.filter((node) => node.kind !== "block");

  const outcome = await withRunner(job, choice, async (runner) => {
    const statuses: number[] = [];
    if (choice.tags?.flavour === TYPESCRIPT) await (await import("./typescript/compile.ts")).unitOf(job, choice);
    else if (choice.tags && hasTagCode(template)) {
      const program = await disarm(choice.tags, tags, job) ? await runner.addProgram(true) : undefined;
      // What runs tags and is not known by name is a shell.
      const check = choice.plan.language.loader ? [] : interpreterOf(choice.tags.word).check ?? ["-n"];
      if (program) statuses.push(await runChecker(runner, choice.tags, flags, check, program));
    }
    for (const [node, { file, command }] of choice.plan.calls) {
      const program = command ? choice.programs.get(command.words[0]) : choice.tags;
      if (program?.flavour === TYPESCRIPT) await checkTypeScript(node);
      const check = program && interpreterOf(program.word).check;
      if (!check || (command && !command.takesArgs) || !await disarm(program, [node], job)) continue;
      const path = runner.addFile(file.replace("block-", "block-checked-"), node.code, node);
      statuses.push(await runChecker(runner, program, command ? [] : flags, check, path));
    }
    return { status: statuses.some(Boolean) ? STATUS.failed : 0 };
  });
  await given.stderr(encode(said.join("").replace(/^.* syntax OK\n/gm, "")));
  return outcome;
}

async function checkTypeScript({ code, source, line }: Block): Promise<void> {
  const stripped = await (await import("../languages/javascript/types.ts")).strippedModule(code);
  if ("code" in stripped) return;
  throw new TemplateError(`SyntaxError: ${stripped.fault.message}`, {
    file: source.name,
    line: line + stripped.fault.line,
  });
}

/** Changes the nodes' code so that the checker runs none of it. Gives false, with a warning, if that cannot be done. */
async function disarm({ word, flavour }: Program, nodes: (Code | Value | Block)[], { warn }: Job): Promise<boolean> {
  const { disarm } = await LANGUAGES[interpreterOf(word).language ?? "shell"].language();
  if (!disarm) return true;
  const codes = nodes.map(({ code }) => disarm(code));
  // A statement may go on in a later tag.
  const whole = codes.join("\n");
  if (!codes.includes(undefined) && disarm(whole) === whole) {
    nodes.forEach((node, index) => node.code = codes[index]!);
    return true;
  }
  const reason = `-n leaves this ${flavour} code unchecked, since the check would run a part of it`;
  warn(warningAt(nodes[codes.indexOf(undefined)] ?? nodes[0], reason, "to test it, render the template"));
  return false;
}

function runChecker(runner: Runner, program: Program, flags: string[], check: string[], path: string): Promise<number> {
  const args = argvOf(commandFor(program.word, [...flags, ...check], ""), path, []).slice(1);
  return runner.run(program, args, { stdin: "null", stdout: () => {} });
}
