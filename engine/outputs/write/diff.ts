/** Unified diffs, by Myers's method. */

const CONTEXT = 3;
/** Past this many edits, the changed part is shown as one replacement: still right, but not the shortest. */
const MOST_EDITS = 2000;

/** The lines that name a file to `patch -p0` and `git apply -p0`. An empty file is made with a line that then goes. */
export function headerOf(path: string, isNew: boolean, isEmpty: boolean): string {
  const plain = path.replace(/(?<=^|\/)(?:\.\/+)+/g, "").replace(/\/+/g, "/");
  const escaped = plain.replace(
    /["\\]|[^ -~\x80-\uffff]/g,
    (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  const needsQuotes = escaped !== plain || /^ | $/.test(plain);
  const name = needsQuotes ? `"${escaped}"` : plain.includes(" ") ? `${plain}\t` : plain;
  const header = `--- ${isNew ? "/dev/null" : name}\n+++ ${name}\n`;
  return isNew && isEmpty ? `${header}@@ -0,0 +1 @@\n+.\n--- ${name}\n+++ ${name}\n@@ -1 +0,0 @@\n-.\n` : header;
}

/** The hunks that turn `before` into `after`. */
export function unifiedDiff(before: string, after: string): string {
  const [a, b] = [before, after].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  let head = 0;
  while (head < a.length && a[head] === b[head]) head++;
  let tail = 0;
  while (tail < Math.min(a.length, b.length) - head && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  const middle = editsOf(a.slice(head, a.length - tail), b.slice(head, b.length - tail));
  const edits = " ".repeat(head) + middle + " ".repeat(tail);

  let diff = "";
  let [at, x, y] = [0, 0, 0];
  for (const [start, end] of hunksOf(edits)) {
    const [fromX, fromY] = [x += start - at, y += start - at];
    let lines = "";
    for (at = start; at < end; at++) {
      const line = edits[at] === "+" ? b[y++] : a[x++];
      if (edits[at] === " ") y++;
      lines += edits[at] + (line.endsWith("\n") ? line : `${line}\n\\ No newline at end of file\n`);
    }
    diff += `@@ -${range(fromX, x)} +${range(fromY, y)} @@\n${lines}`;
  }
  return diff;
}

function range(from: number, to: number): string {
  return to - from === 1 ? `${to}` : `${to === from ? from : from + 1},${to - from}`;
}

/** Each stretch of `edits` that a hunk shows. */
function hunksOf(edits: string): [number, number][] {
  const hunks: [number, number][] = [];
  for (const { 0: run, index } of edits.matchAll(/[-+]+/g)) {
    const [start, end] = [Math.max(0, index - CONTEXT), Math.min(edits.length, index + run.length + CONTEXT)];
    const last = hunks.at(-1);
    if (last && start <= last[1]) last[1] = end;
    else hunks.push([start, end]);
  }
  return hunks;
}

/** One character for each line: `-` for one of `a` that goes, `+` for one of `b` that comes, a space for one kept. */
function editsOf(a: string[], b: string[]): string {
  /** For each diagonal, from the lowest: how far into `a` a path with this many edits gets, and that path. */
  let paths = [{ x: 0, edits: "" }];
  for (let count = 0; count <= MOST_EDITS; count++) {
    const previous = paths;
    paths = [];
    for (let i = 0; i <= count; i++) {
      const adds = i === 0 || (i < count && previous[i - 1].x < previous[i].x);
      const from = previous[adds ? i : i - 1];
      const start = from.x + (adds ? 0 : 1);
      let [x, y] = [start, start - (2 * i - count)];
      while (x < a.length && y < b.length && a[x] === b[y]) [x, y] = [x + 1, y + 1];
      const edits = from.edits + (count === 0 ? "" : adds ? "+" : "-") + " ".repeat(x - start);
      if (x === a.length && y === b.length) return edits;
      paths.push({ x, edits });
    }
  }
  return "-".repeat(a.length) + "+".repeat(b.length);
}
