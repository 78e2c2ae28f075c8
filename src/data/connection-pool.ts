import { limitName } from "../limits.ts";
import type { Bridge, Failure } from "./bridge.ts";
import { DatabaseError, type SqlResult, StatementError } from "./database.ts";
import type { DatabaseAddress } from "./database-url.ts";
import type { Statement } from "./statement.ts";

const MOST_CONNECTIONS = 8;
/** For this long a database that could not be reached is not tried, so that requests do not queue behind it. */
const RETRY_DELAY = 1000;

let lastConnection = 0;

/** The connections to one database. Each is a number here; the worker opens it when a statement needs it. */
export class ConnectionPool {
  /** The last one given back is the next one taken, so statements that follow each other share a connection. */
  readonly #free: number[] = [];
  #count = 0;
  #outage: { readonly failure: Failure; readonly until: number } | undefined;

  constructor(
    readonly address: DatabaseAddress,
    readonly bridge: Bridge,
  ) {}

  take(name: string): number {
    const free = this.#free.pop();
    if (free !== undefined) return free;
    if (this.#count === MOST_CONNECTIONS) {
      const cause = `all ${MOST_CONNECTIONS} connections are in open transactions; commit before waiting for anything else`;
      throw new DatabaseError(`Database "${name}" is busy: ${cause}`);
    }
    this.#count++;
    return ++lastConnection;
  }

  giveBack(connection: number): void {
    this.#free.push(connection);
  }

  /** Ends whatever a request left on the connection. It opens anew when it is next used. */
  reset(connection: number): void {
    this.bridge.ask({ kind: "close", connection });
  }

  run(
    name: string,
    use: { connection: number; mayConnect: boolean; isKept: boolean },
    statement: Statement,
  ): SqlResult {
    if (use.mayConnect && this.#outage && performance.now() < this.#outage.until) {
      throw this.#errorOf(name, this.#outage.failure);
    }
    const answer = this.bridge.ask({ kind: "run", address: this.address, statement, ...use });
    if (!("failure" in answer)) return answer;
    if (answer.failure === "unreachable") this.#outage = { failure: answer, until: performance.now() + RETRY_DELAY };
    throw this.#errorOf(name, answer);
  }

  close(): void {
    for (const connection of this.#free) this.reset(connection);
  }

  #errorOf(name: string, { failure, detail }: Failure): DatabaseError {
    const limit = `${limitName("queryTime")} limit of ${this.bridge.limits.queryTime} ms`;
    const messages = {
      unreachable: `Database "${name}" cannot be reached, and will be tried again: ${detail}`,
      lost: `The connection to database "${name}" was lost: ${detail}`,
      time: `A statement on database "${name}" ran past the ${limit}, and was stopped`,
      statement: `A statement on database "${name}" failed: ${detail}`,
    };
    return new (failure === "statement" ? StatementError : DatabaseError)(messages[failure]);
  }
}
