/** A template as a program that stands alone. */

import { dataFileOf } from "../data/value.ts";
import { usageError } from "../system/error.ts";
import { languageNamed } from "../languages/table.ts";
import { DATA_FILE } from "../languages/common.ts";
import { blockFilesOf, generate } from "../languages/codegen/generate.ts";
import { candidatesFor, commandFor, flavourOf, TYPESCRIPT } from "../load/interpreters.ts";
import { planOf } from "../languages/plan.ts";
import type { Write } from "../system/streams.ts";
import { DEFAULT_SHELL, type Template } from "../load/template.ts";
import { joinWords } from "../syntax/words.ts";
import { encode } from "../system/text.ts";
import { prepared, type Subject } from "./job.ts";
import { Lookup } from "../run/lookup.ts";

/** Runs nothing, so no interpreter has to be allowed or installed. Where a name has a choice, one that is here wins. */
export function emit(subject: Subject, write: Write): void {
  const { cgi, each, omitEmpty } = subject.template;
  if (omitEmpty) throw usageError("--omit-empty and --emit cannot go together");
  if (cgi || each) throw usageError(`--${cgi ? "cgi" : "each"} and --emit cannot go together`);
  const { template, variables, env, cwd } = prepared(subject);
  const lookup = new Lookup(env.PATH, cwd);
  function programFor(name: string): string {
    const candidates = candidatesFor(name);
    if (name === TYPESCRIPT) {
      const reason = "--emit cannot write a program for typescript, which only tpl can run";
      throw usageError(reason, "use -s node or -s deno");
    }
    if (candidates.length === 1) return candidates[0];
    return candidates.find((candidate) => candidate !== TYPESCRIPT && lookup.find(candidate)) ?? candidates[0];
  }
  const plan = planOf(template, languageNamed(template.language), variables, programFor);
  const files = blockFilesOf(plan);
  // A folder would triple the time of a small program, and could not be made on a read-only system.
  const tokens = template.active.flatMap(({ code }) => template.tokenize(code));
  const namesData = tokens.some(({ kind, text }) => kind !== "comment" && text.includes("TPL_DATA"));
  const dataFile = dataFileOf(variables).flatMap(({ texts }) => [...texts()]).join("");
  if (variables.size > 0 || plan.calls.size > 0 || namesData) files.set(DATA_FILE, dataFile);

  write(encode(`#!${firstLineOf(template, programFor(template.interpreter[0]))}\n`));
  generate(plan, undefined, {
    files,
    exports: new Map(Object.entries({ ...env, TPL_FILE: template.path ?? template.source.name })),
    defaults: new Map([["TPL", "tpl"], ["SHELLCAT", "tpl"], ["TPL_DEPS", "/dev/null"]]),
  }, write);
}

/** A shell sets its own flags, since busybox's `env` has no `-S`. */
function firstLineOf(template: Template, program: string): string {
  const language = template.language;
  if (!language) return DEFAULT_SHELL;
  if (flavourOf(program) === "busybox") return `${program.startsWith("/") ? program : "/bin/busybox"} sh`;
  const { words } = commandFor(program, language === "shell" ? [] : template.interpreter.slice(1), "");
  const command = joinWords(words.filter((word) => word !== "{}")).replaceAll("\n", " ");
  if (command.includes(" ")) return `/usr/bin/env -S ${command}`;
  return command.startsWith("/") ? command : `/usr/bin/env ${command}`;
}
