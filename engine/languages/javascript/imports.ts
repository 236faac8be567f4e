/** The statements that name another module, as they stand among the tokens of some code. */

import { type Edit, significant, type Token } from "../../syntax/tokens.ts";
import { attempt } from "../../system/error.ts";
import { startsImport, tokenize } from "./tokenizer.ts";

export interface ImportStatement {
  start: number;
  /** After the specifier, and after `with { … }` if that follows. */
  end: number;
  specifier: string;
  specifierStart: number;
  /** What it imports under which name, without types. `*` is the whole module. Absent for `import "a"`. */
  bindings?: [imported: string, local: string][];
}

/** Each `import … from` and `export … from`. */
export function importsIn(code: string): ImportStatement[] {
  const tokens = significant(tokenize(code));
  return tokens.flatMap(({ text, start }, first) => {
    const isExport = text === "export" && ["{", "*"].includes(tokens[first + 1]?.text);
    const at = isExport || startsImport(tokens, first) ? specifierIndex(tokens, first) : undefined;
    const specifier = at === undefined ? undefined : valueOf(tokens[at]);
    if (at === undefined || specifier === undefined) return [];
    const hasAttributes = tokens[at + 1]?.text === "with" && tokens[at + 2]?.text === "{";
    const last = hasAttributes ? tokens.find((token, index) => index > at && token.text === "}") : undefined;
    const bindings = at > first + 1 ? bindingsOf(tokens.slice(first + 1, at - 1)) : undefined;
    return { start, end: (last ?? tokens[at]).end, specifier, specifierStart: tokens[at].start, bindings };
  });
}

function specifierIndex(tokens: Token[], first: number): number | undefined {
  if (tokens[first + 1].kind === "string") return first + 1;
  for (let at = first + 1; at < tokens.length - 1; at++) {
    const { kind, text } = tokens[at];
    if (text === "from" && tokens[at + 1].kind === "string") return at + 1;
    const hasEnded = kind === "operator" && !"{},*".includes(text);
    if (hasEnded || tokens[at - 1].text === "}") return undefined;
  }
  return undefined;
}

function valueOf({ kind, text }: Token): string | undefined {
  return kind === "string" ? attempt(() => JSON.parse(`"${text.slice(1, -1)}"`)) : text;
}

/** `clause` is all that stands between `import` and `from`. */
function bindingsOf(clause: Token[]): [string, string][] {
  const texts = clause.map((token) => valueOf(token) ?? "");
  if (texts[0] === "type" && texts.length > 1 && texts[1] !== ",") return [];
  const bindings: [string, string][] = [];
  let words: string[] = [];
  let isNamed = false;
  for (const text of [...texts, ","]) {
    if (!["{", "}", ","].includes(text)) {
      words.push(text);
      continue;
    }
    // `type Item` and `type Item as Row` have one word more than `item` and `item as row`.
    if (words.length % 2 === 1) bindings.push([isNamed || words[0] === "*" ? words[0] : "default", words.at(-1)!]);
    isNamed ||= text === "{";
    words = [];
  }
  return bindings;
}

/** The edits that put `call` in the place of each `import(`. It gets the offset, and gives a text such as `load(7, `. */
export function importCallEdits(tokens: Token[], call: (at: number) => string): Edit[] {
  return afterImport(tokens, "(", call);
}

/** The edits that put what `meta` gives in the place of each `import.meta`. */
export function importMetaEdits(tokens: Token[], meta: (at: number) => string): Edit[] {
  return afterImport(tokens, ".meta", meta);
}

function afterImport(tokens: Token[], follower: string, replacement: (at: number) => string): Edit[] {
  return tokens.flatMap(({ text, start }, index) => {
    const next = tokens[index + 1];
    return text === "import" && next?.text === follower ? { start, end: next.end, text: replacement(start) } : [];
  });
}
