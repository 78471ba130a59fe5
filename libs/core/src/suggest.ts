const LISTED = 16;

/** The candidate that `word` most likely misspells, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = word.length < 3 ? 1 : Math.max(2, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > limit || word.length > 100) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance <= limit && distance < word.length) [best, limit] = [candidate, distance - 1];
  }
  return best;
}

/** "Did you mean…", or else the list of what is known. `plural` names the candidates. */
export function suggest(word: string, candidates: Iterable<string>, plural: string): string {
  const known = [...candidates];
  const match = nearest(word, known);
  if (match !== undefined) return `Did you mean "${match}"?`;
  if (known.length === 0) return `There are no ${plural} here.`;
  return `The ${plural} are: ${known.slice(0, LISTED).join(', ')}${known.length > LISTED ? ', …' : '.'}`;
}

/** Insertions, deletions, replacements and swaps of neighbours each count 1. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replace = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row.push(
        Math.min(
          replace,
          rows[i - 1][j] + 1,
          row[j - 1] + 1,
          swapped ? rows[i - 2][j - 2] + 1 : Infinity,
        ),
      );
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
