import * as v from "valibot";
import type { DatabaseGrant } from "../../config/types.ts";
import { type Database, DatabaseError, type DatabasePool, type Databases, type SqlValue } from "../../data/database.ts";
import { type Operation, operation, takeBytes } from "../../languages/javascript/basics.ts";
import type { Cell, Table } from "../../languages/javascript/servlets/guest/database.ts";
import type { Turn } from "../../languages/javascript/servlets/runner.ts";

const ADDRESS = [v.number(), v.string()] as const;
const CELL = v.union([
  v.string(),
  v.number(),
  v.boolean(),
  v.null(),
  v.tuple([v.literal("bigint"), v.pipe(v.string(), v.regex(/^-?\d{1,100}$/))]),
  v.tuple([v.literal("bytes")]),
]);

/** The databases of a servlet's requests. Each request has its own transactions, which end with it. */
export class ServletDatabases {
  readonly #ofRequest = new Map<number, Databases | undefined>();
  #turn: Turn | undefined;

  readonly operations: Readonly<Record<string, Operation<Turn>>> = {
    dialect: operation(ADDRESS, (turn, id, name) => this.#use(turn, id, name, (database) => database.dialect)),
    transaction: operation([...ADDRESS, v.picklist(["begin", "commit", "rollback"])], (turn, id, name, step) =>
      this.#use(turn, id, name, (database) => database[step]()),
    ),
    sql: operation(
      [...ADDRESS, v.string(), v.array(CELL), v.picklist(["rows", "changes"])],
      (turn, id, name, sql, cells, wanted): Table => {
        const parameters = cells.map((cell) => fromCell(cell, turn));
        const { columns, rows, changes } = this.#use(turn, id, name, (database) => database.execute(sql, parameters));
        const shown = wanted === "rows" ? rows.map((row) => row.map((value) => toCell(value, turn))) : [];
        return { columns, rows: shown, changes };
      },
    ),
  };

  constructor(
    private readonly pool: DatabasePool,
    private readonly grants: readonly DatabaseGrant[],
  ) {}

  begin(request: number): void {
    this.#ofRequest.set(request, undefined);
  }

  end(request: number): void {
    this.#ofRequest.get(request)?.end();
    this.#ofRequest.delete(request);
  }

  #use<Result>(turn: Turn, request: number, name: string, work: (database: Database) => Result): Result {
    if (!this.#ofRequest.has(request)) {
      throw new DatabaseError(
        "This database belongs to a request that has ended: call env.getDatabase in each request",
      );
    }
    const budget = { whilePaused: this.#whilePaused };
    const databases = this.#ofRequest.get(request) ?? this.pool.forRequest({ budget, grants: this.grants });
    this.#ofRequest.set(request, databases);
    this.#turn = turn;
    try {
      return work(databases.get(name));
    } finally {
      this.#turn = undefined;
    }
  }

  readonly #whilePaused = <Result>(wait: () => Result): Result =>
    this.#turn ? this.#turn.invocation.whilePaused(wait) : wait();
}

function fromCell(cell: Cell, turn: Turn): SqlValue {
  if (typeof cell !== "object" || cell === null) return cell;
  return cell[0] === "bytes" ? takeBytes(turn) : BigInt(cell[1]);
}

function toCell(value: SqlValue, { sandbox }: Turn): Cell {
  if (typeof value === "bigint") return ["bigint", String(value)];
  if (!(value instanceof Uint8Array)) return value;
  sandbox.bytesToGuest.push(value);
  return ["bytes"];
}
