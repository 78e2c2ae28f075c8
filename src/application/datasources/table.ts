import type { SqlResult } from "../../data/database.ts";
import { toInteger, toRaw } from "../../languages/model/convert.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { method } from "../api/describe.ts";
import { textOfValue } from "../model/property.ts";
import { SimpleDatasource } from "./simple-datasource.ts";
import { cellTextOf } from "./values.ts";

/** Rows to show, with no cursor and nothing to edit. */
interface Table extends ScriptObject {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Value[])[];
}

interface TableRow extends ScriptObject {
  readonly number: number;
  readonly cells: readonly Value[];
}

function tableOf(columns: Table["columns"], rows: Table["rows"]): Table {
  return { scriptClass: TABLE_CLASS, columns, rows };
}

export function tableOfResult({ columns, rows }: SqlResult): Value {
  return tableOf(
    columns,
    rows.map((row) => row.map(cellTextOf)),
  );
}

/** A datasource or a list of maps, such as a query gives, as a table. Anything else has to be a table itself. */
export function tableOfBean(bean: Value): Value {
  if (bean instanceof SimpleDatasource) {
    const { columns, rows } = bean;
    return tableOf(
      [...columns],
      rows.map((row) => columns.map((column) => row.text(column))),
    );
  }
  if (!Array.isArray(bean) || !bean.every((row) => row instanceof Map)) return bean ?? null;
  const keys = [...new Set(bean.flatMap((row) => [...row.keys()]))];
  return tableOf(
    keys.map(toRaw),
    bean.map((row) => keys.map((key) => textOfValue(row.get(key)))),
  );
}

const numbersOf = (items: readonly unknown[]): number[] => items.map((_, index) => index + 1);

export const TABLE_ROW_CLASS: ScriptClass = defineClass<TableRow>({
  name: "com.dynamide.db.RDBRow",
  doc: "A row of a table. A loop over it gives the cells.",
  methods: { getRowNumber: method("(): number", "Its number, from 1.", (self) => self.number) },
  iterate: (self) => self.cells,
});

export const TABLE_CLASS: ScriptClass = defineClass<Table>({
  name: "com.dynamide.db.RDBTable",
  doc: "Rows to show. A loop over it gives them.",
  methods: {
    getColumnNames: method("(): string[]", "The names of the columns.", (self) => [...self.columns]),
    getRowCount: method("(): number", "The number of rows.", (self) => self.rows.length),
    getColNums: method("(): number[]", "The numbers of the columns, from 1.", (self) => numbersOf(self.columns)),
    getDisplayRowNums: method("(): number[]", "The numbers of the rows, from 1.", (self) => numbersOf(self.rows)),
    cell: method(
      "(row: number, column: number): string",
      'A cell by those numbers, or "".',
      (self, row, column) => self.rows[toInteger(row) - 1]?.[toInteger(column) - 1] ?? "",
    ),
  },
  iterate: ({ rows }) => rows.map((cells, at): TableRow => ({ scriptClass: TABLE_ROW_CLASS, number: at + 1, cells })),
});
