import { bytesOf, isBinary } from "../../guest/encoding.ts";
import { ask, give, take } from "../../guest/host.ts";

/** Bytes come beside the message. */
export type Cell = null | boolean | number | string | readonly ["bigint", digits: string] | readonly ["bytes"];

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  readonly changes: number;
}

function checked(value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) throw new TypeError(`${value} cannot be a parameter`);
  if (value instanceof Date) return value.toJSON();
  if (value === null || isBinary(value) || !["object", "function", "symbol"].includes(typeof value)) return value;
  throw new TypeError("A parameter must be text, a number, a boolean, a Date, bytes or null");
}

function toCell(value: unknown): Cell {
  if (typeof value === "bigint") return ["bigint", String(value)];
  if (!isBinary(value)) return (value ?? null) as Cell;
  give(bytesOf(value));
  return ["bytes"];
}

function fromCell(cell: Cell): unknown {
  if (typeof cell !== "object" || cell === null) return cell;
  return cell[0] === "bytes" ? take() : BigInt(cell[1]);
}

/** One request's use of a database. Its calls give their results at once, and may be awaited all the same. */
export class Database {
  readonly dialect: string;
  readonly #address: readonly [request: number, name: string];

  constructor(request: number, name: string) {
    this.#address = [request, name];
    this.dialect = ask("dialect", request, name);
  }

  query(sql: string, ...parameters: unknown[]): Record<string, unknown>[] {
    const { columns, rows } = this.#run(sql, parameters);
    return rows.map((row) => Object.fromEntries(row.map((cell, index) => [columns[index], fromCell(cell)])));
  }

  queryRow(sql: string, ...parameters: unknown[]): Record<string, unknown> | null {
    return this.query(sql, ...parameters)[0] ?? null;
  }

  queryValue(sql: string, ...parameters: unknown[]): unknown {
    return this.#run(sql, parameters).rows.map((row) => row.map(fromCell))[0]?.[0] ?? null;
  }

  execute(sql: string, ...parameters: unknown[]): number {
    return this.#run(sql, parameters, "changes").changes;
  }

  transaction(work: (database: Database) => unknown): unknown {
    const commit = (result: unknown): unknown => {
      ask("transaction", ...this.#address, "commit");
      return result;
    };
    const rollBack = (error: unknown): never => {
      ask("transaction", ...this.#address, "rollback");
      throw error;
    };
    ask("transaction", ...this.#address, "begin");
    try {
      const result = work(this);
      return result instanceof Promise ? result.then(commit, rollBack) : commit(result);
    } catch (error) {
      return rollBack(error);
    }
  }

  #run(sql: string, parameters: unknown[], wanted: "rows" | "changes" = "rows"): Table {
    const list: unknown[] = parameters.length === 1 && Array.isArray(parameters[0]) ? parameters[0] : parameters;
    return ask("sql", ...this.#address, String(sql), list.map(checked).map(toCell), wanted);
  }
}
