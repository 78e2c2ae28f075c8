import { DEFAULT_LIMITS } from "../../limits.ts";
import { Budget } from "../model/budget.ts";
import type { ScriptHost } from "../model/language.ts";

/** Never started, so it bounds sizes and not time. */
const DEFAULT_BUDGET = new Budget(DEFAULT_LIMITS);

const BYTES_PER_CHARACTER = 2;
const BYTES_PER_ITEM = 16;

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

export function allowCharacters(count: number): void {
  runningBudget().allow(count * BYTES_PER_CHARACTER);
}

export function allowItems(count: number): void {
  runningBudget().allow(count * BYTES_PER_ITEM);
}
