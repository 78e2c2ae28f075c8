import { JavaIterator } from "../../languages/java/iterator.ts";
import { toInteger, toRaw } from "../../languages/model/convert.ts";
import { defineClass, type MethodDescription, type ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { didYouMean } from "../../suggest.ts";
import { illegalArgument, method } from "../api/describe.ts";
import type { Field } from "../model/field.ts";
import type { SimpleDatasource } from "./simple-datasource.ts";

type Method = MethodDescription<SimpleDatasource>;

function fieldOf(self: SimpleDatasource, column: Value, row?: Value): Field | null {
  return self.field(toRaw(column).toUpperCase(), row === undefined ? undefined : toInteger(row)) ?? null;
}

function setFieldValue(self: SimpleDatasource, column: Value, value: Value): void {
  const name = toRaw(column).toUpperCase();
  if (!self.columns.includes(name)) {
    throw illegalArgument(`Datasource "${self.id}" has no column "${name}".${didYouMean(name, self.columns)}`);
  }
  const field = self.field(name);
  if (!field) throw illegalArgument(`Datasource "${self.id}" has no row: call addRow() or insert() first`);
  field.setValue(value ?? "");
}

function move(doc: string, target: (self: SimpleDatasource) => number): Method {
  return method("(): boolean", `${doc} False if there is none.`, (self) => self.seek(target(self)));
}

/** What both kinds of datasource answer to. */
export const DATASOURCE_CLASS: ScriptClass = defineClass<SimpleDatasource>({
  name: "com.dynamide.db.IDatasource",
  doc: "A table with a cursor. Column names ignore case, and rows count from 0. A loop over it gives the rows.",
  implements: ["com.dynamide.db.IDatasourceBasic"],
  methods: {
    getID: method("(): string", "The name that it is registered under.", (self) => self.id),
    setID: method("(id: string): void", "Names it. Do so before `registerDatasource`.", (self, id) => {
      self.id = toRaw(id);
    }),
    get: method(
      "(column: string): string",
      'A cell of the current row, `state` or `lastError`; else "".',
      (self, name) => self.get(toRaw(name)),
    ),
    getField: method("(column: string, row?: number): Field | null", "A cell, by default of the current row.", fieldOf),
    getFields: method(
      "(): Record<string, Field>",
      "The cells of the current row, by column.",
      (self) => new Map<Value, Value>(self.current ? self.columns.map((name) => [name, self.field(name)]) : []),
    ),
    setFieldValue: method("(column: string, value: unknown): void", "Sets a cell of the current row.", setFieldValue),
    getColumnNamesList: method("(): string[]", "The columns, in upper case.", (self) => [...self.columns]),
    getRowCount: method("(): number", "The number of rows.", (self) => self.rows.length),
    isRowCountAllowed: method("(): boolean", "Always true.", () => true),
    getCurrentRow: method("(): Row | null", "The current row.", (self) => self.current ?? null),
    getCurrentRowIndex: method("(): number", "Its place.", (self) => self.index),
    getRowMark: method("(): string", "Names the current row, for a form to send back.", (self) => self.rowMark),
    iterator: method("(): Iterator", "The rows.", (self) => new JavaIterator(self.rows)),
    seek: method("(row: number): boolean", "Moves to a row. False if there is none.", (self, row) =>
      self.seek(toInteger(row)),
    ),
    go: method("(rows: number): boolean", "Moves by so many rows. False if there is none.", (self, rows) =>
      self.seek(self.index + toInteger(rows)),
    ),
    next: move("Moves to the next row.", (self) => self.index + 1),
    seekBegin: move("Moves to the first row.", () => 0),
    seekEnd: move("Moves to the last row.", (self) => self.rows.length - 1),
    getState: method(
      "(): string",
      "`DISPLAY`, or `UPDATE` or `INSERT` while changes are pending.",
      (self) => self.state,
    ),
    getLastError: method("(): string", 'Why the last load or post failed, or "".', (self) => self.lastError),
    setLastError: method("(message: string): void", "Sets what the navigator shows as the error.", (self, message) => {
      self.lastError = toRaw(message);
    }),
    edit: method("(): void", "Enters the state `UPDATE`, as changing a cell also does.", (self) => self.edit()),
    insert: method("(): void", "Adds an empty row, pending, and moves to it.", (self) => self.insert()),
    post: method("(): boolean", "Keeps all pending changes. If false, none was kept: see `lastError`.", (self) =>
      self.post(),
    ),
    cancel: method("(): void", "Drops all pending changes.", (self) => self.cancel()),
    reload: method("(): void", "Drops them, and runs the query again if there is one.", (self) => self.reload()),
    clear: method("(): void", "Forgets the rows. No database is changed.", (self) => self.replaceRows([])),
  },
  toText: (self) => `Datasource[${self.id}]`,
  iterate: (self) => [...self.rows],
});
