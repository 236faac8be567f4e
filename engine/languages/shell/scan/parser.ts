/** Tokens as commands. One parser reads all the tags of a template in turn, and keeps what is open between them. */

import { wordSet } from "../../../system/text.ts";
import {
  type Command,
  type Compound,
  compoundsAround,
  type Expecting,
  type Pipeline,
  type Script,
  type ShellNode,
  type ShellToken,
} from "./script.ts";
import { type Context, isRedirection, type SubstitutionReader, Tokenizer } from "./tokenizer.ts";

/** The part of a compound command that is being read. A `subject` is the word after `case`. */
type Phase = "head" | "subject" | "condition" | "body" | "pattern" | "words";

const OPENERS = new Map<string, [closer: string, first: Phase]>([
  ["if", ["fi", "condition"]],
  ["while", ["done", "condition"]],
  ["until", ["done", "condition"]],
  ["for", ["done", "head"]],
  ["select", ["done", "head"]],
  ["case", ["esac", "subject"]],
  ["{", ["}", "body"]],
  ["(", [")", "body"]],
]);
const CLOSERS = wordSet("fi done esac }");
/** Each of these starts a phase. */
const KEYWORDS = new Map<string, Phase>([["then", "body"], ["else", "body"], ["do", "body"], ["elif", "condition"]]);
/** In some shells these are reserved words, and a compound command can follow them. In others they are programs. */
const PREFIX = /^(?:time(?: -p)?|coproc(?: \w+)?)$/;
const ENDS_BRANCH = wordSet(";; ;& ;;& ;|");

/** A compound that is open, and how far it has been read. */
interface Frame extends Compound {
  parent?: Frame;
  phase: Phase;
  expecting: Expecting;
  /** The command and the pipeline that the next word would belong to. */
  command?: Command;
  current?: Pipeline;
  /** For a substitution, what it stands in. */
  within?: Context[];
}

export class Parser {
  #top: Frame = { opener: "", closer: "", phase: "body", expecting: "anything" };
  /** The first compound that an outer one's closer has cut off. */
  #cutOff: Compound | undefined;
  #node: ShellNode | undefined;
  #tokens: ShellToken[] = [];
  #commands: Command[] = [];
  #last: Command | undefined;

  /** A compound that has not been closed, if there is one. */
  get unclosed(): Compound | undefined {
    return this.#cutOff ?? (this.#top.parent && this.#top);
  }

  get innermost(): Compound {
    return this.#top;
  }

