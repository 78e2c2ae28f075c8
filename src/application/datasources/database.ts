import { type Database, DatabaseError, type SqlResult, type SqlValue } from "../../data/database.ts";
import { iterate, toText } from "../../languages/model/convert.ts";
import { ScriptError } from "../../languages/model/errors.ts";
import type { Text } from "../../languages/model/markup.ts";
import { defineClass, type MethodDescription, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { method } from "../api/describe.ts";
import type { Session } from "../model/session.ts";
import { bindText } from "./bind-text.ts";
import { tableOfResult } from "./table.ts";
import { scriptValueOf, toSqlValue } from "./values.ts";

/** A database by name. Scripts may keep it between requests: each use goes through the request being served. */
export class ScriptDatabase implements ScriptObject {
  constructor(
    readonly session: Session,
    readonly name: string,
  ) {}

  get scriptClass(): ScriptClass {
    return DATABASE_CLASS;
  }

  /** Throws what scripts catch as `SQLException`. Its cause is the `DatabaseError`. */
  use<Result>(work: (database: Database) => Result): Result {
    try {
      return work(this.session.visit.databases.get(this.name));
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      throw new ScriptError(error.message, { javaClass: "java.sql.SQLException", at: error.at, cause: error });
    }
  }

  run(sql: Text, parameters: readonly SqlValue[] = []): SqlResult {
    return this.use((database) => {
      const bound = bindText(sql, parameters, database.dialect);
      return database.execute(bound.sql, bound.parameters);
    });
  }
}

function statement(result: string, doc: string, read: (result: SqlResult) => Value): MethodDescription<ScriptDatabase> {
  return method(`(sql: string, ...parameters: unknown[]): ${result}`, doc, (self, sql, ...parameters) => {
    const [first] = parameters;
    const list = parameters.length === 1 && !(first instanceof Uint8Array) ? iterate(first) : undefined;
    return read(self.run(toText(sql), Array.from(list ?? parameters, toSqlValue)));
  });
}

function rowsOf({ columns, rows }: SqlResult): Value[] {
  return rows.map((row) => new Map<Value, Value>(columns.map((column, index) => [column, scriptValueOf(row[index])])));
}

const execute = statement("number", "Runs a statement, and gives how many rows it changed.", ({ changes }) => changes);

export const DATABASE_CLASS: ScriptClass = defineClass<ScriptDatabase>({
  name: "com.dynamide.db.RDBDatabase",
  doc: "A database. Each `?` in a statement takes one parameter, given one by one or as a list.",
  fields: {
    dialect: {
      type: "string",
      doc: "`sqlite`, `postgresql` or `mysql`.",
      get: (self) => self.use(({ dialect }) => dialect),
    },
  },
  methods: {
    query: statement("Record<string, any>[]", "The rows, each by column name.", rowsOf),
    queryRow: statement("Record<string, any> | null", "The first row, or null.", (result) => rowsOf(result)[0] ?? null),
    queryValue: statement("any", "The first value of the first row, or null.", ({ rows }) =>
      scriptValueOf(rows[0]?.[0]),
    ),
    execute,
    executeUpdate: execute,
    begin: method("(): void", "Starts a transaction. If the request ends first, it is rolled back.", (self) =>
      self.use((database) => database.begin()),
    ),
    commit: method("(): void", "Keeps the transaction's changes.", (self) => self.use((database) => database.commit())),
    rollback: method("(): void", "Undoes them. With no transaction it does nothing.", (self) =>
      self.use((database) => database.rollback()),
    ),
    readTable: method("(sql: string, label?: string): RDBTable", "The rows as a table, for a grid.", (self, sql) =>
      tableOfResult(self.run(toText(sql))),
    ),
    getContextName: method("(): string", "The name that it was asked for by.", (self) => self.name),
    setPropertyProvider: method("(widget: Widget): void", "Does nothing. Older widgets call it.", () => {}),
    close: method("(): void", "Does nothing: connections are given back after each request.", () => {}),
  },
  toText: (self) => `RDBDatabase[${self.name}]`,
});
