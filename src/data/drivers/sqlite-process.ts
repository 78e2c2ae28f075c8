import { messageOf } from "../../problem.ts";
import type { DatabaseLimits, SqlResult } from "../database.ts";
import type { Statement } from "../statement.ts";
import { SqliteFile } from "./sqlite-file.ts";

export interface SqliteOrder {
  readonly path: string;
  readonly limits: DatabaseLimits;
  readonly statement: Statement;
}

export type SqliteAnswer = SqlResult | { readonly error: string };

/** The body of a process that holds one SQLite connection for its parent. It ends when the parent lets go. */
export function serveSqlite(): Promise<void> {
  let file: SqliteFile | undefined;
  const answer = ({ path, limits, statement }: SqliteOrder): SqliteAnswer => {
    try {
      file ??= new SqliteFile(path, limits);
      return file.run(statement);
    } catch (error) {
      return { error: messageOf(error) };
    }
  };
  process.on("message", (order: SqliteOrder) => process.send?.(answer(order)));
  return new Promise((resolve) =>
    process.once("disconnect", () => {
      file?.close();
      resolve();
    }),
  );
}
