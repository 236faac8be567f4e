/** A source to a template: its settings decided, its includes loaded. */

import { attempt, usageError } from "../system/error.ts";
import type { TemplateWarning } from "../system/warning.ts";
import { type CommandOption, needlessEscapeWarnings, unreadOptionWarnings } from "./advice/first_line.ts";
import { type LanguageName, tagLanguageOf } from "./interpreters.ts";
import { basename } from "../system/paths.ts";
import {
  type Escape,
  type OutputSettings,
  type Settings,
  type Syntax,
  toEscape,
  toSyntax,
  toTags,
} from "../syntax/settings.ts";
import type { CodeRules } from "../syntax/filters.ts";
import type { Tokenizer } from "../syntax/tokens.ts";
import { type Dialect, DIALECTS, markOf } from "../syntax/dialects.ts";
import { readFirstLine } from "../syntax/first_line.ts";
import type { Block, Code, Value } from "../syntax/nodes.ts";
import type { TextRules } from "../syntax/parse.ts";
import { errorAt, firstLineOf, type Source } from "../syntax/source.ts";
import { splitWords } from "../syntax/words.ts";
import { IncludeLoader, type IncludeOptions, type Unit } from "./includes.ts";
import { withoutBom } from "./read.ts";

export const DEFAULT_SHELL = "/bin/sh";

/** A template's settings, with every choice made. */
export interface Reading extends OutputSettings {
  /** The bytes to parse. */
  source: Source;
  rules: TextRules;
  syntax: Syntax;
  escape: Escape;
  strict: boolean;
  /** A shell tag that fails is noted, because a wrong output would cost the user's old one. */
  watchesStatus: "of a region" | "of an omission" | undefined;
  /** The words of the tags' interpreter. */
  interpreter: string[];
  /** Absent if that interpreter can run only blocks. */
  language: LanguageName | undefined;
  /** Who chose that interpreter. */
  interpreterFrom: "caller" | "first line" | "default";
  /** About what the first line asks for in vain. */
  warnings: TemplateWarning[];
}

export interface Template extends Reading, Disposable {
  /** Its file, if it has one. */
  path: string | undefined;
  root: Unit;
  includeDirs: readonly string[] | undefined;
  /** The tokenizer of its language. */
  tokenize: Tokenizer;
  /** Every node that holds code, once, however often its file is included. */
  active: (Code | Value | Block)[];
  /** Reads all of its files into memory, so that it can still be used once it is closed. */
  detach(): void;
}

export interface Given extends Settings, OutputSettings {
  /** The file's name says nothing about the template, which is only a part of it. */
  isRegion?: boolean;
  /** The build removes the old file of an output that is omitted. */
  isPruned?: boolean;
  /** All the options of the command, if there is one. */
  commandLine?: readonly CommandOption[];
}

export type LoadOptions = Given & IncludeOptions;

/** Decides each setting: the caller's, else the first line's, else by the file's name. */
export function decideReading(file: Source, given: Given): Reading {
  const chosen = given.syntax === undefined ? undefined : toSyntax(given.syntax);
  const clean = chosen && !DIALECTS[chosen].cleans ? file : withoutBom(file);
  const { tool, settings, unread = [] } = readFirstLine(clean);
  const name = given.isRegion ? "" : basename(file.name);
  const syntax = chosen ?? settings.syntax ?? tool ??
    (name.endsWith(".esh") ? "esh" : name.endsWith(".tmplt") ? "tmplt" : "tpl");
  const dialect = dialectOf(syntax, given.tags ?? settings.tags);
  const cgi = given.cgi ?? settings.cgi;
  const omitEmpty = given.omitEmpty ?? settings.omitEmpty;
  const source = dialect.cleans ? clean : file;
  const markup = cgi || (syntax === "tpl" && /\.(html?|xml|svg)(\.|$)/i.test(name));

  const command = given.shell ?? settings.shell ?? DEFAULT_SHELL;
  const interpreter = splitWords(command);
  if (!interpreter?.[0]) {
    const reason = `the interpreter '${command}' is not a command`;
    throw given.shell === undefined ? errorAt(firstLineOf(source), reason) : usageError(reason);
  }
  const unreadWarnings = unreadOptionWarnings(source, unread, given.commandLine ?? []);
  const language = tagLanguageOf(interpreter[0]);
  return {
    source,
    rules: {
      dialect,
      trim: given.trim ?? settings.trim ?? false,
      // esh writes out a first line such as `#!/bin/sh`, and templates for scripts rely on that.
      keepFirstLine: syntax === "esh" && !tool,
    },
    syntax,
    escape: toEscape(given.escape ?? settings.escape ?? (markup ? "html" : "none")),
    strict: given.strict ?? settings.strict ?? false,
    interpreter,
    language,
    watchesStatus: given.isRegion ? "of a region" : given.isPruned && omitEmpty ? "of an omission" : undefined,
    interpreterFrom: given.shell !== undefined ? "caller" : settings.shell !== undefined ? "first line" : "default",
    warnings: syntax === "tpl" ? [...unreadWarnings, ...needlessEscapeWarnings(source)] : unreadWarnings,
    each: given.each ?? settings.each,
    mode: given.mode ?? settings.mode,
    cgi,
    omitEmpty,
  };
}

export function dialectOf(syntax: Syntax, tags: string | undefined): Dialect {
  const dialect = DIALECTS[syntax];
  if (tags === undefined) return dialect;
  if (syntax !== "tpl") throw usageError(`--tags cannot go with the syntax ${syntax}`);
  const [open, close] = toTags(tags).map(markOf);
  return { ...dialect, tags: { ...dialect.tags!, open, close } };
}

/** Takes `file` over: closing the template closes it, and so does a failure. */
export function loadTemplate(
  file: Source,
  path: string | undefined,
  options: LoadOptions,
  codeRulesOf: (language: LanguageName | undefined) => CodeRules,
): Template {
  const opened = [file];
  const close = (): void => opened.splice(0).forEach((source) => attempt(() => source[Symbol.dispose]()));
  try {
    const reading = decideReading(file, options);
    const { sampleValue, tokenize } = codeRulesOf(reading.language);
    const loader = new IncludeLoader({ ...reading.rules, sampleValue, tokenize }, options, opened);
    const root = loader.load(reading.source, path);
    const active = loader.units.toReversed().flatMap(({ nodes, includes }) =>
      nodes.flatMap((node) => "code" in node ? node : (node.kind === "include" && includes.get(node)!.chooser) || [])
    );
    const detach = (): void => loader.units.forEach(({ source }) => source.detach());
    const warnings = [...reading.warnings, ...loader.warnings];
    const { includeDirs } = options;
    return { ...reading, warnings, path, includeDirs, root, tokenize, active, detach, [Symbol.dispose]: close };
  } catch (error) {
    close();
    throw error;
  }
}

export function blocksOf({ active }: Template): Block[] {
  return active.filter((node) => node.kind === "block");
}
