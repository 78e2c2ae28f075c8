import { CopalError, type Location } from "../../problem.ts";
import { javaError } from "../java/define.ts";
import { runningBudget } from "../java/running.ts";
import type { Evaluate } from "./scope.ts";

/** Gives whatever `evaluate` throws a place, unless something nearer to the cause already has. */
export function located<Result>(at: Location, evaluate: Evaluate<Result>): Evaluate<Result> {
  return (scope) => {
    try {
      return evaluate(scope);
    } catch (error) {
      throw placed(error, at);
    }
  };
}

export function placed(thrown: unknown, at: Location): unknown {
  const error = thrown instanceof RangeError ? exhausted(thrown) : thrown;
  return error instanceof CopalError && !error.at ? Object.assign(error, { at }) : error;
}

/** The runtime can run out of stack or of string length before our own limits are reached. */
function exhausted(error: RangeError): Error {
  if (/call stack/i.test(error.message)) return javaError("StackOverflowError", "Calls are nested too deeply");
  if (/memory|too (big|large)|length/i.test(error.message)) return runningBudget().memoryError();
  return javaError("IllegalArgumentException", error.message);
}
