/** The name that was most likely meant, if one is near enough to be worth a hint. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const most = name.length > 40 ? -1 : name.length > 4 ? 2 : 1;
  const scored = known.filter(() => most > 0).map((other) => ({ other, edits: distance(name.toLowerCase(), other) }));
  return scored.filter(({ edits }) => edits <= most).sort((a, b) => a.edits - b.edits)[0]?.other;
}

/** How many letters must be added, dropped, changed or swapped. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] : Infinity;
      const changed = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, changed, swapped + 1);
    }
  }
  return rows[a.length][b.length];
}
