import { toRaw, toText } from "../../languages/model/convert.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import { COMPONENT_CLASS } from "../api/component.ts";
import { argument, method } from "../api/describe.ts";
import type { Component } from "../model/component.ts";
import { currentSession } from "../model/current.ts";
import { DATABASE_CLASS, type ScriptDatabase } from "./database.ts";
import { DATASOURCE_CLASS } from "./datasource-class.ts";
import { SqlDatasource } from "./sql-datasource.ts";
import { toSqlValue } from "./values.ts";

const setWidget = method<SqlDatasource>(
  "(widget: Widget): void",
  "Takes its properties from a widget, and fires that widget's events.",
  (self, widget) => {
    self.settings.widget = argument<Component>(widget, COMPONENT_CLASS);
  },
);

export const SQL_DATASOURCE_CLASS: ScriptClass = defineClass<SqlDatasource>({
  name: "com.dynamide.db.RDBDatasource",
  doc: "A datasource that holds the rows of a query.",
  extends: DATASOURCE_CLASS,
  construct: method(
    "(owner: unknown, session: Session, id: string): RDBDatasource",
    "Makes one, and registers it.",
    (_, ...args) => {
      const datasource = new SqlDatasource(currentSession());
      datasource.id = toRaw(args[2]);
      datasource.session.fields.register(datasource);
      return datasource;
    },
  ),
  methods: {
    load: method(
      "(sql?: string, ...parameters: unknown[]): void",
      "Runs a query, by default the property `sql`, and moves to the first row.",
      (self, sql, ...parameters) => self.load(sql === undefined ? sql : toText(sql), parameters.flat().map(toSqlValue)),
    ),
    getDatabase: method("(): RDBDatabase | null", "What `setDatabase` was given.", (self) => self.database ?? null),
    setDatabase: method("(database: RDBDatabase): void", "Replaces the embedded database.", (self, database) => {
      self.database = argument<ScriptDatabase>(database, DATABASE_CLASS);
    }),
    setProperty: method(
      "(name: string, value: unknown): void",
      "Sets a property, such as `sql`.",
      (self, name, value) => self.settings.properties.set(toRaw(name), value),
    ),
    getWidget: method("(): Widget | null", "Its widget.", (self) => self.settings.widget ?? null),
    setWidget,
    setPropertyProvider: setWidget,
    wireToMaster: method("(): void", "Follows the current row of the `masterDatasource`.", (self) =>
      self.wireToMaster(),
    ),
    setSession: method("(session: Session): void", "Does nothing. Older widgets call it.", () => {}),
    registerColumnTypeMapper: method(
      "(type: string, mapper: string): void",
      "Does nothing: bytes show as UTF-8.",
      () => {},
    ),
  },
});
