const PART = /(\s+)|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\]+)/sy;

/** Splits a command into words as a shell would, and expands nothing. Gives nothing if a quote is left open. */
export function splitWords(command: string): string[] | undefined {
  const words: string[] = [];
  let inWord = false;
  for (let at = 0; at < command.length; at = PART.lastIndex) {
    if (!inWord && command[at] === "#") break;
    PART.lastIndex = at;
    const match = PART.exec(command);
    if (!match) return undefined;
    const [, blank, single, double, escaped, bare] = match;
    if (!blank) {
      if (!inWord) words.push("");
      words[words.length - 1] += single ?? double?.replace(/\\([$`"\\])/g, "$1") ?? escaped ?? bare;
    }
    inWord = !blank;
  }
  return words;
}

/** `text` as one shell word in single quotes. */
export function quoteWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** Words as a command that a person can read and paste. */
export function joinWords(words: readonly string[]): string {
  return words.map((word) => /^[\w@%+=:,./-]+$/.test(word) ? word : quoteWord(word)).join(" ");
}
