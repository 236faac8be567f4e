/** Tags in a POSIX shell. */

import type { Block, Code, Value } from "../../syntax/nodes.ts";
import type { Place } from "../../syntax/source.ts";
import { quoteWord } from "../../syntax/words.ts";
import { countBreaks, wordSet } from "../../system/text.ts";
import { blockFailure, whereIs } from "../common.ts";
import type { BlockCall, Generator, Language, Plan, ProgramContext } from "../language.ts";
import { shifted } from "../codegen/writer.ts";
import { withEdits } from "../../syntax/tokens.ts";
import type { DataWriter } from "./data/data_writer.ts";
import { type Expecting, nestedCommands, type Script, type ShellNode } from "./scan/script.ts";
import { parsed, scriptOf, tokenize } from "./scan/template.ts";
import { refuseLostCloser, refuseUnclosed } from "./scan/unclosed.ts";
import { TextRun } from "./codegen/text_run.ts";
import {
  endsWithCommand,
  needsPipeWatch,
  noteCommand,
  pipeEdits,
  readsLastCommand,
  statusEdits,
} from "./failures/tag_status.ts";
import { withFile } from "./codegen/printing.ts";
import { writePrologue } from "./codegen/prologue.ts";
import { shellTagKind } from "./scan/tag_kind.ts";
import { isDocumentFilter } from "../codegen/steps.ts";

/** A tag that starts with one of these ends a body, which must not be empty. */
const ENDS_BODY = wordSet(") } fi done else elif");
const COMPLETES_HEAD = wordSet("then do in");
/** Such a tag goes on with a command that an earlier tag has begun, so nothing may come between the two. */
const CONTINUES = ENDS_BODY.union(COMPLETES_HEAD).union(wordSet("esac { ( ` ; ;; ;& ;;& ;| & && | || |&"));
/** Any character but printable ASCII and white space. */
const BEYOND_ASCII = /[^\t-\r -~]/;
/** Blanks at the end, unless a backslash escapes them. */
const LAST_BLANKS = /(?<![\\ \t])[ \t]+$/;
/** A backslash at the end that no other escapes. */
const LAST_BACKSLASH = /(?<!\\)(\\\\)*\\$/;

/**
 * dash and busybox do not name a sourced file in all their messages, but they count an `eval`'s lines in a way that
 * can be mapped. A shell of unknown kind is most often one of the two. Other shells name the file.
 */
function inlinesBlocks(flavour: string): boolean {
  return ["dash", "busybox", "ash", "sh"].includes(flavour);
}

let late: typeof import("./late.ts") | undefined;

async function load(plan?: Plan): Promise<void> {
  if (!late && (!plan || usesData(plan))) late = await import("./late.ts");
}

/** A loop or a filter may name data that is missing. */
function usesData({ template, variables }: Plan): boolean {
  return variables.size > 0 || parsed(template).commands.some(({ compound }) => compound?.opener === "each") ||
    template.active.some((node) => node.kind === "value" && isDocumentFilter(node.filters[0]?.name));
}

