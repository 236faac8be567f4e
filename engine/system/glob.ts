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

/** The test for a part that stands for one character: `a`, `\*`, `?` or `[a-z]`. */
function characterTest(part: string): RegExp {
  if (part === "?") return /[^/]/u;
  if (!/^\[.+\]$/su.test(part)) return new RegExp(literal([...part].at(-1)!), "u");
  const ranges = part.slice(1, -1).replace(/^[!^]/, "").replace(
    /([^])(?:-([^]))?/gu,
    (_, from: string, to = from) => from.codePointAt(0)! > to.codePointAt(0) ? "" : `${literal(from)}-${literal(to)}`,
  );
  return new RegExp(`(?!/)[${/^\[[!^]/.test(part) ? "^" : ""}${ranges}]`, "u");
}

/** Given the offsets in a path where a part may start, in rising order: the offsets where it may end. */
type Advance = (chars: string[], starts: number[]) => number[];

function pastStar(chars: string[], starts: number[]): number[] {
  const ends: number[] = [];
  for (let at of starts) {
    if (at <= (ends.at(-1) ?? -1)) continue;
    ends.push(at);
    while (at < chars.length && chars[at] !== "/") ends.push(++at);
  }
  return ends;
}

function pastFolders(chars: string[], starts: number[]): number[] {
  if (starts.length === 0) return [];
  const ends = [starts[0]];
  for (let at = starts[0]; at < chars.length; at++) if (chars[at] === "/") ends.push(at + 1);
  return ends;
}

function advanceFor(part: string): Advance {
  if (part.startsWith("*")) return part.endsWith("/") ? pastFolders : pastStar;
  const test = characterTest(part);
  return (chars, starts) => starts.filter((at) => at < chars.length && test.test(chars[at])).map((at) => at + 1);
}

/**
 * Matches a whole path. A last `**` stands for all that a folder holds. All ways to match are followed at once, since
 * a regular expression would try them one by one, which takes exponential time for a pattern with many stars.
 */
export function globMatcher(pattern: string): (path: string) => boolean {
  const parts = pattern.replace(/(?<=^|\/)\*\*$/, "**/*").match(PART) ?? [];
  const advances = parts.map(advanceFor);
  return (path) => {
    const chars = [...path];
    let offsets = [0];
    for (const advance of advances) offsets = advance(chars, offsets);
    return offsets.includes(chars.length);
  };
}
