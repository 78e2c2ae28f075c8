import { type Limits, limitName } from "../../limits.ts";
import { LimitError } from "./errors.ts";

const STEPS_BETWEEN_CLOCK_READS = 1024;
/** One step over a value of this size may take milliseconds. */
const HUGE_BYTES = 1024 * 1024;

/** The time and memory that one request's scripts and templates may use between them. */
export class Budget {
  #deadline = Infinity;
  #steps = 0;
  #stride = STEPS_BETWEEN_CLOCK_READS;

  constructor(readonly limits: Pick<Limits, "scriptTime" | "scriptMemory">) {}

  /** Starts the clock for a request. */
  start(): void {
    this.#deadline = performance.now() + this.limits.scriptTime;
    this.#stride = STEPS_BETWEEN_CLOCK_READS;
  }

  get isSpent(): boolean {
    return performance.now() > this.#deadline;
  }

  /** Call on every loop turn and function call. */
  step(): void {
    if (++this.#steps < this.#stride) return;
    this.#steps = 0;
    if (this.isSpent) throw this.timeError();
  }

  /** Call before making a string or collection of a size that a script chose. */
  allow(bytes: number): void {
    if (bytes > this.limits.scriptMemory) throw this.memoryError();
    if (bytes > HUGE_BYTES) this.#stride = 1;
  }

  /** Runs something that waits, such as a query, which has a limit of its own. */
  whilePaused<Result>(wait: () => Result): Result {
    const pausedAt = performance.now();
    try {
      return wait();
    } finally {
      this.#deadline += performance.now() - pausedAt;
    }
  }

  timeError(): LimitError {
    return new LimitError(`The script ran past the ${limitName("scriptTime")} limit of ${this.limits.scriptTime} ms`);
  }

  memoryError(): LimitError {
    const { scriptMemory } = this.limits;
    return new LimitError(`The script ran past the ${limitName("scriptMemory")} limit of ${scriptMemory} bytes`);
  }
}
