import type { DatabaseGrant } from "../config/types.ts";
import type { Budget } from "../languages/model/budget.ts";
import type { Limits } from "../limits.ts";
import { CopalError } from "../problem.ts";

/** A parameter or a column's value. Dates and exact decimals travel as strings; `bigint` only beyond 2^53. */
export type SqlValue = null | boolean | number | bigint | string | Uint8Array;

/** What a form needs to know of a column: whether "" is a value of it, and whether a checkbox can show it. */
export type ColumnKind = "text" | "boolean" | "other";

export interface SqlResult {
  readonly columns: readonly string[];
  readonly kinds: readonly ColumnKind[];
  readonly rows: readonly (readonly SqlValue[])[];
  /** How many rows the statement inserted, updated or deleted. */
  readonly changes: number;
}

export const NO_RESULT: SqlResult = { columns: [], kinds: [], rows: [], changes: 0 };

export type Dialect = "sqlite" | "postgresql" | "mysql";

/** A statement failed, ran out of time, or its database is down. The message holds no password. */
export class DatabaseError extends CopalError {}

/** The database itself refused a statement, as for a broken constraint. Trying again will not help. */
export class StatementError extends DatabaseError {}

/** One request's use of a database. Calls block, with the script's clock stopped, and throw `DatabaseError`. */
export interface Database {
  readonly name: string;
  readonly dialect: Dialect;
  readonly isInTransaction: boolean;
  /** Runs one statement, with a parameter for each `?`. */
  execute(sql: string, parameters?: readonly SqlValue[]): SqlResult;
  begin(): void;
  commit(): void;
  rollback(): void;
}

/** The databases of one request. It connects to nothing until a statement runs, so it is cheap to make. */
export interface Databases {
  /** By `jndi-name`, with or without `jdbc/`. Without a name, the account's embedded SQLite database. */
  get(name?: string): Database;
  /** Call when the request ends: rolls back what a script left open, and gives the connections back. */
  end(): void;
}

/** What a request may reach besides the embedded database. */
export interface DatabaseScope {
  readonly budget: Pick<Budget, "whilePaused">;
  /** Grants of this request's application or web-app alone. They come before the account's. */
  readonly grants?: readonly DatabaseGrant[];
}

/** An account's connections, kept for the life of its engine. `openDatabases` in `open-databases.ts` makes one. */
export interface DatabasePool {
  forRequest(scope: DatabaseScope): Databases;
  close(): void;
}

export type DatabaseLimits = Pick<Limits, "queryTime" | "scriptMemory" | "databaseSize">;

export interface DatabasePoolOptions {
  readonly account: string;
  /** Without one there is no embedded database. */
  readonly stateDirectory: string | undefined;
  /** Those that name neither this account nor `*` are ignored. */
  readonly grants: readonly DatabaseGrant[];
  readonly limits: DatabaseLimits;
}
