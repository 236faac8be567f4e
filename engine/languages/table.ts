/** The one table of tag languages. Only the shell is loaded at the start, and each other when a template names it. */

import { decideReading, type LoadOptions, loadTemplate, type Template } from "../load/template.ts";
import type { Source } from "../syntax/source.ts";
import type { LanguageName } from "../load/interpreters.ts";
import { attempt } from "../system/error.ts";
import type { HintRules } from "./advice/hint_rules.ts";
import type { Language } from "./language.ts";
import type { MessageContext, MessageRules } from "./messages/rules.ts";
import { shell } from "./shell/generator.ts";

/** The last two are loaded only when a run writes to standard error. */
interface Row {
  language(): Promise<Language>;
  messages(): Promise<(context: MessageContext) => MessageRules>;
  hints(): Promise<HintRules>;
}

/** A template that forgot its `-s` is compared with the languages in this order, from the most telling to the loosest. */
export const LANGUAGES: Record<LanguageName, Row> = {
  shell: {
    language: () => Promise.resolve(shell),
    messages: async () => (await import("./shell/messages.ts")).shellMessages,
    hints: async () => (await import("./shell/advice/hints.ts")).shellHints,
  },
  perl: {
    language: async () => (await import("./perl/generator.ts")).perl,
    messages: async () => (await import("./perl/messages.ts")).perlMessages,
    hints: async () => (await import("./perl/advice/hints.ts")).perlHints,
  },
  javascript: {
    language: async () => (await import("./javascript/generator.ts")).javascript,
    messages: async () => (await import("./javascript/messages.ts")).javascriptMessages,
    hints: async () => (await import("./javascript/advice/hints.ts")).javascriptHints,
  },
  ruby: {
    language: async () => (await import("./ruby/generator.ts")).ruby,
    messages: async () => (await import("./ruby/messages.ts")).rubyMessages,
    hints: async () => (await import("./ruby/advice/hints.ts")).rubyHints,
  },
  python: {
    language: async () => (await import("./python/generator.ts")).python,
    messages: async () => (await import("./python/messages.ts")).pythonMessages,
    hints: async () => (await import("./python/advice/hints.ts")).pythonHints,
  },
};

const loaded = new Map<LanguageName, Language>([["shell", shell]]);

/** A language that has been loaded, as that of any template has. Where there can be no tags, a shell runs the blocks. */
export function languageNamed(name: LanguageName = "shell"): Language {
  return loaded.get(name)!;
}

/** Loads all of every language, for a caller that cannot wait once it has a template. */
export async function loadLanguages(): Promise<void> {
  const names = Object.keys(LANGUAGES) as LanguageName[];
  await Promise.all(names.map(async (name) => (await loadLanguage(name)).load?.()));
}

async function loadLanguage(name: LanguageName): Promise<Language> {
  loaded.set(name, await LANGUAGES[name].language());
  return languageNamed(name);
}

/** Loads a template's language, and then the template. */
export async function openTemplate(file: Source, path: string | undefined, options: LoadOptions): Promise<Template> {
  // If the settings are wrong, `loadTemplate` says so, and closes the file.
  const name = attempt(() => decideReading(file, options).language);
  if (name && !loaded.has(name)) await loadLanguage(name);
  return loadTemplate(file, path, options, languageNamed);
}
