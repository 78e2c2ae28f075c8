import { LRUCache } from "lru-cache";
import { AdminRefusal } from "../refusal.ts";

const MOST_KEYS = 20_000;

/** Allows `burst` attempts for each key, and then one each `interval` milliseconds. */
class Allowance {
  /** When each key's attempts will all have been forgiven. */
  readonly #clearAt = new LRUCache<string, number>({ max: MOST_KEYS });

  constructor(
    private readonly burst: number,
    private readonly interval: number,
  ) {}

  wait(key: string): number {
    return (this.#clearAt.get(key) ?? 0) - Date.now() - (this.burst - 1) * this.interval;
  }

  add(key: string, attempts: number): void {
    this.#clearAt.set(key, Math.max(this.#clearAt.get(key) ?? 0, Date.now()) + attempts * this.interval);
  }
}

/**
 * Slows down guessing: at one name from one address, at any name from one address, and at one name from anywhere.
 * The last two spare a name at an address where it has signed in before, so strangers cannot lock a user out.
 */
export class Throttle {
  readonly #byPair = new Allowance(10, 60_000);
  readonly #byAddress = new Allowance(50, 6000);
  readonly #byName = new Allowance(100, 60_000);
  readonly #familiar = new LRUCache<string, true>({ max: MOST_KEYS });

  /** Throws if the attempt comes too soon. */
  admit(name: string, address: string): void {
    const wait = Math.max(...this.#allowances(name, address).map(([allowance, key]) => allowance.wait(key)));
    if (wait <= 0) return;
    const seconds = String(Math.ceil(wait / 1000));
    throw new AdminRefusal(429, `Too many wrong passwords: try again in ${seconds} s`, { "retry-after": seconds });
  }

  /** Counts an attempt before its outcome is known, so that many at once gain nothing. Gives the way to take it back. */
  charge(name: string, address: string): () => void {
    const allowances = this.#allowances(name, address);
    for (const [allowance, key] of allowances) allowance.add(key, 1);
    return () => {
      for (const [allowance, key] of allowances) allowance.add(key, -1);
      this.#familiar.set(`${networkOf(address)} ${name}`, true);
    };
  }

  #allowances(name: string, address: string): [Allowance, string][] {
    const network = networkOf(address);
    const pair = `${network} ${name}`;
    if (this.#familiar.get(pair)) return [[this.#byPair, pair]];
    return [
      [this.#byPair, pair],
      [this.#byAddress, network],
      [this.#byName, name],
    ];
  }
}

/** Whoever has one IPv6 address has its whole /64. */
function networkOf(address: string): string {
  if (!address.includes(":")) return address;
  const [head = [], tail = []] = address.split("::").map((part) => part.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(Math.max(0, 8 - head.length - tail.length)).fill("0"), ...tail];
  return String(groups.slice(0, 4).map((group) => Number.parseInt(group, 16)));
}
