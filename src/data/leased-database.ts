import type { ConnectionPool } from "./connection-pool.ts";
import {
  type Database,
  DatabaseError,
  type DatabaseScope,
  type Dialect,
  type SqlResult,
  type SqlValue,
} from "./database.ts";
import { readStatement, type Statement } from "./statement.ts";

/** Any other statement (SET, LOCK, a hand-written BEGIN) may leave state that the next request must not inherit. */
const STATELESS_VERBS = new Set(
  `select with values table insert update delete replace merge truncate create alter drop
  explain show describe analyze vacuum reindex comment`.split(/\s+/),
);
const STATEFUL = /^\s*(create\s+(\w+\s+)?temp(orary)?\s|pragma\s+\w*foreign_keys\b)/i;

/** One request's use of one database. It holds a connection only while it has a transaction or other state there. */
export class LeasedDatabase implements Database {
  #held: number | undefined;
  #isInTransaction = false;
  #hasState = false;
  #isEnded = false;

  constructor(
    readonly name: string,
    readonly pool: ConnectionPool,
    readonly budget: DatabaseScope["budget"],
  ) {}

  get dialect(): Dialect {
    return this.pool.address.dialect;
  }

  get isInTransaction(): boolean {
    return this.#isInTransaction;
  }

  execute(sql: string, parameters: readonly SqlValue[] = []): SqlResult {
    const statement = readStatement(sql, parameters, this.dialect);
    const isStateless = STATELESS_VERBS.has(statement.verb) || statement.verb === "pragma";
    return this.#run(statement, !isStateless || STATEFUL.test(sql));
  }

  begin(): void {
    if (this.#isInTransaction) throw new DatabaseError(`Database "${this.name}" is in a transaction already`);
    this.#isInTransaction = true;
    try {
      // A deferred SQLite transaction would fail, not wait, if another wrote first.
      this.#command(this.dialect === "sqlite" ? "BEGIN IMMEDIATE" : "BEGIN");
    } catch (error) {
      this.#isInTransaction = false;
      this.#release();
      throw error;
    }
  }

  commit(): void {
    if (!this.#isInTransaction) throw new DatabaseError(`Database "${this.name}" has no transaction to commit`);
    try {
      this.#command("COMMIT");
    } catch (error) {
      this.rollback();
      throw error;
    }
    this.#isInTransaction = false;
    this.#release();
  }

  /** Never fails, so that it is safe in a `catch`: closing the connection rolls back as well. */
  rollback(): void {
    if (!this.#isInTransaction) return;
    try {
      this.#command("ROLLBACK");
    } catch {
      this.#reset();
    }
    this.#isInTransaction = false;
    this.#release();
  }

  end(): void {
    this.rollback();
    this.#reset();
    this.#release();
    this.#isEnded = true;
  }

  #command(sql: string): void {
    this.#run(readStatement(sql, [], this.dialect), false);
  }

  #run(statement: Statement, leavesState: boolean): SqlResult {
    if (this.#isEnded) throw new DatabaseError(`The request that opened database "${this.name}" has ended`);
    const mayConnect = this.#held === undefined;
    const connection = this.#held ?? this.pool.take(this.name);
    this.#held = connection;
    this.#hasState ||= leavesState;
    const isKept = this.#hasState || (this.#isInTransaction && !/^(COMMIT|ROLLBACK)$/.test(statement.sql));
    try {
      return this.budget.whilePaused(() => this.pool.run(this.name, { connection, mayConnect, isKept }, statement));
    } finally {
      this.#release();
    }
  }

  #reset(): void {
    const held = this.#held;
    if (held !== undefined) this.budget.whilePaused(() => this.pool.reset(held));
    this.#hasState = false;
  }

  #release(): void {
    if (this.#held === undefined || this.#isInTransaction || this.#hasState) return;
    this.pool.giveBack(this.#held);
    this.#held = undefined;
  }
}
