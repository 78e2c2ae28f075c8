/** A ratio between two things that were measured in the same run, and the bound that it should keep. */
export interface Finding {
  readonly work: string;
  readonly value: number;
  readonly atLeast?: number;
  readonly atMost?: number;
  /** The figures behind the value. */
  readonly detail: string;
}

export function isMet({ value, atLeast = -Infinity, atMost = Infinity }: Finding): boolean {
  return value >= atLeast && value <= atMost;
}

/** A row of a Markdown table, as docs/performance.md holds them. */
export function formatFinding(finding: Finding): string {
  const { work, value, atLeast, atMost, detail } = finding;
  const target = atLeast !== undefined ? `≥ ${atLeast}` : atMost !== undefined ? `≤ ${atMost}` : "";
  return `| ${work} | ${Number(value.toFixed(2))} | ${target}${isMet(finding) ? "" : " **missed**"} | ${detail} |`;
}

export const TABLE_HEAD = "| Work | Measured | Target | From |\n| --- | --- | --- | --- |";

export function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)] ?? Number.NaN;
}

export function whole(value: number): string {
  return Math.round(value).toLocaleString("en");
}
