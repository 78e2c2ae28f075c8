import { type ReservedSQL, SQL } from "bun";
import type { DatabaseLimits, SqlResult, SqlValue } from "../database.ts";
import type { ServerAddress } from "../database-url.ts";
import type { Statement } from "../statement.ts";
import { boundedRows, type Connection } from "./connection.ts";
import { fromServer, kindOnServer } from "./server-values.ts";

const LONGEST_CONNECT = 3000;
/** The server's own time limit is for when we are gone; ours comes first. */
const SERVER_LIMIT_MARGIN = 1000;
const WRITING_COMMANDS = /^(INSERT|UPDATE|DELETE|MERGE)/;

/** One connection to PostgreSQL, MySQL or MariaDB. */
export class ServerConnection implements Connection {
  isOpen = true;
  readonly #client: SQL;
  /** Reserved, so that a lost connection is an error and not a new one outside the transaction. */
  #session!: ReservedSQL;
  #idOnServer = 0;

  private constructor(
    readonly address: ServerAddress,
    readonly limits: DatabaseLimits,
  ) {
    this.#client = clientFor(address, limits, () => {
      this.isOpen = false;
    });
  }

  static async open(address: ServerAddress, limits: DatabaseLimits): Promise<ServerConnection> {
    const connection = new ServerConnection(address, limits);
    try {
      await connection.#start();
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  async run({ sql, verb, parameters }: Statement): Promise<SqlResult> {
    const { dialect } = this.address;
    const result = await this.#session.unsafe<unknown[][]>(sql, [...parameters]).values();
    if (verb === "commit" && result.command === "ROLLBACK") {
      throw new Error("the transaction was rolled back, because a statement in it had failed");
    }
    const columns = result.columns ?? [];
    const convert = (row: unknown[]): SqlValue[] => row.map((cell, at) => fromServer(cell, columns[at]?.type, dialect));
    const rows = boundedRows(result.values().map(convert), this.limits);
    const isWrite = WRITING_COMMANDS.test(dialect === "mysql" ? verb.toUpperCase() : (result.command ?? ""));
    const changes = dialect === "mysql" && columns.length === 0 ? result.affectedRows : isWrite ? result.count : 0;
    const kinds = columns.map((column) => kindOnServer(column, dialect));
    return { columns: columns.map((column) => column.name), kinds, rows, changes };
  }

  async abort(): Promise<void> {
    const other = clientFor(this.address, this.limits);
    const id = this.#idOnServer;
    const kill = this.address.dialect === "mysql" ? `KILL ${id}` : `SELECT pg_terminate_backend(${id})`;
    // If the server cannot be reached, its own time limit ends the statement.
    await other.unsafe(kill).catch(() => {});
    await Promise.all([other.close({ timeout: 0 }), this.close()]);
  }

  async close(): Promise<void> {
    this.isOpen = false;
    await this.#client.close({ timeout: 0 });
  }

  async #start(): Promise<void> {
    const session = await this.#client.reserve();
    const time = this.limits.queryTime + SERVER_LIMIT_MARGIN;
    let identity: { id: unknown; version?: string }[];
    if (this.address.dialect === "postgresql") {
      identity = await session`SELECT pg_backend_pid() AS id, set_config('statement_timeout', ${`${time}`}, false)`;
      if (this.address.schema) await session`SELECT set_config('search_path', ${this.address.schema}, false)`;
    } else {
      identity = await session`SELECT CONNECTION_ID() AS id, VERSION() AS version`;
      const isMaria = /mariadb/i.test(identity[0]?.version ?? "");
      await session.unsafe(isMaria ? `SET max_statement_time = ${time / 1000}` : `SET max_execution_time = ${time}`);
    }
    this.#idOnServer = Number(identity[0]?.id);
    this.#session = session;
    this.isOpen = true;
  }
}

function clientFor(address: ServerAddress, limits: DatabaseLimits, onclose?: () => void): SQL {
  const { dialect, hostname, port, database, username, password, tls } = address;
  return new SQL({
    ...{ hostname, port, database, username, password, tls, onclose },
    adapter: dialect === "mysql" ? "mysql" : "postgres",
    max: 1,
    // With named statements the client would quote a string bound to a JSON column, and PgBouncer may refuse them.
    prepare: dialect === "mysql",
    bigint: true,
    // An UPDATE counts the rows that it matched, as on the other databases.
    foundRows: true,
    connectionTimeout: Math.min(LONGEST_CONNECT, limits.queryTime) / 1000,
  });
}
