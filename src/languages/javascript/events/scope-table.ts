/** How much of the memory limit sessions' globals may keep between requests. The rest is for the one that runs. */
const SHARE_FOR_GLOBALS = 0.5;
const FIRST_MEASUREMENT = 8;

/** Which sessions have globals in a realm. When they would not all fit, the least recently used lose theirs. */
export class ScopeTable {
  /** Least recently used first. */
  readonly #live = new Set<number>();
  readonly #ended: number[] = [];
  #lastId = 0;
  #capacity = Infinity;
  #measureAtSize = FIRST_MEASUREMENT;
  #evictions = 0;

  /** Measuring walks the heap, so it is done only as often as the table grows by half or turns over. */
  constructor(private readonly measureShareUsed: () => number) {}

  open(): number {
    const { size } = this.#live;
    if (size >= this.#measureAtSize || this.#evictions > size) {
      this.#capacity = Math.max(FIRST_MEASUREMENT, (size * SHARE_FOR_GLOBALS) / this.measureShareUsed());
      this.#measureAtSize = size * 1.5;
      this.#evictions = 0;
    }
    if (size >= this.#capacity) this.#evict();
    this.#live.add(++this.#lastId);
    return this.#lastId;
  }

  /** Marks a scope as used, if it still exists. */
  touch(id: number): boolean {
    if (!this.#live.delete(id)) return false;
    this.#live.add(id);
    return true;
  }

  end(id: number): void {
    if (this.#live.delete(id)) this.#ended.push(id);
  }

  /** Those that the guest has yet to be told of. */
  takeEnded(): number[] {
    return this.#ended.splice(0);
  }

  #evict(): void {
    for (const id of this.#live) {
      if (this.#live.size < this.#capacity) return;
      this.end(id);
      this.#evictions++;
    }
  }
}
