import { accessSync, constants as fileConstants, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { constants, DatabaseSync, type SQLInputValue } from "node:sqlite";
import { limitName } from "../../limits.ts";
import { messageOf } from "../../problem.ts";
import { type ColumnKind, type DatabaseLimits, NO_RESULT, type SqlResult, type SqlValue } from "../database.ts";
import { type Statement, severalStatements } from "../statement.ts";
import { boundedRows, narrowed } from "./connection.ts";

/** Pragmas that describe or tend this one file, and change nothing about the connection's guards. */
const PRAGMAS = new Set(
  `table_info table_xinfo table_list index_list index_info index_xinfo foreign_key_list foreign_key_check foreign_keys
  defer_foreign_keys integrity_check quick_check user_version application_id data_version optimize`.split(/\s+/),
);
const READ_ONLY_PRAGMAS = new Set(["page_count", "page_size", "freelist_count", "journal_mode", "encoding"]);
const REFUSED_FUNCTIONS = new Set(["load_extension", "fts3_tokenizer"]);
const WRITING_VERBS = new Set(["insert", "update", "delete", "replace", "with"]);

/** A SQLite file for a tenant's SQL. SQLite itself asks about each act, so no spelling gets around the guard. */
export class SqliteFile {
  readonly #database: DatabaseSync;
  #isVacuuming = false;
  #refusal = "";

  constructor(
    path: string,
    readonly limits: DatabaseLimits,
  ) {
    // Waiting for a lock ends before the time limit does, so that the error names the lock.
    this.#database = openFile(path, Math.floor(limits.queryTime / 2));
    const pageSize = Number(this.#database.prepare("PRAGMA page_size").get()?.page_size);
    this.#database.exec(`
      PRAGMA journal_mode = WAL;
      PRAGMA journal_size_limit = 16777216;
      PRAGMA trusted_schema = OFF;
      PRAGMA max_page_count = ${Math.ceil(limits.databaseSize / pageSize)};
      PRAGMA temp.max_page_count = ${Math.ceil(limits.databaseSize / pageSize)};`);
    this.#database.enableDefensive(true);
    this.#database.setAuthorizer((action, first, second) => {
      const refusal = this.#refusalOf(action, first, second);
      this.#refusal ||= refusal;
      return refusal ? constants.SQLITE_DENY : constants.SQLITE_OK;
    });
  }

  run(statement: Statement): SqlResult {
    this.#refusal = "";
    this.#isVacuuming = statement.verb === "vacuum";
    try {
      return this.#run(statement);
    } catch (error) {
      throw new Error(this.#refusal || this.#explained(messageOf(error)));
    }
  }

  close(): void {
    this.#database.close();
  }

  #run({ sql, verb, parameters }: Statement): SqlResult {
    const prepared = this.#database.prepare(sql);
    // SQLite would silently drop whatever follows a trigger's body.
    if (prepared.sourceSQL.trim().length < sql.trim().length) throw severalStatements();
    const values = parameters.map(toSqlite);
    const columns = prepared.columns();
    if (columns.length === 0) {
      const { changes } = prepared.run(...values);
      return { ...NO_RESULT, changes: WRITING_VERBS.has(verb) ? Number(changes) : 0 };
    }
    prepared.setReturnArrays(true);
    prepared.setReadBigInts(true);
    const found = prepared.iterate(...values) as unknown as IteratorObject<SqlValue[]>;
    const rows = boundedRows(
      found.map((row) => row.map((cell) => (typeof cell === "bigint" ? narrowed(cell) : cell))),
      this.limits,
    );
    const changes = WRITING_VERBS.has(verb) && verb !== "with" ? rows.length : 0;
    return { columns: columns.map(({ name }) => name), kinds: columns.map(({ type }) => kindOf(type)), rows, changes };
  }

  #refusalOf(action: number, first: string | null, second: string | null): string {
    // A plain VACUUM attaches a nameless temporary file.
    if (action === constants.SQLITE_ATTACH && !(this.#isVacuuming && first === "")) {
      return "it may not attach or write another file";
    }
    if (action === constants.SQLITE_FUNCTION && REFUSED_FUNCTIONS.has(second?.toLowerCase() ?? "")) {
      return `the function ${second} is not allowed`;
    }
    if (action !== constants.SQLITE_PRAGMA) return "";
    const name = first?.toLowerCase() ?? "";
    return PRAGMAS.has(name) || (READ_ONLY_PRAGMAS.has(name) && second === null) ? "" : `PRAGMA ${name} is not allowed`;
  }

  #explained(message: string): string {
    if (!/is full/.test(message)) return message;
    return `${message} (the ${limitName("databaseSize")} limit is ${this.limits.databaseSize} bytes)`;
  }
}

function openFile(path: string, timeout: number): DatabaseSync {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    // Even to read, SQLite writes its log's index beside the file.
    accessSync(dirname(path), fileConstants.W_OK);
    return new DatabaseSync(path, { timeout });
  } catch (error) {
    const advice = "Its folder must be writable. The embedded database is in the state directory, which --state names";
    throw new Error(`${path} cannot be opened (${messageOf(error)}). ${advice}`);
  }
}

/** A JavaScript number would be bound as REAL, and read "5.0" in a text column. */
function toSqlite(value: SqlValue): SQLInputValue {
  return typeof value === "boolean" || Number.isSafeInteger(value) ? BigInt(value as number | boolean) : value;
}

function kindOf(declaredType: string | null): ColumnKind {
  if (!declaredType || /char|clob|text/i.test(declaredType)) return "text";
  return /^bool/i.test(declaredType) ? "boolean" : "other";
}
