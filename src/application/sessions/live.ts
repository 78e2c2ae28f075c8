import type { Session } from "../model/session.ts";

/** New visitors keep this share of the places, however many others there are. */
const NEWCOMERS_SHARE = 0.1;

export interface LiveSession {
  readonly id: string;
  /** Absent when it has to be rebuilt from the record. */
  session: Session | undefined;
  /** Its state after the last request. */
  record: string;
  /** Of the stored copy; 0 for none. */
  version: number;
  isStored: boolean;
  /** Begun afresh under a known id, because the store could not be asked. */
  readonly isStandIn?: boolean;
  usedAt: number;
  /** When the store was last given an expiry. */
  touchedAt: number;
}

/** One application's sessions in memory, least recently used first. */
export class LiveSessions {
  /** Those with one request. Crawlers and floods make only these, so they are the first to go. */
  readonly #newcomers = new Map<string, LiveSession>();
  readonly #returned = new Map<string, LiveSession>();
  readonly #turns = new Map<string, Promise<unknown>>();

  get all(): LiveSession[] {
    return [...this.#newcomers.values(), ...this.#returned.values()];
  }

  get(id: string): LiveSession | undefined {
    return this.#returned.get(id) ?? this.#newcomers.get(id);
  }

  put(entry: LiveSession, hasReturned: boolean): void {
    this.#forget(entry.id);
    (hasReturned ? this.#returned : this.#newcomers).set(entry.id, entry);
  }

  drop(entry: LiveSession): void {
    suspend(entry);
    this.#forget(entry.id);
  }

  dropUnusedSince(time: number): void {
    for (const entries of [this.#newcomers, this.#returned]) {
      for (const entry of entries.values()) {
        if (entry.usedAt >= time) break;
        this.drop(entry);
      }
    }
  }

  /** Drops a session if there are too many, and gives it. */
  dropBeyond(most: number): LiveSession | undefined {
    if (this.#newcomers.size + this.#returned.size <= most) return undefined;
    const hasSpareNewcomer = this.#newcomers.size > Math.max(1, most * NEWCOMERS_SHARE);
    const [entry] = (hasSpareNewcomer ? this.#newcomers : this.#returned).values();
    if (entry) this.drop(entry);
    return entry;
  }

  /** Runs one session's requests one after the other. */
  async inTurn<Result>(id: string, run: () => Promise<Result>): Promise<Result> {
    const turn = this.#turns.get(id)?.then(run, run) ?? run();
    this.#turns.set(id, turn);
    try {
      return await turn;
    } finally {
      if (this.#turns.get(id) === turn) this.#turns.delete(id);
    }
  }

  #forget(id: string): void {
    this.#newcomers.delete(id);
    this.#returned.delete(id);
  }
}

/** Frees all of a session but its record. */
export function suspend(entry: LiveSession): void {
  entry.session?.scripts.dispose();
  entry.session = undefined;
}
