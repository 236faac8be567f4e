/** Takes each line of standard error through the rules of every language. */

import { once } from "../../system/cache.ts";
import { MessagePaths } from "./paths.ts";
import type { GeneratedFiles, MessageContext, MessageLine, MessageRules } from "./rules.ts";
import { LANGUAGES } from "../table.ts";
import type { LineMap, Origin } from "../codegen/writer.ts";

/** Loads the rules of all languages, and gives a function that makes the rewriter for one run. */
export const loadRewriter: () => Promise<(files: GeneratedFiles) => MessageRewriter> = once(async () => {
  const allRules = await Promise.all(Object.values(LANGUAGES).map((row) => row.messages()));
  return (files: GeneratedFiles): MessageRewriter => new MessageRewriter(files, allRules);
});

/** A line with its line break, or the unfinished end of the text. */
const LINE = /[^\n]+\n?|\n/g;
/** How many lines after a message may be the code that it quotes. */
const QUOTED_LINES = 4;
/** The start of a name that a generated program defines for itself: `_tpl_`, `_tpl2_` or `TplRuntime`. */
const OWN_NAME = /_tpl\d*_|TplRuntime/;
/** All of such a name, as in `TplRuntime::write`. */
const WHOLE_OWN_NAME = new RegExp(String.raw`[\w:]*(?:${OWN_NAME.source})[\w:]*`, "g");
/** The marks under a quoted line, as in `   ^~~~`. */
const MARKS = /^(?:\.\.\.)?[ \t]*[~^]+[ \t]*\n?$/;
/** The number in `at line 3` or `on line 3`. */
const MENTIONED_LINE = /(?<=\b(?:at|on) line )\d+/g;

export class MessageRewriter implements MessageContext {
  readonly files: GeneratedFiles;
  /** Where the last message points, or the top of the last stack trace. */
  origin: Origin | undefined;
  #paths: MessagePaths;
  #rules: MessageRules[];
  /** How many more lines may be code that the last message quotes. */
  #quotedLeft = 0;
  /** Whether the line before this one showed generated code. */
  #hidCode = false;
  #inTrace = false;

  constructor(files: GeneratedFiles, allRules: ((context: MessageContext) => MessageRules)[]) {
    this.files = files;
    this.#paths = new MessagePaths(files);
    this.#rules = allRules.map((start) => start(this));
  }

  get current(): LineMap | undefined {
    return this.#paths.current;
  }

  showsOwnCode(text: string): boolean {
    return OWN_NAME.test(text) || this.#rules.some(({ ownCode }) => ownCode?.test(text));
  }

  /** Whether a line that starts so may need rewriting. */
  awaits(start: string): boolean {
    return this.#paths.mayName(start) || this.#rules.some((rules) => rules.awaits?.(start));
  }

  rewrite(text: string): string {
    const isConcerned = this.current !== undefined || text.includes(this.files.folder) ||
      this.#rules.some((rules) => rules.isActive?.());
    return isConcerned ? text.replace(LINE, (raw) => this.#rewriteLine(raw)) : text;
  }

  #rewriteLine(raw: string): string {
    for (const rules of this.#rules) {
      const replacement = rules.replace?.(raw);
      if (replacement !== undefined) return replacement;
    }
    if (raw === "\n") return raw;

    const namesFile = raw.includes(this.files.folder);
    const line: MessageLine = { raw, text: raw, namesFile, followsMessage: this.#quotedLeft > 0, origins: [] };
    for (const rules of this.#rules) rules.prepare?.(line);
    if (namesFile) this.#paths.rewrite(line);
    if (this.#rules.some((rules) => rules.isNoise?.(line))) return "";

    this.#quotedLeft = namesFile ? QUOTED_LINES : this.#quotedLeft - 1;
    for (const rules of this.#rules) rules.trim?.(line);
    this.#hideOwnCode(line);
    if (line.text === "") return "";

    this.#rewriteMentionedLines(line);
    this.#followTrace(line);
    return line.text;
  }

  /** Some interpreters show the line at fault, with marks below it. Where that is tpl's own, it would only confuse. */
  #hideOwnCode(line: MessageLine): void {
    const marksHiddenCode = this.#hidCode && MARKS.test(line.text);
    const mayQuote = line.namesFile || line.followsMessage;
    this.#hidCode = mayQuote && (marksHiddenCode || this.showsOwnCode(line.text));
    if (!this.#hidCode) return;
    const isOnlyCode = !line.namesFile || this.#rules.some(({ quotation }) => quotation?.test(line.text));
    line.text = isOnlyCode ? "" : line.text.replace(WHOLE_OWN_NAME, "…");
  }

  /** A line number may stand apart from the name of its file. */
  #rewriteMentionedLines(line: MessageLine): void {
    const lacksPosition = line.namesFile && line.origins.length === 0;
    const mentionsLine = this.#rules.some((rules) => rules.mentionsLine?.test(line.text));
    if (!lacksPosition && !mentionsLine) return;
    line.text = line.text.replace(MENTIONED_LINE, (number) => {
      const origin = this.current?.locate(Number(number));
      if (line.namesFile && origin) line.origins.push(origin);
      return `${origin?.line ?? number}`;
    });
  }

  /** Keeps `origin` up to date, and drops the frames of a stack trace that are in the run-time code. */
  #followTrace(line: MessageLine): void {
    const isFrame = this.#rules.some(({ frame }) => frame?.test(line.raw));
    const isInTemplate = line.origins.length > 0;
    if (isFrame && line.namesFile && !isInTemplate) {
      line.text = "";
      return;
    }
    const isOuterFrame = isFrame && this.#inTrace;
    if (isInTemplate && !isOuterFrame) this.origin = line.origins.at(-1);
    this.#inTrace = isInTemplate || isOuterFrame;
  }
}
