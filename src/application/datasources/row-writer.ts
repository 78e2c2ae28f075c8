import { type ColumnKind, type Dialect, type SqlResult, type SqlValue, StatementError } from "../../data/database.ts";
import { isCode, quoteName, sqlTokens } from "../../data/sql-tokens.ts";
import { html, Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import { isTruthy } from "../../xml/element.ts";
import type { Row } from "./row.ts";
import type { SqlSettings } from "./sql-settings.ts";
import { toSqlValue } from "./values.ts";

/** The query that a datasource's rows came from. */
export interface Origin extends Pick<SqlResult, "columns" | "kinds"> {
  readonly sql: Text;
}

/** The INSERT or UPDATE that writes a row's changes, for a datasource that has no statement of its own for that. */
export function statementFor(
  row: Row,
  origin: Origin,
  settings: SqlSettings,
  dialect: Dialect,
): { sql: Text; parameters: SqlValue[] } {
  const table = settings.word("tableName") ? settings.text("tableName") : tableIn(rawOf(origin.sql), dialect);
  const placeOf = (column: string): number => row.columns.indexOf(column);
  const nameOf = (column: string): string => quoteName(origin.columns[placeOf(column)] ?? column, dialect);
  const marks = (columns: string[], joint: string): Markup =>
    new Markup(columns.map((column) => `${nameOf(column)} = ?`).join(joint));
  const sendsEmpty = settings.isOn("sendEmptyColumns");
  const { changed } = row;
  const values = changed.map((column) =>
    valueFor(toSqlValue(row.value(column)), origin.kinds[placeOf(column)], sendsEmpty),
  );
  if (row.isNew) {
    const lists = `(${changed.map(nameOf).join(", ")}) VALUES (${changed.map(() => "?").join(", ")})`;
    const rest = changed.length === 0 && dialect !== "mysql" ? "DEFAULT VALUES" : lists;
    return { sql: html`INSERT INTO ${table} ${new Markup(rest)}`, parameters: values };
  }
  const keys = settings.columns("keyColumns");
  if (keys.length === 0)
    throw new StatementError("Set keyColumns or updateSQL on the datasource, to say which row to update");
  const unknown = keys.find((key) => placeOf(key) < 0);
  if (unknown) throw new StatementError(`The key column ${unknown} is not among the query's columns`);
  return {
    sql: html`UPDATE ${table} SET ${marks(changed, ", ")} WHERE ${marks(keys, " AND ")}`,
    parameters: [...values, ...keys.map((key) => toSqlValue(row.savedValue(key)))],
  };
}

function valueFor(value: SqlValue, kind: ColumnKind | undefined, sendsEmpty: boolean): SqlValue {
  if (value === "") return kind === "text" && sendsEmpty ? "" : null;
  return kind === "boolean" && typeof value === "string" ? isTruthy(value) : value;
}

/** The table of a plain query on one. */
function tableIn(sql: string, dialect: Dialect): Markup {
  const code = sqlTokens(sql, dialect).map((token) =>
    token.kind === "string" ? "''" : isCode(token) ? token.text : " ",
  );
  const plain = /^\s*select\s(?:(?!\bselect\b).)*?\sfrom\s+([\w."`]+)\s*(?:$|;|(?:where|order|limit)\s)/is;
  const table = plain.exec(code.join(""))?.[1];
  if (!table) throw new StatementError("Set tableName on the datasource: its query does not name just one table");
  return new Markup(table);
}
