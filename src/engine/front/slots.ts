/** How long an account waits for an idle engine before a busy one has to take turns with it. */
const PATIENCE = 1000;

/** An account, as the cap on engines sees it. */
export interface SlotUser {
  readonly isIdle: boolean;
  readonly isRetiring: boolean;
  readonly lastUsedAt: number;
  /** Its turn has come. It holds a slot until it calls `release`. */
  start(): void;
  /** Asks it to finish what its engine has, and then give up the slot. */
  retire(): void;
}

/** Keeps the number of engines within the limit. Accounts get a slot in the order in which they asked. */
export class Slots {
  readonly #holders = new Set<SlotUser>();
  readonly #askedAt = new Map<SlotUser, number>();
  #timer: Timer | undefined;

  constructor(private size: number) {}

  resize(size: number): void {
    this.size = size;
    this.balance();
  }

  request(user: SlotUser): void {
    if (this.#askedAt.has(user)) return;
    this.#askedAt.set(user, performance.now());
    this.balance();
  }

  /** Gives up a slot, or a place in the line for one. */
  release(user: SlotUser): void {
    this.#holders.delete(user);
    this.#askedAt.delete(user);
    this.balance();
  }

  /** Hands out free slots, and makes room for those who still wait. Call when an engine becomes idle. */
  balance(): void {
    if (this.#askedAt.size === 0 && this.#holders.size <= this.size) return;
    for (const user of this.#askedAt.keys()) {
      if (this.#holders.size >= this.size) break;
      this.#askedAt.delete(user);
      this.#holders.add(user);
      user.start();
    }
    this.#makeRoom();
    if (this.#askedAt.size === 0) return;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.balance();
    }, PATIENCE).unref();
  }

  #makeRoom(): void {
    const staying = [...this.#holders].filter((user) => !user.isRetiring);
    const overdue = [...this.#askedAt.values()].filter((askedAt) => performance.now() - askedAt >= PATIENCE).length;
    staying.sort((a, b) => Number(b.isIdle) - Number(a.isIdle) || a.lastUsedAt - b.lastUsedAt);
    let free = this.size - staying.length;
    for (const user of staying) {
      if (free >= (user.isIdle ? this.#askedAt.size : overdue)) break;
      user.retire();
      free++;
    }
  }
}
