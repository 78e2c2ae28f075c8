import { LRUCache } from "lru-cache";

/** How long an answer that came from a folder is trusted. Archives do not change within a snapshot. */
export const FOLDER_TRUST = 400;

/** What an entry weighs beside its key: its objects, and the headers prepared for it. */
const ENTRY_SIZE = 1024;
const MISSES_SIZE = 2 * 1024 * 1024;

interface Entry<Value> {
  readonly value: Value;
  readonly expires: number;
}

/** Answers by key, bounded in bytes. Misses have a small room of their own, so a flood of them evicts no hit. */
export class LookupCache<Value> {
  readonly #hits: LRUCache<string, Entry<Value>>;
  readonly #misses: LRUCache<string, Entry<Value>>;

  constructor(size: number) {
    const sizeCalculation = (_: Entry<Value>, key: string): number => ENTRY_SIZE + key.length * 2;
    this.#hits = new LRUCache({ maxSize: Math.max(Math.floor(size), 1), sizeCalculation });
    this.#misses = new LRUCache({ maxSize: Math.max(Math.floor(Math.min(size, MISSES_SIZE)), 1), sizeCalculation });
  }

  get size(): number {
    return this.#hits.calculatedSize + this.#misses.calculatedSize;
  }

  get(key: string): Value | undefined {
    const entry = this.#hits.get(key) ?? this.#misses.get(key);
    return entry && (entry.expires === Infinity || entry.expires > performance.now()) ? entry.value : undefined;
  }

  /** `life` is in milliseconds. */
  set(key: string, value: Value, isHit: boolean, life: number): void {
    (isHit ? this.#misses : this.#hits).delete(key);
    if (life > 0) (isHit ? this.#hits : this.#misses).set(key, { value, expires: performance.now() + life });
  }
}
