/** Advice on common mistakes, once an interpreter has complained. It reads code loosely, and decides nothing. */

import { expand } from "../load/expand.ts";
import type { Template } from "../load/template.ts";
import { withoutComments } from "../syntax/comments.ts";
import type { Code, Value } from "../syntax/nodes.ts";
import { type Place, warningAt } from "../syntax/source.ts";
import type { TemplateWarning } from "../system/warning.ts";
import { skeletonOf } from "./shell/lexer.ts";
import { valueAdvice } from "./warnings.ts";

const SYNTAX_ERROR =
  /syntax ?error|parse error|unexpected|unmatched|unterminated|missing right curly|could not be parsed|missing$/im;
const NOT_FOUND = /not found|no such command|permission denied|no such file/i;

/** Code that no shell would hold. */
const FOREIGN: [name: string, interpreter: string, pattern: RegExp][] = [
  ["Perl", "perl", /^\s*(?:my [$@%]|for(?:each)? (?:my )?\$|use strict|sub \w+ \{|(?:if|unless) \(\$.*\) \{\s*$)/],
  [
    "JavaScript",
    "node",
    /^\s*(?:(?:const|let|var) [\w[{].* = |const \w|(?:for|if|while) \((?!\().*\) \{\s*$)|=>|console\.log/,
  ],
  ["Ruby", "ruby", /\bdo \|[\w, ]+\||\.(?:each|times)\b|^\s*(?:puts |elsif |unless |end\s*$)/],
  [
    "Python",
    "python3",
    /^\s*(?:(?:for|if|while|def|with|elif) [^;]*\S:\s*$|import \w+\s*$|from [\w.]+ import|print\()|\b(?:len|range)\(|\w\.\w+\(\)/,
  ],
];

/** How a language opens and closes what spans tags. Each match of `tokens` is an opener or a closer. */
interface Nesting {
  bare(code: string): string;
  tokens: RegExp;
  closerOf(token: string): string | undefined;
}

const SHELL_CLOSERS = new Map([["if", "fi"], ["case", "esac"], ["{", "}"]]);
const unquoted = (code: string): string => code.replace(/(["'`])(?:\\.|(?!\1).)*\1/g, "q");
const NESTINGS: Record<string, Nesting> = {
  shell: {
    bare: skeletonOf,
    tokens:
      /(?<=(?:^|[\n;&|(){!]|\b(?:then|do|else|elif|if|while|until|function \S+)\s)\s{0,80})(?:if|for|while|until|select|each|case|fi|done|esac|[{}])(?![^\s;&|<>()])/g,
    closerOf: (token) => /^(?:fi|done|esac|\})$/.test(token) ? undefined : SHELL_CLOSERS.get(token) ?? "done",
  },
  ruby: {
    bare: (code) => unquoted(withoutComments(code, "#")).replace(/\b((?:while|until|for)\b.*)\bdo\b/g, "$1"),
    tokens:
      /(?<=(?:^|[\n;=(])\s{0,80})(?:if|unless|while|until|for|case|begin|def|class|module)\b|(?<![.:])\b(?:do|end)\b|[{}]/g,
    closerOf: (token) => token === "{" ? "}" : token === "end" || token === "}" ? undefined : "end",
  },
  perl: braces("#"),
  javascript: braces("//"),
};

function braces(sign: "#" | "//"): Nesting {
  return {
    bare: (code) => unquoted(withoutComments(code, sign)),
    tokens: /[{}]/g,
    closerOf: (token) => token === "{" ? "}" : undefined,
  };
}

/** What most likely lies behind the messages in `said`, if anything is known to. */
export function adviceOn(template: Template, said: string, failed: boolean): TemplateWarning | undefined {
  const tags = template.active.filter((node) => node.kind !== "block");
  const isShell = template.language === "shell";
  const isSyntax = failed && SYNTAX_ERROR.test(said);
  const isMissing = isShell ? NOT_FOUND.test(said) : failed && /SyntaxError|ReferenceError/.test(said);
  const find = (pattern: RegExp): Code | Value | undefined =>
    tags.find((node) => node.kind === "code" && pattern.test(withoutComments(node.code, template.rules.comment)));

  const brackets = isShell && /\[\[.{0,2} not found/.test(said) &&
    template.active.find(({ code }) => code.includes("[["));
  if (brackets) return warningAt(brackets, "this shell has no [[", "use [ ], or give -s bash");
  const each = isShell && /each.{0,12} not found|found: each|command `each'/.test(said) &&
    template.active.find(({ code }) => /\beach\s/.test(code));
  if (each) {
    return warningAt(each, "this each opens no loop", "in a code tag, write: each ITEM in NAME; do");
  }
  const stray = isSyntax && !isShell && template.rules.dialect.tags?.open.text === "<$" && tags.find(isStray);
  if (stray) return warningAt(stray, "this tag may be a stray <$", "if it is text, write <$-");
  const lone = isMissing && find(/^\s*"?\$\{?\w+\}?"?\s*$/);
  if (lone && (said.includes(lone.source.name) || said.includes("yash: "))) return valueAdvice(lone, template);
  if (!isSyntax && !isMissing) return undefined;
  const bare = isShell && isSyntax &&
    tags.find(({ kind, code }, index) =>
      kind === "code" && /^\s*(?:for|while|until|if)\s/.test(code) && !/\b(?:do|then)\b/.test(code) &&
      !/^\s*(?:do|then)\b/.test(tags[index + 1]?.code ?? "")
    );
  const word = bare && /^\s*if/.test(bare.code) ? "then" : "do";
  const unfinished = bare &&
    warningAt(bare, `this lacks its ${word}`, `end the tag's code with: ; ${word}`);
  return foreignAdvice(template) ?? (unfinished || undefined) ?? (isSyntax ? unclosed(template) : undefined);
}

function isStray({ kind, code }: Code | Value): boolean {
  return /<\$[=+\s]/.test(code) && (kind === "code" || !/^\s/.test(code));
}

export function foreignAdvice({ active, interpreterFrom }: Template): TemplateWarning | undefined {
  for (const place of interpreterFrom === "default" ? active.filter((node) => node.kind !== "block") : []) {
    const [name, interpreter] = FOREIGN.find(([, , pattern]) => pattern.test(unquoted(place.code))) ?? [];
    if (!name) continue;
    const hint = `give -s ${interpreter}, or start the template with the line #!tpl -s ${interpreter}`;
    return warningAt(place, `this looks like ${name}, but the tags are run by a shell`, hint);
  }
  return undefined;
}

function unclosed(template: Template): TemplateWarning | undefined {
  const nesting = NESTINGS[template.language ?? ""];
  const open: { place: Place; token: string; closer: string }[] = [];
  pieces: for (const place of nesting ? expand(template) : []) {
    for (const [token] of place.kind === "code" ? nesting.bare(place.code).matchAll(nesting.tokens) : []) {
      const closer = nesting.closerOf(token);
      if (closer) open.push({ place: place as Code, token, closer });
      else if (open.at(-1)?.closer === token) open.pop();
      else if (open.some(({ closer }) => closer === token)) break pieces;
      else return undefined;
    }
  }
  const { place, token, closer } = open.at(-1) ?? {};
  const marks = template.rules.dialect.tags;
  if (!place || !marks) return undefined;
  return warningAt(
    place,
    `this ${token} never closes`,
    `close it with ${marks.open.text} ${closer} ${marks.close.text}`,
  );
}
