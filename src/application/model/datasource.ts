import type { ScriptObject } from "../../languages/model/value.ts";
import type { Field } from "./field.ts";

/** A table of fields with a cursor. Once registered in a session, its cells are the fields `ID$COLUMN` and `ID$COLUMN$row`. */
export interface Datasource extends ScriptObject {
  readonly id: string;
  /**
   * The cell of an upper-cased column, in a row that counts from 0, or else in the current row.
   * A request sets a cell through `Field.setValue`, unless the field `isProtected`.
   */
  field(column: string, row?: number): Field | undefined;
}
