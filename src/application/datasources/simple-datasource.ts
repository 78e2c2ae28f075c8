import { allowItems } from "../../languages/java/running.ts";
import { toRaw } from "../../languages/model/convert.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { method } from "../api/describe.ts";
import type { Datasource } from "../model/datasource.ts";
import type { Field } from "../model/field.ts";
import { DATASOURCE_CLASS } from "./datasource-class.ts";
import { Row } from "./row.ts";

/** A table in memory, with a cursor. Changes to any of its rows are pending until `post` or `cancel`. */
export class SimpleDatasource implements Datasource {
  id = "";
  columns: string[] = [];
  rows: Row[] = [];
  index = 0;
  lastError = "";
  /** Those that show the details of its current row. */
  readonly followers = new Set<{ follow(): void }>();
  #isEditing = false;

  get scriptClass(): ScriptClass {
    return SIMPLE_DATASOURCE_CLASS;
  }

  get current(): Row | undefined {
    return this.rows[this.index];
  }

  get state(): "DISPLAY" | "UPDATE" | "INSERT" {
    if (this.rows.some((row) => row.isNew)) return "INSERT";
    return this.#isEditing || this.rows.some((row) => row.isPending) ? "UPDATE" : "DISPLAY";
  }

  /** Names the current row, so that a form which showed another one is not saved into it. */
  get rowMark(): string {
    return this.current?.isNew ? "new" : String(this.index);
  }

  field(column: string, row: number = this.index): Field | undefined {
    return this.rows[row]?.field(column);
  }

  addColumn(name: string): void {
    if (!this.columns.includes(name.toUpperCase())) this.columns.push(name.toUpperCase());
  }

  addRow(): Row {
    allowItems((this.rows.length + 1) * (this.columns.length + 1));
    const row = new Row(this.columns);
    this.seek(this.rows.push(row) - 1);
    return row;
  }

  /** Adds a row that `cancel` takes away again. */
  insert(): void {
    this.lastError = "";
    if (!this.seek(this.rows.findIndex((row) => row.isNew))) this.addRow().isNew = true;
  }

  edit(): void {
    this.lastError = "";
    this.#isEditing = this.current !== undefined;
  }

  post(): boolean {
    for (const row of this.rows) row.accept();
    this.#settle();
    return true;
  }

  cancel(): void {
    for (const row of this.rows) row.revert();
    this.replaceRows(this.rows.filter((row) => !row.isNew));
  }

  /** Drops what is pending. A datasource with somewhere to read from reads again. */
  reload(): void {
    this.cancel();
  }

  seek(index: number): boolean {
    if (!this.rows[index]) return false;
    const hasMoved = index !== this.index;
    this.index = index;
    if (hasMoved) this.rowChanged();
    return true;
  }

  replaceRows(rows: Row[], index: number = this.index): void {
    const before = this.current;
    this.rows = rows;
    this.index = Math.max(0, Math.min(index, rows.length - 1));
    this.#settle();
    if (this.current !== before) this.rowChanged();
  }

  /** What `$datasource.name` gives. The columns are upper-cased, so `state` and `STATE` can both be read. */
  get(name: string): Value {
    if (name === "state" || name === "lastError") return this[name];
    return this.current?.text(name.toUpperCase()) ?? "";
  }

  protected rowChanged(): void {
    for (const follower of this.followers) follower.follow();
  }

  #settle(): void {
    this.#isEditing = false;
    this.lastError = "";
  }
}

export const SIMPLE_DATASOURCE_CLASS: ScriptClass = defineClass<SimpleDatasource>({
  name: "com.dynamide.db.SimpleDatasource",
  doc: "A datasource in memory.",
  extends: DATASOURCE_CLASS,
  construct: method(
    "(owner?: unknown, session?: Session): SimpleDatasource",
    "It has no columns yet.",
    () => new SimpleDatasource(),
  ),
  methods: {
    addColumn: method("(name: string, ignored?: unknown): void", "Adds a column.", (self, name) =>
      self.addColumn(toRaw(name)),
    ),
    addRow: method("(): void", "Adds an empty row, and moves to it.", (self) => void self.addRow()),
    addField: method(
      "(column: string, value: unknown): void",
      "Sets a cell, adding the column if need be.",
      (self, name, value) => {
        self.addColumn(toRaw(name));
        (self.current ?? self.addRow()).field(toRaw(name).toUpperCase())?.setValue(value ?? "");
      },
    ),
  },
});
