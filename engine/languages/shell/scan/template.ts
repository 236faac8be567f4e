/** The shell code of a whole template. Its tags are read in the order in which they run, through its includes. */

import type { Unit } from "../../../load/includes.ts";
import type { Template } from "../../../load/template.ts";
import { cached, type Tokenizer } from "../../../syntax/tokens.ts";
import { remembered } from "../../../system/cache.ts";
import { Parser } from "./parser.ts";
import { type Command, type Compound, hasSubstitution, nestedCommands, type Script, type ShellNode } from "./script.ts";

export const tokenize: Tokenizer = cached((code) => new Parser().read(code).tokens);

export interface ParsedTemplate {
  /** A named block is another program, and has none. */
  scripts: Map<ShellNode, Script>;
  /** All of their commands, with those in substitutions. */
  commands: Command[];
  unclosed: Compound | undefined;
}

const known = new WeakMap<Template, ParsedTemplate>();

export function parsed(template: Template): ParsedTemplate {
  return remembered(known, template, () => parse(template));
}

/** A node that tpl has made or changed is read by itself. */
export function scriptOf(node: ShellNode, template: Template): Script {
  return parsed(template).scripts.get(node) ?? new Parser().read(node.code, node);
}

/** Whether the template holds anything but text, and values that only expand variables. */
export function runsCommands(template: Template): boolean {
  return template.active.some((node) => node.kind !== "value" || hasSubstitution(scriptOf(node, template)));
}

function parse({ root, active }: Template): ParsedTemplate {
  const parser = new Parser();
  const tags = new Map<ShellNode, Script>();
  /** To read one of these again would change nothing. */
  const balanced = new Set<Unit>();

  function read(unit: Unit): void {
    const before = parser.innermost;
    for (const node of balanced.has(unit) ? [] : unit.nodes) {
      if (node.kind === "include") unit.includes.get(node)!.units.forEach(read);
      if (node.kind === "code") {
        const script = parser.read(node.code, node);
        if (!tags.has(node)) tags.set(node, script);
      } else if (node.kind !== "comment" && node.kind !== "include") parser.passOutput();
    }
    if (parser.innermost === before) balanced.add(unit);
  }
  read(root);

  const nodes = active.filter((node) => node.kind !== "block" || !node.command);
  const scripts = new Map(nodes.map((node) => [node, tags.get(node) ?? new Parser().read(node.code, node)]));
  const commands = [...scripts.values()].flatMap((script) => nestedCommands(script.commands));
  return { scripts, commands, unclosed: parser.unclosed };
}
