import { toRaw } from "../../languages/model/convert.ts";
import { type Methods, method } from "../api/describe.ts";
import type { Session } from "../model/session.ts";
import { ScriptDatabase } from "./database.ts";
import { SimpleDatasource } from "./simple-datasource.ts";
import { tableOfBean } from "./table.ts";

export const DATA_METHODS: Methods<Session> = {
  getDatabase: method(
    "(name?: string): RDBDatabase",
    "A database that the operator granted, or else the account's embedded one.",
    (self, name) => new ScriptDatabase(self, toRaw(name ?? "")),
  ),
  createDatasource: method(
    "(id: string, ...columns: string[]): SimpleDatasource",
    "Makes and registers an empty datasource in memory.",
    (self, id, ...columns) => {
      const datasource = new SimpleDatasource();
      datasource.id = toRaw(id);
      for (const column of columns.flat()) datasource.addColumn(toRaw(column));
      self.fields.register(datasource);
      return datasource;
    },
  ),
  getValueBeanHelper: method("(name: string): any", "What `addValueBean` kept, as a table; or null.", (self, name) =>
    tableOfBean(self.store("beans").get(toRaw(name))),
  ),
};
