/** Patterns of file names, as a shell reads them: `*`, `?` and `[…]`, and `**` for any number of folders. */

const PART = /(?<=^|\/)\*\*(?:\/+|$)|\*+|\[[!^]?\]?[^\]/]*\]|\\?[^]/gu;

export function isPattern(text: string): boolean {
  return /[*?]|\[.+\]/.test(text);
}

/** A pattern that matches just this text. */
export function literalPattern(text: string): string {
  return text.replace(/[*?[\\]/g, "\\$&");
}

function literal(char: string): string {
  return `\\u{${char.codePointAt(0)!.toString(16)}}`;
}

function sourceOf(part: string): string {
  if (part.startsWith("**") && part.endsWith("/")) return "(?:[^/]*/)*";
  if (part.startsWith("*")) return "[^/]*";
  if (part === "?") return "[^/]";
  if (!/^\[.+\]$/su.test(part)) return literal([...part].at(-1)!);
  const ranges = part.slice(1, -1).replace(/^[!^]/, "").replace(
    /([^])(?:-([^]))?/gu,
    (_, from: string, to = from) => from.codePointAt(0)! > to.codePointAt(0) ? "" : `${literal(from)}-${literal(to)}`,
  );
  return `(?!/)[${/^\[[!^]/.test(part) ? "^" : ""}${ranges}]`;
}

/** Matches a whole path. A last `**` stands for all that a folder holds. */
export function globRegExp(pattern: string): RegExp {
  return new RegExp(`^${pattern.replace(/(?<=^|\/)\*\*$/, "**/*").replace(PART, sourceOf)}$`, "su");
}
