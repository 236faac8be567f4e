/** Which interpreters a template names, and how each of its parts is to be run. */

import type { Variables } from "../data/value.ts";
import { type ErrorDetails, TemplateError } from "../system/error.ts";
import { blocksOf, DEFAULT_SHELL, type Template } from "../load/template.ts";
import type { Block } from "../syntax/nodes.ts";
import { detailsAt, firstLineOf, type Place } from "../syntax/source.ts";
import type { BlockCall, Language, Plan } from "./language.ts";
import { commandFor, flavourOf } from "../load/interpreters.ts";

/** An interpreter as a template names it. */
export interface Need {
  name: string;
  /** Where the template names it or first uses it. Absent if the caller named it. */
  place: Place | undefined;
}

export function detailsOf({ place }: Need): ErrorDetails {
  return place ? detailsAt(place) : {};
}

/** Whether the template has code that only the interpreter of its tags can run. */
export function hasTagCode(template: Template): boolean {
  const isShell = template.language === "shell";
  return template.active.some((node) => node.kind !== "block" || (isShell && !node.command));
}

export function tagsNeed(template: Template): Need {
  const { interpreter: [name], interpreterFrom, source, active } = template;
  if (interpreterFrom !== "default") {
    return { name, place: interpreterFrom === "caller" ? undefined : firstLineOf(source) };
  }
  return { name, place: active.find((node) => node.kind !== "block" || !node.command) };
}

/** Each interpreter that the template cannot do without, once. */
export function needsOf(template: Template): Need[] {
  const needs = new Map<string, Need>();
  if (hasTagCode(template) || template.interpreterFrom !== "default") {
    needs.set(template.interpreter[0], tagsNeed(template));
  }
  const plain = template.language === "shell" ? undefined : DEFAULT_SHELL;
  for (const place of blocksOf(template)) {
    const name = place.command?.[0] ?? plain;
    if (name !== undefined && !needs.has(name)) needs.set(name, { name, place });
  }
  return [...needs.values()];
}

/** `programFor` gives the program that a name in the template stands for. */
export function planOf(
  template: Template,
  language: Language,
  variables: Variables,
  programFor: (name: string) => string,
): Plan {
  if (!template.language && hasTagCode(template)) {
    throw new TemplateError(`${template.interpreter[0]} can run blocks, but not tags`, {
      ...detailsOf(tagsNeed(template)),
      hint: "tags can be in a POSIX shell, python3, ruby, perl, typescript, node or deno",
    });
  }
  const plain = template.language === "shell" ? undefined : [DEFAULT_SHELL, ...template.strict ? ["-eu"] : []];
  const calls = new Map(
    blocksOf(template).map((node, index): [Block, BlockCall] => {
      const [name, ...flags] = node.command ?? plain ?? [];
      const command = name === undefined ? undefined : commandFor(programFor(name), flags, node.code);
      return [node, { file: `block-${index + 1}.${command?.extension ?? "sh"}`, command }];
    }),
  );
  const flavour = flavourOf(programFor(template.interpreter[0]));
  return { template, language, flavour, variables, sharesData: false, calls };
}
