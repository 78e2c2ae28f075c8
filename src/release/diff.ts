/** Beyond this many pairs of lines, finding the common ones is not worth the memory. */
const MOST_PAIRS = 4_000_000;

/** The lines that went, each after `-`, and those that came, each after `+`, in the order of the file. */
export function changedLines(before: string, after: string): string {
  const [old, fresh] = [before, after].map((text) => (text ? text.replace(/\r?\n$/, "").split(/\r?\n/) : [])) as [
    string[],
    string[],
  ];
  while (old.length > 0 && old.at(-1) === fresh.at(-1)) for (const lines of [old, fresh]) lines.pop();
  const first = old.findIndex((line, index) => line !== fresh[index]);
  const [went, came] = [old, fresh].map((lines) => lines.slice(first < 0 ? old.length : first)) as [string[], string[]];
  if (went.length * came.length > MOST_PAIRS) {
    return [...went.map((line) => `-${line}`), ...came.map((line) => `+${line}`)].join("\n");
  }

  const width = came.length + 1;
  const table = new Uint32Array((went.length + 1) * width);
  const common = (i: number, j: number): number => table[i * width + j] ?? 0;
  for (let i = went.length - 1; i >= 0; i--) {
    for (let j = came.length - 1; j >= 0; j--) {
      table[i * width + j] =
        went[i] === came[j] ? common(i + 1, j + 1) + 1 : Math.max(common(i + 1, j), common(i, j + 1));
    }
  }
  const lines: string[] = [];
  for (let [i, j] = [0, 0]; i < went.length || j < came.length; ) {
    if (went[i] === came[j]) [i, j] = [i + 1, j + 1];
    else if (j === came.length || (i < went.length && common(i + 1, j) >= common(i, j + 1)))
      lines.push(`-${went[i++]}`);
    else lines.push(`+${came[j++]}`);
  }
  return lines.join("\n");
}
