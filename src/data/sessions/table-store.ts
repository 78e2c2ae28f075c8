import type { Log } from "../../log.ts";
import { messageOf } from "../../problem.ts";
import type { SessionKey, SessionStore, StoredSession, Unavailable } from "../session-store.ts";
import type { SessionTable } from "./session-table.ts";

const ANSWER_TIME = 3000;
/** After a failure the table is left alone for this long, so that requests do not each wait for it. */
const RETRY_DELAY = 1000;
/** Asking where nothing listens costs nobody anything, and the sooner its return is noticed the less is lost. */
const REFUSED_RETRY_DELAY = 50;

/** A store that outlasts its table's outages: it says so once, answers "unavailable", and opens the table again. */
export class TableStore implements SessionStore {
  #table: Promise<SessionTable> | undefined;
  #retryAt = 0;
  #isDown = false;

  constructor(
    /** Completes "Sessions cannot be stored in". */
    readonly place: string,
    readonly open: () => Promise<SessionTable>,
    readonly log: Log,
  ) {}

  async read(key: SessionKey, knownVersion: number): Promise<StoredSession | "current" | "missing" | Unavailable> {
    // An id comes from a request. PostgreSQL refuses a NUL, which must not pass for an outage.
    if (key.id.includes("\0")) return "missing";
    const row = await this.#attempt((table) => table.read(key, knownVersion, Date.now()));
    if (row === undefined || row === "unavailable") return row ?? "missing";
    return row.record === null ? "current" : { ...row, record: row.record };
  }

  async write(
    key: SessionKey,
    baseVersion: number,
    record: string,
    expiresAt: number,
  ): Promise<number | "stale" | Unavailable> {
    const expiry = Math.floor(expiresAt);
    return (await this.#attempt((table) => table.write(key, baseVersion, record, expiry, Date.now()))) ?? "stale";
  }

  async touch(key: SessionKey, expiresAt: number): Promise<void> {
    await this.#attempt((table) => table.touch(key, Math.floor(expiresAt), Date.now()));
  }

  async remove(key: SessionKey): Promise<void> {
    await this.#attempt((table) => table.remove(key));
  }

  async sweep(most: number): Promise<void> {
    await this.#attempt((table) => table.sweep(most, Date.now()));
  }

  async close(): Promise<void> {
    this.#retryAt = Infinity;
    await this.#drop();
  }

  async #attempt<Result>(work: (table: SessionTable) => Promise<Result>): Promise<Result | Unavailable> {
    if (performance.now() < this.#retryAt) return "unavailable";
    // One call finds out whether the outage is over, while the others go on from memory.
    if (this.#isDown) this.#retryAt = performance.now() + ANSWER_TIME;
    this.#table ??= this.open();
    const table = this.#table;
    const { promise: overdue, reject } = Promise.withResolvers<never>();
    const timer = setTimeout(() => reject(new Error(`no answer in ${ANSWER_TIME} ms`)), ANSWER_TIME);
    try {
      const result = await Promise.race([table.then(work), overdue]);
      if (this.#isDown && table === this.#table) this.#recover();
      return result;
    } catch (error) {
      if (table === this.#table) this.#fail(error);
      return "unavailable";
    } finally {
      clearTimeout(timer);
    }
  }

  #recover(): void {
    this.log("INFO", `Sessions are being stored in ${this.place} again`);
    this.#isDown = false;
    this.#retryAt = 0;
  }

  #fail(error: unknown): void {
    if (!this.#isDown) {
      this.log("WARNING", `Sessions cannot be stored in ${this.place}, so they stay in memory: ${messageOf(error)}`);
    }
    this.#isDown = true;
    const isRefused = (error as { code?: string }).code === "ERR_POSTGRES_CONNECTION_REFUSED";
    this.#retryAt = performance.now() + (isRefused ? REFUSED_RETRY_DELAY : RETRY_DELAY);
    void this.#drop();
  }

  async #drop(): Promise<void> {
    const table = this.#table;
    this.#table = undefined;
    await table?.then((opened) => opened.close()).catch(() => {});
  }
}
