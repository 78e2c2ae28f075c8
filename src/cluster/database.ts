import { SQL } from "bun";
import { AdminRefusal } from "../admin/refusal.ts";
import { migrate } from "../data/postgres-schema.ts";
import { SESSIONS_SCHEMA } from "../data/sessions/postgres-table.ts";
import { CopalError, messageOf } from "../problem.ts";
import { SCHEMA } from "./schema.ts";
import type { ClusterUrl } from "./url.ts";

const CONNECT_TIME = 3000;
/** How long the database may be silent while a statement waits. */
const ANSWER_TIMES = { query: 3000, read: 15_000, write: 60_000 };
/** The server ends a transaction whose owner has been silent this long, so a machine that vanishes frees its lock. */
const SILENCE_LIMIT = 60_000;

/** Waiting does not mend a refused password, a missing database or schema, missing rights, or an unknown setting. */
const REFUSAL_CODE = /^(28...|3D000|3F000|42501|42704|ERR_INVALID_ARG_\w+)$/;
const NO_RIGHTS = "42501";

/** One statement. Values are always parameters. */
export type Query = <Row = never>(text: TemplateStringsArray, ...values: unknown[]) => Promise<Row[]>;

/** It has a connection of its own. Disposing closes that, which undoes what was not committed. */
export interface Transaction extends AsyncDisposable {
  readonly query: Query;
  commit(): Promise<void>;
}

/** The database is out of reach, or has failed a statement. */
export class DatabaseFailure extends AdminRefusal {
  constructor(
    message: string,
    /** Whether it answers, and will not have us until someone mends something. */
    readonly isLasting = false,
  ) {
    super(503, message);
  }
}

/** The cluster's PostgreSQL database. No call waits for ever, and no error holds the password. */
export class ClusterDatabase implements AsyncDisposable {
  #shared: Promise<Connection> | undefined;
  readonly #connections = new Set<Connection>();
  #isClosed = false;

  constructor(readonly url: ClusterUrl) {}

  /** For short statements, which share one lasting connection. */
  readonly query: Query = async <Row>(text: TemplateStringsArray, ...values: unknown[]): Promise<Row[]> => {
    this.#shared ??= this.#connect(ANSWER_TIMES.query);
    const shared = this.#shared;
    try {
      return await (await shared).query<Row>(text, ...values);
    } catch (error) {
      if (shared === this.#shared) this.#shared = undefined;
      void shared.then((connection) => this.#drop(connection)).catch(() => {});
      throw error;
    }
  };

  /** A reader sees the database as it was at one moment, whatever is committed meanwhile. */
  async begin(purpose: "read" | "write"): Promise<Transaction> {
    const connection = await this.#connect(ANSWER_TIMES[purpose]);
    const { query } = connection;
    const signOfLife = setInterval(() => query`SELECT 1`.catch(() => {}), SILENCE_LIMIT / 6);
    const end = (): Promise<void> => {
      clearInterval(signOfLife);
      return this.#drop(connection);
    };
    try {
      if (purpose === "read") await query`BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY`;
      else await query`BEGIN ISOLATION LEVEL READ COMMITTED`;
      await query`SELECT set_config('idle_in_transaction_session_timeout', ${String(SILENCE_LIMIT)}, true)`;
    } catch (error) {
      await end();
      throw error;
    }
    const commit = async (): Promise<void> => {
      await query`COMMIT`.catch((error) => {
        throw new DatabaseFailure(`${messageOf(error)}. That was during the commit, so the change may have been made`);
      });
    };
    return { query, commit, [Symbol.asyncDispose]: end };
  }

  /** Whatever is in progress fails. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#connections].map((connection) => this.#drop(connection)));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #connect(answerTime: number): Promise<Connection> {
    if (this.#isClosed) throw new DatabaseFailure("The connection to the cluster's database has been closed");
    const connection = new Connection(this.url, answerTime);
    this.#connections.add(connection);
    try {
      await connection.open();
      return connection;
    } catch (error) {
      await this.#drop(connection);
      throw error;
    }
  }

  async #drop(connection: Connection): Promise<void> {
    if (this.#connections.delete(connection)) await connection.close();
  }
}

class Connection {
  #pool: SQL | undefined;
  /** Reserved, so that a lost connection is an error and not a new one outside the transaction. */
  #session!: SQL;
  /** Of the statements that wait. They are answered in turn, so each answer gives the others their time again. */
  readonly #timers = new Set<Timer>();

  constructor(
    private readonly url: ClusterUrl,
    private readonly answerTime: number,
  ) {}

  readonly query: Query = <Row>(text: TemplateStringsArray, ...values: unknown[]): Promise<Row[]> =>
    this.#guarded(this.answerTime, () => this.#session<Row[]>(text, ...values));

  async open(): Promise<void> {
    const pool = await this.#guarded(CONNECT_TIME, () => {
      this.#pool = new SQL(this.url.href, { max: 1, connectionTimeout: CONNECT_TIME / 1000 });
      return this.#pool.connect();
    });
    await this.#guarded(this.answerTime, async () => {
      for (const schema of [SCHEMA, SESSIONS_SCHEMA]) await migrate(pool, schema);
    });
    this.#session = await this.#guarded(CONNECT_TIME, () => pool.reserve());
  }

  async close(): Promise<void> {
    await this.#pool?.close({ timeout: 0 });
  }

  async #guarded<Result>(time: number, ask: () => PromiseLike<Result>): Promise<Result> {
    const { promise: overdue, reject } = Promise.withResolvers<never>();
    const timer = setTimeout(() => reject(new Error(`no answer in ${time / 1000} s`)), time);
    this.#timers.add(timer);
    try {
      const result = await Promise.race([ask(), overdue]);
      for (const each of this.#timers) each.refresh();
      return result;
    } catch (error) {
      const { errno, code } = error as SQL.PostgresError;
      const isRefusal = error instanceof CopalError || REFUSAL_CODE.test(errno ?? code);
      const advice = errno === NO_RIGHTS ? ". Make the user the owner of the database" : "";
      const message = `Cannot use the cluster's database at ${this.url.place}: ${messageOf(error)}${advice}`;
      throw new DatabaseFailure(message, isRefusal);
    } finally {
      clearTimeout(timer);
      this.#timers.delete(timer);
    }
  }
}
