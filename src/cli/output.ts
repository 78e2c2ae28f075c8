import { oneLine } from "../log.ts";
import { formatProblem, type Problem } from "../problem.ts";
import type { ExitStatus } from "./command.ts";

/** Rows as aligned text. An empty first cell indents. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, cell.length);
  }
  const aligned = (row: readonly string[]): string =>
    row.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join("  ");
  return rows.map((row) => oneLine(aligned(row)).trimEnd()).join("\n");
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

export function printProblems(problems: readonly Problem[]): void {
  for (const problem of problems) console.log(oneLine(formatProblem(problem)));
}

export function statusFor(problems: readonly Problem[]): ExitStatus {
  return problems.some((problem) => problem.severity === "error") ? 1 : 0;
}

/** `1 host`, `2 hosts`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
