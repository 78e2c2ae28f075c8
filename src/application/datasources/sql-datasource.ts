import { type Database, type SqlResult, type SqlValue, StatementError } from "../../data/database.ts";
import { ScriptError } from "../../languages/model/errors.ts";
import { html, rawOf, type Text } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import type { ScriptEvent } from "../model/event.ts";
import type { Field } from "../model/field.ts";
import type { Session } from "../model/session.ts";
import { ScriptDatabase } from "./database.ts";
import { Row } from "./row.ts";
import { type Origin, statementFor } from "./row-writer.ts";
import { SimpleDatasource } from "./simple-datasource.ts";
import { SQL_DATASOURCE_CLASS } from "./sql-datasource-class.ts";
import { SqlSettings } from "./sql-settings.ts";
import { cellTextOf } from "./values.ts";

/** The rows of a query, read all at once. `post` writes their changes back, in one transaction. */
export class SqlDatasource extends SimpleDatasource {
  readonly settings: SqlSettings;
  /** Without one, the embedded database. */
  database: ScriptDatabase | undefined;
  #master: SimpleDatasource | undefined;
  #origin: Origin = { sql: "", columns: [], kinds: [] };
  /** What a script gave to `load`. It stands in for the property `sql`, until that is set again. */
  #given: { readonly sql: Text; readonly parameters: readonly SqlValue[]; readonly over: string } | undefined;

  constructor(readonly session: Session) {
    super();
    this.settings = new SqlSettings(session);
  }

  override get scriptClass(): ScriptClass {
    return SQL_DATASOURCE_CLASS;
  }

  override get rowMark(): string {
    const { current } = this;
    return current && !current.isNew && this.#keyOf(current)
      ? Bun.hash(this.#keyOf(current)).toString(36)
      : super.rowMark;
  }

  override field(column: string, row: number = this.index): Field | undefined {
    const field = super.field(column, row);
    const editable = this.settings.columns("editableColumns");
    const isKey = !this.rows[row]?.isNew && this.settings.columns("keyColumns").includes(column);
    if (field) field.isProtected = editable.length > 0 ? !editable.includes(column) : isKey;
    return field;
  }

  override get(name: string): Value {
    return name === "lastCount" ? String(this.rows.length) : super.get(name);
  }

  /** Throws if it fails, and leaves the rows as they were. */
  load(sql?: Text, parameters: readonly SqlValue[] = []): void {
    if (sql !== undefined) this.#given = { sql, parameters, over: this.settings.word("sql") };
    this.#read(() => 0);
  }

  override reload(): void {
    const key = this.current && this.#keyOf(this.current);
    this.#read((rows) => {
      const found = key ? rows.findIndex((row) => this.#keyOf(row) === key) : -1;
      return found < 0 ? this.index : found;
    });
  }

  override post(): boolean {
    if (!this.rows.some((row) => row.isPending)) return super.post();
    const refusal = rawOf(this.#fire("beforePost")?.errorMessage ?? "");
    this.lastError = refusal;
    if (refusal !== "" || !this.#attempt(() => this.#database.use((database) => this.#write(database)))) return false;
    super.post();
    // The changes are kept by now, whatever happens to this.
    if (this.settings.isOn("reloadAfterPost")) this.#attempt(() => this.reload());
    this.#fire("afterPost");
    return true;
  }

  wireToMaster(): void {
    this.#master?.followers.delete(this);
    const id = this.settings.word("masterDatasource");
    const page = this.settings.widget?.page;
    const master = this.session.fields.datasource(id) ?? page?.widgets.get(id)?.object;
    this.#master = master instanceof SimpleDatasource && master !== this ? master : undefined;
    if (id !== "" && !this.#master) throw new ScriptError(`Declare the master datasource "${id}" before "${this.id}"`);
    this.#master?.followers.add(this);
    if (this.#master?.current) this.follow();
  }

  follow(): void {
    if (this.#master?.current) this.#attempt(() => this.load());
    else this.replaceRows([]);
  }

  protected override rowChanged(): void {
    super.rowChanged();
    this.#fire("onRowChanged");
  }

  get #database(): ScriptDatabase {
    return this.database ?? new ScriptDatabase(this.session, "");
  }

  #keyOf(row: Row): string {
    const keys = this.settings.columns("keyColumns");
    return keys.length === 0 ? "" : JSON.stringify(keys.map((key) => row.savedValue(key)));
  }

  #query(): { sql: Text; parameters: readonly SqlValue[] } {
    const { settings } = this;
    if (this.#given?.over === settings.word("sql")) return this.#given;
    if (!this.#master || settings.word("sql") !== "") {
      return { sql: settings.sql("sql", { datasource: this, master: this.#master?.current ?? null }), parameters: [] };
    }
    const columns = settings.word("detailColumnClause") ? settings.text("detailColumnClause") : html`*`;
    const key = rawOf(this.#master.current?.text(settings.word("masterKey").toUpperCase()) ?? "");
    const sql = html`SELECT ${columns} FROM ${settings.text("detailTable")} WHERE ${settings.text("detailKey")} = ?`;
    return { sql, parameters: [key || null] };
  }

  #read(placeIn: (rows: readonly Row[]) => number): void {
    const { sql, parameters } = this.#query();
    let result: SqlResult;
    try {
      result = this.#database.run(sql, parameters);
    } catch (error) {
      this.#note(error);
      throw error;
    }
    const { columns, kinds } = result;
    const cellOf = (cell: SqlValue, at: number): string =>
      kinds[at] === "boolean" && typeof cell === "number" ? String(cell !== 0) : cellTextOf(cell);
    this.#origin = { sql, columns, kinds };
    this.columns = columns.map((column) => column.toUpperCase());
    const rows = result.rows.map((row) => new Row(this.columns, row.map(cellOf)));
    this.replaceRows(rows, placeIn(rows));
  }

  #write(database: Database): void {
    const isOwn = !database.isInTransaction;
    if (isOwn) database.begin();
    try {
      for (const row of this.rows.filter((each) => each.isPending)) this.#writeRow(row, database);
      if (isOwn) database.commit();
    } finally {
      if (isOwn) database.rollback();
    }
  }

  #writeRow(row: Row, { dialect }: Database): void {
    const own = this.settings.sql(row.isNew ? "insertSQL" : "updateSQL", { datasource: this, currentRow: row });
    if (rawOf(own).trim() !== "") return void this.#database.run(own);
    const { sql, parameters } = statementFor(row, this.#origin, this.settings, dialect);
    const { changes } = this.#database.run(sql, parameters);
    if (row.isNew || changes === 1) return;
    throw new StatementError(
      changes === 0
        ? "The row is no longer in the database"
        : `The key columns match ${changes} rows, and must match one`,
    );
  }

  #attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      this.#note(error);
      return false;
    }
  }

  /** Pages show `lastError`, so it says where a database is, and why it is down, only under --dev. */
  #note(error: unknown): void {
    if (!(error instanceof ScriptError) || error.javaClass !== "java.sql.SQLException") throw error;
    const { log, dev } = this.session.program.settings;
    log("WARNING", `Datasource "${this.id}": ${error.message}`);
    const isShown = dev || error.cause instanceof StatementError;
    this.lastError = isShown ? error.message : `Database "${this.#database.name || "embedded"}" could not be used`;
  }

  #fire(event: string): ScriptEvent | undefined {
    const { widget } = this.settings;
    const handler = widget?.handler(event);
    return handler && this.session.scripts.fire(handler, widget, { inputObject: this });
  }
}
