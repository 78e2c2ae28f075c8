import { DEFAULT_LIMITS } from "../../limits.ts";
import { Budget } from "../model/budget.ts";
import type { ScriptHost } from "../model/language.ts";

/** Never started, so it bounds sizes and not time. */
const DEFAULT_BUDGET = new Budget(DEFAULT_LIMITS);

const BYTES_PER_CHARACTER = 2;
const BYTES_PER_ITEM = 16;
const LARGE_BYTES = 65_536;

let current: ScriptHost | undefined;

/** Lets the Java classes print to `host` and draw on its budget. Scripts are synchronous, so one variable will do. */
export function withHost<Result>(host: ScriptHost, run: () => Result): Result {
  const outer = current;
  current = host;
  try {
    return run();
  } finally {
    current = outer;
  }
}

export function runningHost(): ScriptHost | undefined {
  return current;
}

export function runningBudget(): Budget {
  return current?.budget ?? DEFAULT_BUDGET;
}

function allow(bytes: number): void {
  const budget = runningBudget();
  budget.allow(bytes);
  // Work on something this large takes too long to count as one step among many.
  if (bytes > LARGE_BYTES && budget.isSpent) throw budget.timeError();
}

export function allowCharacters(count: number): void {
  allow(count * BYTES_PER_CHARACTER);
}

export function allowItems(count: number): void {
  allow(count * BYTES_PER_ITEM);
}
