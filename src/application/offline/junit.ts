import { oneLine } from "../../log.ts";
import { formatProblem, type Problem } from "../../problem.ts";
import type { TestCase } from "./test-mode.ts";

export interface TestSuite {
  readonly name: string;
  readonly cases: readonly TestCase[];
}

/** Errors are failures, and warnings go to `system-err`. */
export function junitXml(suites: readonly TestSuite[]): string {
  const lines = suites.flatMap(({ name, cases }) => [
    `  <testsuite name="${escaped(name)}" ${totals(cases)}>`,
    ...cases.map(
      (each) =>
        `    <testcase classname="${escaped(name)}" name="${escaped(each.name)}" time="${each.seconds.toFixed(3)}">${details(each)}</testcase>`,
    ),
    "  </testsuite>",
  ]);
  const all = totals(suites.flatMap(({ cases }) => cases));
  return ['<?xml version="1.0" encoding="UTF-8"?>', `<testsuites ${all}>`, ...lines, "</testsuites>", ""].join("\n");
}

function totals(cases: readonly TestCase[]): string {
  const failures = cases.filter(({ problems }) => problems.some(({ severity }) => severity === "error")).length;
  const seconds = cases.reduce((sum, each) => sum + each.seconds, 0);
  return `tests="${cases.length}" failures="${failures}" errors="0" time="${seconds.toFixed(3)}"`;
}

function details({ problems }: TestCase): string {
  const { error: errors, warning: warnings } = Object.groupBy(problems, ({ severity }) => severity);
  const listed = (some: readonly Problem[]): string =>
    some.map((problem) => escaped(formatProblem(problem))).join("\n");
  const failure = errors ? `<failure message="${escaped(errors[0]?.message ?? "")}">${listed(errors)}</failure>` : "";
  return warnings ? `${failure}<system-err>${listed(warnings)}</system-err>` : failure;
}

/** XML has no way to write control characters or U+FFFF. */
function escaped(text: string): string {
  return Bun.escapeHTML(
    oneLine(text)
      .toWellFormed()
      .replace(/[\ufffe\uffff]/g, "\ufffd"),
  );
}