  read(code: string, node?: ShellNode): Script {
    const tokenizer = new Tokenizer(code, this.#readSubstitution);
    [this.#node, this.#tokens, this.#commands] = [node, [], []];
    if (node?.kind === "value") this.#top.phase = "words";
    tokenizer.awaitsBackquote = this.#find("`") !== undefined;
    while (this.#readToken(tokenizer));

    // The end of a tag is a line break to the shell.
    const { phase, expecting } = this.#top;
    const last = this.#last;
    this.#endCommand("");
    for (let frame = this.#top.parent; frame; frame = frame.parent) frame.command = undefined;
    const takesWords = phase === "pattern" || phase === "words" || (phase === "head" && this.#top.closer === "esac");
    const { unclosed } = tokenizer;
    return {
      tokens: this.#tokens,
      commands: this.#commands,
      expecting: takesWords ? "words" : expecting,
      last,
      unclosed,
    };
  }

  /** Text, a value or a block stands between two tags. It is the operand, if one is awaited. */
  passOutput(): void {
    this.#top.expecting = "anything";
    this.#top.current = undefined;
  }

  #readSubstitution: SubstitutionReader = (tokenizer, closer, within) => {
    const outer = { tokens: this.#tokens, commands: this.#commands, top: this.#top, last: this.#last };
    const [tokens, commands] = [this.#tokens, this.#commands] = [[], []] as [ShellToken[], Command[]];
    const frame = this.#enter(closer === ")" ? "$(" : "`", closer, "body");
    frame.within = within;
    while (this.#top !== outer.top && this.#readToken(tokenizer, frame));
    if (tokenizer.isNested) this.#top = outer.top;
    const isClosed = this.#top === outer.top;
    [this.#tokens, this.#commands] = [outer.tokens, outer.commands];
    if (isClosed) this.#last = outer.last;
    return { tokens, commands, isClosed };
  };

  /** `substitution` is the one that has opened in this tag and is being read. */
  #readToken(tokenizer: Tokenizer, substitution?: Frame): boolean {
    const frame = this.#top;
    const token = this.#next(tokenizer);
    if (!token) return false;
    if (token.kind === "word") this.#inFrame(frame, () => this.#takeWord(token));
    else if (token.kind === "newline") this.#takeOperator(token);
    else if (token.kind !== "operator") return true;
    else if (token.text === ")" || token.text === "`") this.#takeCloser(token, tokenizer, substitution);
    else if (!isRedirection(token)) this.#takeOperator(token);
    else if (frame.phase !== "words") this.#takeRedirection(token, tokenizer);
    return true;
  }

  #next(tokenizer: Tokenizer): ShellToken | undefined {
    const token = tokenizer.next(this.#top.closer === "]]");
    if (token) this.#tokens.push(token);
    return token;
  }

  /** A word belongs to the frame in which it began, although it may have left a substitution open. */
  #inFrame(frame: Frame, take: () => void): void {
    const [inner, last] = [this.#top, this.#last];
    this.#top = frame;
    take();
    if (inner !== frame) [this.#top, this.#last] = [inner, last];
  }

  #takeWord(word: ShellToken): void {
    const frame = this.#top;
    const { phase, command } = frame;
    const text = word.text.replaceAll("\\\n", "");
    if (phase === "head") return this.#takeHeadWord(word, text);
    const startsBranch = phase === "pattern" && !command && this.#tokens.at(-2)?.text !== "(";
    if (startsBranch && text === frame.closer) return this.#close(word, frame);
    if (phase === "condition" || phase === "body") return this.#takeCommandWord(word, text);
    this.#addWord(word, "words");
    if (phase === "subject") frame.phase = "head";
    if (text === "]]" && frame.closer === text) this.#top = frame.parent!;
  }

  /** A word after `case WORD`, `for` or `select`. bash, ksh and zsh take braces for `in … esac` and `do … done`. */
  #takeHeadWord(word: ShellToken, text: string): void {
    const frame = this.#top;
    const { command, closer } = frame;
    const isCase = closer === "esac";
    const mayEnd = isCase || !command || command.words.length === 2;
    if (mayEnd && (text === "{" || text === (isCase ? "in" : "do"))) {
      if (text === "{") frame.closer = "}";
      this.#startPhase(word, isCase ? "pattern" : "body");
    } else if (command || text === "in") {
      this.#addWord(word, "words");
    } else {
      // In zsh, a single command can be the body.
      this.#top = frame.parent!;
      this.#takeWord(word);
    }
  }

  #takeCommandWord(word: ShellToken, text: string): void {
    const frame = this.#top;
    const { command } = frame;
    if (command?.kind === "definition" && command.words.length === 1 && command.words[0].text === "function") {
      return this.#addWord(word, "definition");
    }
    if (command && !isComplete(command)) return this.#addWord(word, "simple");

    if (OPENERS.has(text)) return this.#open(word, text);
    if (CLOSERS.has(text)) return this.#close(word, this.#find(text));
    if (text === "do" && (frame.closer !== "done" || frame.phase === "body")) this.#openLoop();
    if (KEYWORDS.has(text)) return this.#startPhase(word, KEYWORDS.get(text)!);
    if (command?.kind !== "simple") frame.command = undefined;
    if (text === "!") {
      this.#addCommand(word, "keyword").pipeline.isTested = true;
      frame.command = undefined;
    } else if (text === "[[") {
      const test = this.#addCommand(word, "test");
      Object.assign(this.#enter(text, "]]", "words"), { command: test, opening: test });
    } else {
      this.#addWord(word, text === "function" ? "definition" : text.startsWith("((") ? "test" : "simple");
    }
  }

  #takeRedirection(operator: ShellToken, tokenizer: Tokenizer): void {
    if (operator.text === "|>") this.#endCommand("|");
    const frame = this.#top;
    const command = frame.command ?? this.#addCommand(operator, "simple", []);
    const target = this.#next(tokenizer);
    if (target) command.targets.push(target);
    command.end = (target ?? operator).end;
  }

  #takeOperator(token: ShellToken): void {
    const frame = this.#top;
    const { phase, command } = frame;
    const { text } = token;
    if (text === "(") return this.#takeParenthesis(token);
    if (phase === "words" || phase === "pattern") return;
    this.#endCommand(text);
    if (text === "\n" && !command) return;
    frame.expecting = ["|", "|&", "&&", "||"].includes(text) ? "operand" : "anything";
    if (!ENDS_BRANCH.has(text)) return;
    this.#top = this.#find("esac") ?? frame;
    if (this.#top.opener === "case") this.#top.phase = "pattern";
  }

  #takeParenthesis(token: ShellToken): void {
    const { phase, command, closer } = this.#top;
    const mayStartCommand = (phase === "condition" || phase === "body") && (!command || isPrefix(command));
    const isFunctionBody = command?.kind === "definition" && command.operator === "()";
    if (mayStartCommand || isFunctionBody) this.#open(token, "(");
    else if (closer !== "]]" && (command || phase !== "pattern")) this.#enter("(", ")", "words");
  }

  #takeCloser(token: ShellToken, tokenizer: Tokenizer, substitution: Frame | undefined): void {
    const top = this.#top;
    if (token.text === ")" && top.closer === "]]") return;
    if (token.text === ")" && top.opener === "case") {
      [top.phase, top.expecting, top.command, top.current] = ["body", "anything", undefined, undefined];
      return;
    }
    if (top.phase === "words" && top.parent) return this.#closeWords(top, top.parent);
    const frame = this.#find(token.text);
    if (!frame?.within) return this.#close(token, frame);
    this.#leave(frame);
    if (frame === substitution) return;
    if (token.text === "`") tokenizer.awaitsBackquote = false;
    const rest = this.#addCommand(token, frame.parent!.phase === "head" ? "words" : "rest", []);
    const word = tokenizer.restOfWord(frame.within);
    this.#tokens.push(word);
    rest.targets.push(word);
    rest.end = word.end;
  }

  /** The parentheses after a word hold the elements of an array, or they are empty and define a function. */
  #closeWords(words: Frame, outer: Frame): void {
    this.#top = outer;
    const { command } = outer;
    const mayDefine = command?.kind === "simple" || command?.kind === "definition";
    if (!mayDefine || words.command || command.words.at(-1)?.text.endsWith("=")) return;
    command.kind = "definition";
    command.operator = "()";
  }

  #open(word: ShellToken, opener: string): void {
    const [closer, phase] = OPENERS.get(opener)!;
    const isFunction = this.#last?.kind === "definition";
    const opening = this.#addCommand(word, "open");
    const frame = opening.compound = this.#enter(opener, closer, phase);
    Object.assign(frame, { opening, isFunction });
    if (phase === "head" || phase === "subject") [frame.command, frame.expecting] = [opening, "anything"];
  }

  /** For a `do` that nothing awaits. It makes a head of the words from `each` on, which may take several lines. */
  #openLoop(): void {
    const commands = this.#commands;
    const at = commands.findLastIndex(({ kind, words }) => kind !== "simple" || words[0]?.text === "each");
    const isEach = commands[at]?.kind === "simple" && commands.slice(at, -1).every(({ operator }) => operator === "\n");
    const frame = this.#enter(isEach ? "each" : "do", "done", "head");
    if (!isEach) return;
    const opening = commands[at];
    const words = commands.splice(at + 1).flatMap((line) => line.words);
    Object.assign(opening, { kind: "open", compound: frame, words: [...opening.words, ...words] });
    Object.assign(frame, { opening, pipeline: opening.pipeline });
  }

