import type { QuickJs } from "./quickjs.ts";

/** The collector may take one part in this many of the time, and more when the heap is nearly full. */
const USUAL_SHARE = 20;
const URGENT_SHARE = 3;
/** Until a collection has been timed, assume a millisecond for this many bytes. */
const BYTES_A_MILLISECOND = 2 ** 25;

/** Paces QuickJS's cycle collector, which left to itself does not notice large strings and buffers. */
export class Collector {
  #cost = 0;
  #lastAt = 0;

  constructor(private readonly quickJs: QuickJs) {}

  /** For while a script is running. */
  requestIfDue(): void {
    if (!this.#isDue()) return;
    this.#lastAt = performance.now();
    this.quickJs.requestCollection();
  }

  /** For between scripts. */
  runIfDue(): void {
    if (!this.#isDue()) return;
    this.#lastAt = performance.now();
    this.quickJs.collectCycles();
    this.#cost = performance.now() - this.#lastAt;
  }

  #isDue(): boolean {
    const { heap } = this.quickJs;
    if (!heap.hasGrown) return false;
    const share = (performance.now() - this.#lastAt) / Math.max(this.#cost, heap.bytes.length / BYTES_A_MILLISECOND);
    return share > USUAL_SHARE || (share > URGENT_SHARE && this.quickJs.isNearlyFull);
  }
}
