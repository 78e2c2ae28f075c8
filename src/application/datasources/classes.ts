import type { ScriptClass } from "../../languages/model/script-class.ts";
import { XSLT_CLASSES } from "../xslt/api.ts";
import { DATABASE_CLASS } from "./database.ts";
import { DATASOURCE_CLASS } from "./datasource-class.ts";
import { ROW_CLASS } from "./row.ts";
import { SIMPLE_DATASOURCE_CLASS } from "./simple-datasource.ts";
import { SQL_DATASOURCE_CLASS } from "./sql-datasource-class.ts";
import { TABLE_CLASS, TABLE_ROW_CLASS } from "./table.ts";

export const DATA_CLASSES: readonly ScriptClass[] = [
  DATABASE_CLASS,
  DATASOURCE_CLASS,
  SIMPLE_DATASOURCE_CLASS,
  SQL_DATASOURCE_CLASS,
  ROW_CLASS,
  TABLE_CLASS,
  TABLE_ROW_CLASS,
  ...XSLT_CLASSES,
];
