import type { Log } from "../log.ts";

export interface SessionKey {
  /** `ApplicationSpec.id`. */
  readonly application: string;
  readonly id: string;
}

export interface StoredSession {
  /** 1 for the first write, and higher with each later one. */
  readonly version: number;
  /** Opaque to the store. Holds no NUL, as JSON never does. */
  readonly record: string;
  readonly expiresAt: number;
}

/** The store cannot be reached. It has logged that once and will try again; go on with the copy in memory. */
export type Unavailable = "unavailable";

/**
 * One account's sessions, shared by all processes that serve it. `openSessionStore` in `open-session-store.ts` makes
 * one. No call rejects. Times are milliseconds since 1970, and an expired session counts as missing.
 */
export interface SessionStore {
  /** The session if it is newer than `knownVersion` (0 for none), else "current" without reading the record. */
  read(key: SessionKey, knownVersion: number): Promise<StoredSession | "current" | "missing" | Unavailable>;
  /**
   * Replaces `baseVersion` (0 for a new session) and gives the new version, or "stale" if the store holds a newer one.
   * A missing session is written whatever the base, so one begun during an outage is kept afterwards.
   */
  write(
    key: SessionKey,
    baseVersion: number,
    record: string,
    expiresAt: number,
  ): Promise<number | "stale" | Unavailable>;
  /** Puts off the expiry of a session that was used but not changed. */
  touch(key: SessionKey, expiresAt: number): Promise<void>;
  remove(key: SessionKey): Promise<void>;
  /** Removes expired sessions, then the soonest to expire of any application that has more than `most`. */
  sweep(most: number): Promise<void>;
  close(): Promise<void>;
}

export interface SessionStoreOptions {
  readonly account: string;
  readonly stateDirectory: string | undefined;
  /** With one, sessions go to PostgreSQL and not to the state directory. */
  readonly clusterUrl: string | undefined;
  readonly log: Log;
}