  #startPhase(keyword: ShellToken, phase: Phase): void {
    const frame = this.#top;
    frame.current = undefined;
    this.#addCommand(keyword, "keyword");
    [frame.phase, frame.expecting, frame.command, frame.current] = [phase, "body", undefined, undefined];
  }

  /** `frame` is absent if nothing that is open has this closer. */
  #close(word: ShellToken, frame: Frame | undefined): void {
    if (frame) this.#leave(frame);
    const closing = this.#addCommand(word, "close");
    closing.compound = frame;
    if (frame) frame.closing = closing;
  }

  #enter(opener: string, closer: string, phase: Phase): Frame {
    return this.#top = { opener, closer, phase, expecting: "body", parent: this.#top, pipeline: this.#pipeline() };
  }

  #leave(frame: Frame): void {
    if (frame !== this.#top) this.#cutOff ??= this.#top;
    this.#top = frame.parent!;
    this.#top.current = frame.pipeline;
  }

  /** The innermost open frame with that closer. Nothing inside a substitution closes what is outside it. */
  #find(closer: string): Frame | undefined {
    const frames = [this.#top, ...compoundsAround(this.#top) as Frame[]];
    const frame = frames.find((frame) => frame.closer === closer || frame.within);
    return frame?.closer === closer ? frame : undefined;
  }

  #pipeline(): Pipeline {
    const isCondition = this.#top.phase === "condition";
    return this.#top.current ??= { commands: [], isTested: isCondition, isCondition };
  }

  #addWord(word: ShellToken, kind: Command["kind"]): void {
    const command = this.#top.command ?? this.#addCommand(word, kind, []);
    command.words.push(word);
    command.end = word.end;
  }

  #addCommand(first: ShellToken, kind: Command["kind"], words: ShellToken[] = [first]): Command {
    const parent = this.#top;
    const pipeline = this.#pipeline();
    const { start, end } = first;
    const isOperand = parent.expecting === "operand";
    const command = {
      kind,
      node: this.#node,
      words,
      targets: [],
      start,
      end,
      operator: "",
      pipeline,
      isOperand,
      parent,
    };
    pipeline.commands.push(command);
    this.#commands.push(command);
    parent.expecting = "anything";
    return this.#last = parent.command = command;
  }

  #endCommand(operator: string): void {
    const frame = this.#top;
    if (!frame.command) return;
    frame.command.operator = operator;
    frame.command.pipeline.isTested ||= operator === "&&" || operator === "||";
    frame.command = undefined;
    if (operator !== "|" && operator !== "|&") frame.current = undefined;
  }
}

function isPrefix({ kind, words }: Command): boolean {
  return kind === "simple" && words.length <= 2 && PREFIX.test(words.map(({ text }) => text).join(" "));
}

/** Whether a reserved word counts as one right after this command, as `then` does in `if (a) then`. */
function isComplete(command: Command): boolean {
  return ["close", "test", "definition"].includes(command.kind) || isPrefix(command);
}
