/** What a template's `#!` line says about how to read it. */

import { TemplateError } from "../system/error.ts";
import { basename } from "../system/paths.ts";
import {
  type OutputSettings,
  type Settings,
  type Syntax,
  syntaxNamed,
  toEach,
  toEscape,
  toMode,
  toSyntax,
  toTags,
} from "./settings.ts";
import { errorAt, firstLineOf, LF, type Source } from "./source.ts";
import { splitWords } from "./words.ts";

const LONGEST = 4096;
/** As in `--trim`, `--mode=755` or `-sbash`. */
const OPTION = /^(--[^=]+|-[A-Za-z])(?:=?(.+))?$/s;
/** No setting has a value of this form, so the word is the next option. */
const LONG_OPTION = /^--[a-z][a-z-]*(?:=|$)/;

export interface FirstLine {
  /** The tool that the line names: tpl, or one whose syntax tpl reads. */
  tool?: Syntax;
  settings: Settings & OutputSettings;
  /** The options after tpl's name that are not settings. */
  unread?: UnreadOption[];
}

export interface UnreadOption {
  /** As in `-D` or `--data`. */
  spelling: string;
  /** The rest of its word, or else the next word. That is its value, if it takes one. */
  value: string;
}

export function readFirstLine(source: Source): FirstLine {
  if (!source.has("#!", 0)) return { settings: {} };
  const line = source.text(2, Math.min(source.indexOf(LF, 0), LONGEST));
  const split = splitWords(line);
  const words = split ?? line.trim().split(/\s+/);
  // The tool may come after `env -S`, `awk -f` or `deno run`, and with a version: `jsr:@x/tpl@1`.
  const tools = words.map((word) => syntaxNamed(basename(word).replace(/@.*/, "")));
  const index = tools.findIndex((tool) => tool !== undefined);
  if (tools[index] !== "tpl") return { tool: tools[index], settings: {} };

  const place = firstLineOf(source);
  if (!split) throw errorAt(place, "a quote on the first line never closes");
  try {
    return { tool: "tpl", ...optionsOf(words.slice(index + 1)) };
  } catch (error) {
    throw error instanceof TemplateError ? errorAt(place, error.message) : error;
  }
}

/** Every other option is passed over: a template may not allow itself an interpreter or choose an output. */
function optionsOf(words: string[]): FirstLine {
  const settings: FirstLine["settings"] = {};
  const unread: UnreadOption[] = [];
  for (let i = 0; i < words.length; i++) {
    const [, option, attached] = OPTION.exec(words[i]) ?? [];
    const value = (): string => {
      const text = attached ?? words[++i];
      if (!text || (attached === undefined && LONG_OPTION.test(text))) {
        throw new TemplateError(`${option} needs a value`);
      }
      return text;
    };
    if (option === "-s" || option === "--shell") settings.shell = value();
    else if (option === "--syntax") settings.syntax = toSyntax(value());
    else if (option === "--escape") settings.escape = toEscape(value());
    else if (option === "--strict") settings.strict = true;
    else if (option === "--trim") settings.trim = true;
    else if (option === "--tags") settings.tags = toTags(value()).join(" ");
    else if (option === "--each") settings.each = toEach(value());
    else if (option === "--mode") settings.mode = toMode(value());
    else if (option === "--cgi") settings.cgi = true;
    else if (option === "--omit-empty") settings.omitEmpty = true;
    else if (option) unread.push({ spelling: option, value: attached ?? words[i + 1] ?? "" });
  }
  return { settings, unread };
}
