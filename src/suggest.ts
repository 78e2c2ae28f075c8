/** Comparing takes the square of the length, and nobody types a longer name. */
const LONGEST_TYPED = 128;

/** ` Did you mean "port"?` for the known name nearest to a mistyped one, or "" when none is near. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  if (typed.length > LONGEST_TYPED) return "";
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const name of known) {
    if (Math.abs(name.length - typed.length) >= bestDistance) continue;
    const distance = editDistance(typed.toLowerCase(), name.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}

/** Insertions, deletions, substitutions and swaps of neighbours each count as one edit. */
function editDistance(a: string, b: string): number {
  const cell = (row: readonly number[], index: number): number => row[index] ?? Infinity;
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? cell(beforeLast, j - 2) + 1 : Infinity;
      const replaced = cell(last, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(cell(last, j) + 1, cell(row, j - 1) + 1, replaced, swapped);
    }
    [beforeLast, last] = [last, row];
  }
  return cell(last, b.length);
}
