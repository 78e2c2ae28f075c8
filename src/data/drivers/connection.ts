import { type Limits, limitName } from "../../limits.ts";
import type { SqlResult, SqlValue } from "../database.ts";
import type { Statement } from "../statement.ts";

/** One open connection. It runs one statement at a time. */
export interface Connection {
  readonly isOpen: boolean;
  run(statement: Statement): Promise<SqlResult>;
  /** Stops the running statement in the database itself, and closes. */
  abort(): Promise<void>;
  /** The database rolls back an open transaction. */
  close(): Promise<void>;
}

export function narrowed(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

const CELL_BYTES = 16;

/** Collects the rows of a result, and refuses more than a script could hold. */
export function boundedRows(rows: Iterable<SqlValue[]>, limits: Pick<Limits, "scriptMemory">): SqlValue[][] {
  const kept: SqlValue[][] = [];
  let bytes = 0;
  for (const row of rows) {
    for (const cell of row)
      bytes += CELL_BYTES + (typeof cell === "string" || cell instanceof Uint8Array ? cell.length : 0);
    // The rows are copied on their way to the script, so they may take only a part of its memory.
    bytes += CELL_BYTES;
    if (bytes > limits.scriptMemory / 4) {
      const limit = `${limitName("scriptMemory")} limit of ${limits.scriptMemory} bytes`;
      throw new Error(`the result is larger than a quarter of the ${limit}; select fewer rows`);
    }
    kept.push(row);
  }
  return kept;
}
