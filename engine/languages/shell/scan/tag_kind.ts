/** The kind of a shell tag. */

import type { TagKind } from "../../../load/alignment.ts";
import { ASSIGNMENT, commandsOf, type ShellCommand } from "./commands.ts";

/** The commands that a shell has for its own state and its flow. */
const SILENT = new Set(
  (": [ [[ test true false break continue return exit shift set unset export local readonly declare typeset let read " +
    "trap cd shopt setopt tpl_has").split(" "),
);
/** Each of these starts a head whose words are no command. */
const HEADS = ["for", "select", "each", "case"];
const AWAITS_OPERAND = ["&&", "||", "|", "|&"];

/** A compound command that has opened in the tag. */
interface Compound {
  opener: string;
  /** What it holds is a function's body or an array's elements, and does not run here. */
  isInert: boolean;
  /** The commands that come now are its condition. */
  isTesting: boolean;
}

export function shellTagKind(code: string): TagKind {
  return new RoleReader().read(commandsOf(code));
}

class RoleReader {
  #open: Compound[] = [];
  /** The next compound is the body of a function. */
  #defines = false;
  #prints = false;

  read(commands: ShellCommand[]): TagKind {
    for (const [index, command] of commands.entries()) {
      const role = this.#readKeywords(command) ?? this.#readWords(command, commands[index + 1]);
      if (role) return role;
    }
    if (this.#open.length > 0 || AWAITS_OPERAND.includes(commands.at(-1)?.operator ?? "")) return "edge";
    return this.#prints ? "text" : "silent";
  }

  /** This and the next give a role as soon as they meet a part of something that an earlier tag has opened. */
  #readKeywords({ keywords }: ShellCommand): TagKind | undefined {
    for (const { text } of keywords) {
      const inner = this.#open.at(-1);
      if (text === "!") continue;
      if (["{", "if", "while", "until"].includes(text)) this.#enter(text, text !== "{");
      else if (!inner) return text === "else" || text === "elif" ? "branch" : "edge";
      else if (["then", "do", "else", "elif"].includes(text)) inner.isTesting = text === "elif";
      else this.#open.pop();
    }
    return undefined;
  }

  #readWords(command: ShellCommand, next: ShellCommand | undefined): TagKind | undefined {
    const { operator } = command;
    const words = command.words.map(({ text }) => text);
    const name = words.find((word) => !ASSIGNMENT.test(word));
    const startsFunction = name === "function" || (operator === "(" && name !== undefined && next?.operator === ")");
    if (HEADS.includes(words[0]) || words[0] === "[[") this.#enter(words[0], words[0] === "[[");
    const inner = this.#open.at(-1);
    const isPattern = operator === ")" && inner?.opener !== "(";

    if (startsFunction) this.#defines = true;
    else if (name !== undefined && !HEADS.includes(name) && !isPattern) this.#readCommand(name, operator);
    if (startsFunction && words.includes("{")) this.#enter("{", false);
    if (inner?.opener === "[[" && words.includes("]]")) this.#open.pop();

    if (operator === "(") this.#open.push({ opener: "(", isInert: /=$/.test(words.at(-1) ?? ""), isTesting: false });
    if (operator === ")" && !isPattern) this.#open.pop();
    const endsCaseBranch = /^;./.test(operator);
    return (isPattern || endsCaseBranch) && !inner ? "branch" : undefined;
  }

  #readCommand(name: string, operator: string): void {
    const isSilent = SILENT.has(name) || name.startsWith("((") || operator === "|";
    if (!isSilent && !this.#open.some(({ isInert, isTesting }) => isInert || isTesting)) this.#prints = true;
  }

  #enter(opener: string, isTesting: boolean): void {
    this.#open.push({ opener, isInert: this.#defines, isTesting });
    this.#defines = false;
  }
}
