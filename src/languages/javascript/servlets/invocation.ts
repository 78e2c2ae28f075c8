import type { Limits } from "../../../limits.ts";
import { Budget } from "../../model/budget.ts";

/** One request to a servlet, or one question to a monitor. Its script time is the sum of its turns. */
export class Invocation extends Budget {
  readonly outcome = Promise.withResolvers<unknown>();
  readonly expiresAt: number;
  /** Timers and fetches that it started and that are not over. */
  tasks = 0;
  #left: number;
  #deadline = Infinity;

  constructor(
    readonly id: number,
    limits: Limits,
  ) {
    super(limits);
    this.#left = limits.scriptTime;
    this.expiresAt = performance.now() + limits.requestTime;
  }

  override get isSpent(): boolean {
    return performance.now() > this.#deadline;
  }

  resume(): void {
    this.#deadline = performance.now() + this.#left;
  }

  pause(): void {
    this.#left = this.#deadline - performance.now();
  }

  override whilePaused<Result>(wait: () => Result): Result {
    this.pause();
    try {
      return wait();
    } finally {
      this.resume();
    }
  }
}
