import type { SessionKey, StoredSession } from "../session-store.ts";

/** What a database does for a `SessionStore`. Any call may throw. */
export interface SessionTable {
  /** A live session, with its record only if it is newer than `knownVersion`. */
  read(key: SessionKey, knownVersion: number, now: number): Promise<SessionRow | undefined>;
  /** The new version, or nothing if a live session of a newer version is there. */
  write(
    key: SessionKey,
    baseVersion: number,
    record: string,
    expiresAt: number,
    now: number,
  ): Promise<number | undefined>;
  touch(key: SessionKey, expiresAt: number, now: number): Promise<void>;
  remove(key: SessionKey): Promise<void>;
  sweep(most: number, now: number): Promise<void>;
  close(): Promise<void>;
}

export interface SessionRow extends Omit<StoredSession, "record"> {
  readonly record: string | null;
}

export type WholeRow = SessionKey & StoredSession;