export const shell: Language = {
  extension: "sh",
  inlinesBlocks,
  load,
  async warnings(plan, exported) {
    // Without data, the only warning is about `$?`.
    if (plan.variables.size === 0 && !plan.template.active.some(({ code }) => /\$\{?\?/.test(code))) return [];
    await load();
    return await late!.shellWarnings(plan, exported);
  },
  tokenize,
  sampleValue: '${name:-a default} or $(printf %s "$name" | base64)',
  tagKind: shellTagKind,
  counter: (prefix, name) => ({
    set: (number) => `${prefix}${name}=${number}`,
    when: (number) => `if [ "\${${prefix}${name}-}" = ${number} ]; then`,
    orWhen: (number) => `elif [ "$${prefix}${name}" = ${number} ]; then`,
    end: "fi",
  }),
  start: (context) => new ShellGenerator(context),
};

class ShellGenerator implements Generator {
  #context: ProgramContext;
  #data: DataWriter | undefined;
  #run: TextRun;
  #closeProgram: (() => void) | undefined;
  #expecting: Expecting = "anything";
  /** A brace is open around the text that is the operand of `&&`, `||` or `|`. */
  #braced = false;
  /** Where the status of tags is watched, the tag that has just ended. What comes next decides whether its status can be noted. */
  #unnoted: Code | undefined;

  constructor(context: ProgramContext) {
    const { out, prefix, folder } = this.#context = context;
    if (usesData(context)) this.#data = new late!.DataWriter(context);
    this.#run = new TextRun(context, this.#data);
    if (folder) out.raw(`${prefix}dir=${quoteWord(folder)}`);
    else this.#closeProgram = late!.openStandalone(context);
    writePrologue(context, this.#data);
  }

  allowsText(): boolean {
    return this.#expecting !== "words";
  }

  /** yash reads its program as characters of the locale, and has no NUL in a string. */
  inlines(text: string): boolean {
    return this.#context.flavour !== "yash" || !BEYOND_ASCII.test(text);
  }

  text(text: string, place: Place): void {
    this.#begin(place);
    this.#run.text(text, place);
  }

  copy(file: string, place: Place): void {
    const { out, prefix } = this.#context;
    this.#begin(place);
    this.#run.flush();
    out.statement(`command -p cat "$${prefix}dir/${file}" 2>/dev/null || ${prefix}lost "$?"`, place);
  }

  code(node: Code): void {
    const { out, template } = this.#context;
    const script = scriptOf(node, template);
    const first = script.tokens.find(({ kind }) => kind === "word" || kind === "operator")?.text;
    if (first === undefined) return;
    refuseUnclosed(node, script, template);
    if (COMPLETES_HEAD.has(first) || (this.#unnoted && readsLastCommand(script))) this.#unnoted = undefined;
    this.#end();
    if (this.#expecting === "body" && ENDS_BODY.has(first)) out.raw(":");
    const mayStartCommand = this.#expecting === "anything" || this.#expecting === "body";
    if (template.strict && mayStartCommand && !CONTINUES.has(first)) this.#run.track(node);
    for (const [name, offset] of this.#zshFunctions(node)) {
      const start = out.line + offset;
      out.functions.set(name, { locate: (line) => out.locate(start + line) });
    }
    // Blanks would keep a here-document's last line from ending it. A last backslash must not join the next line.
    const code = this.#editedCode(node, script).replace(LAST_BLANKS, "").replace(LAST_BACKSLASH, "$&\n");
    out.code(code, node, node.codeLine);
    this.#expecting = script.expecting;
    if (template.watchesStatus && endsWithCommand(script)) this.#unnoted = node;
  }

  value(node: Value): void {
    const { out, prefix, template } = this.#context;
    const script = scriptOf(node, template);
    if (this.#unnoted && readsLastCommand(script)) this.#unnoted = undefined;
    refuseLostCloser(node, script, template);
    if (this.#braced) this.#end();
    this.#begin(node);
    if (template.syntax === "esh") {
      this.#run.flush();
      // A line break before the first word would end the command.
      const words = node.code.replace(/^\s+/, (blank) => blank.replaceAll("\n", "\\\n"));
      out.code(`${prefix}print ${words}`, node);
    } else if (template.watchesStatus) {
      this.#run.value({ ...node, code: withEdits(node.code, statusEdits(node, script, prefix)) });
    } else {
      this.#run.value(node);
    }
    if (this.#braced) this.#end();
  }

  block(node: Block, { file, command }: BlockCall): void {
    const { out, prefix, flavour, template } = this.#context;
    this.#end();
    this.#expecting = "anything";
    const path = `"$${prefix}dir/${file}"`;
    const onFailure = template.strict ? "exit" : "return";
    const ended = `${prefix}ended "$?" ${quoteWord(whereIs(node))} ${quoteWord(blockFailure(node))} ${onFailure}; }`;
    out.statement(`{ ${prefix}pause`, node);
    if (command) {
      const words = command.words.map((word) => withFile(word, path)).join(" ");
      out.raw(`${command.takesArgs ? `${prefix}run` : "command"} ${words}; ${ended}`);
    } else if (inlinesBlocks(flavour)) {
      // Through `eval`, a syntax error stays inside the block. dash counts its lines from 1, so they are padded.
      const evaluate = flavour === "dash" ? `${prefix}pad ${out.line - 1}; eval "$${prefix}v"` : "eval ";
      out.code(`(${prefix}resume; ${evaluate}${quoteWord(node.code)})`, node, node.line + 1);
      out.statement(ended, node);
    } else {
      for (const [name, offset] of this.#zshFunctions(node)) {
        out.functions.set(name, shifted(node, node.line + 1 + offset));
      }
      out.raw(`(${prefix}resume; . ${path}); ${ended}`);
    }
  }

  finish(): void {
    const { out, prefix } = this.#context;
    this.#end();
    // A template that ends in `&&` would take this line for the rest of its command.
    if (this.#expecting !== "operand") out.raw(`${prefix}left=1; exit "$${prefix}status"`);
    this.#closeProgram?.();
  }

  /** A tag's code with tpl's own additions. Each line keeps its number. */
  #editedCode(node: Code, script: Script): string {
    const { prefix, template, flavour } = this.#context;
    return withEdits(node.code, [
      ...needsPipeWatch(template, flavour) ? pipeEdits(script, prefix) : [],
      ...template.watchesStatus ? statusEdits(node, script, prefix) : [],
      ...this.#data?.editsOf(node) ?? [],
    ]);
  }

  /** Within a function, zsh names that and not the file. This gives each function, and how many lines precede it. */
  #zshFunctions(node: ShellNode): [string, number][] {
    if (this.#context.flavour !== "zsh") return [];
    const commands = nestedCommands(scriptOf(node, this.#context.template).commands);
    const definitions = commands.filter(({ kind }) => kind === "definition");
    return definitions.map(({ words, start }) => [words.at(-1)!.text, countBreaks(node.code, start)]);
  }

  #noteStatus(): void {
    const { out, prefix } = this.#context;
    if (this.#unnoted) out.statement(noteCommand(this.#unnoted, prefix), this.#unnoted);
    this.#unnoted = undefined;
  }

  /** Comes before any text or value. */
  #begin(place: Place): void {
    this.#noteStatus();
    if (this.#expecting === "operand") {
      this.#context.out.statement("{", place);
      this.#braced = true;
    }
    this.#expecting = "anything";
  }

  /** Comes after a run of text and values. */
  #end(): void {
    this.#noteStatus();
    this.#run.flush();
    if (this.#braced) this.#context.out.raw("}");
    this.#braced = false;
  }
}
