import { toRaw } from "../../languages/model/convert.ts";
import { isScriptObject, type Value } from "../../languages/model/value.ts";
import type { Datasource } from "../model/datasource.ts";
import type { Field } from "../model/field.ts";
import { textOfValue } from "../model/property.ts";
import type { Session } from "../model/session.ts";
import { argument, illegalArgument, isInstance, type Methods, method } from "./describe.ts";
import { FIELD_CLASS, translatedValue } from "./field.ts";

function fieldValue(session: Session, name: Value): Value {
  const field = session.fields.find(toRaw(name));
  return field ? translatedValue(field) : "";
}

function addField({ fields }: Session, ...args: Value[]): Field {
  const given = args.find((each) => isInstance(each, FIELD_CLASS));
  if (given === undefined) return fields.ensure(toRaw(args[0]), args[1]);
  const field = argument<Field>(given, FIELD_CLASS);
  fields.used.set(given === args[0] ? field.name : toRaw(args[0]).toUpperCase(), field);
  return field;
}

const setFieldValue = method<Session>(
  "(name: string, value: unknown): void",
  "Sets a field, which is made if need be, and clears its error.",
  (self, name, value) => self.fields.ensure(toRaw(name)).setValue(value),
);
const findField = method<Session>(
  "(name: string): Field | null",
  "A field, or a datasource's cell named `ID$COLUMN` or `ID$COLUMN$row`.",
  (self, name) => self.fields.find(toRaw(name)) ?? null,
);
const getDatasource = method<Session>(
  "(id: string): any",
  "A registered datasource, or null.",
  (self, id) => self.fields.datasource(toRaw(id)) ?? null,
);

export const FIELD_METHODS: Methods<Session> = {
  getFieldValue: method("(name: string): any", 'A field\'s value, or "".', fieldValue),
  getFieldStringValue: method("(name: string): string", "A field's value as a string.", (self, name) =>
    textOfValue(fieldValue(self, name)),
  ),
  getFieldObject: method(
    "(name: string): any",
    "A field's value, or null.",
    (self, name) => self.fields.find(toRaw(name))?.value ?? null,
  ),
  setFieldValue,
  setFieldObject: setFieldValue,
  setFieldError: method(
    "(name: string, message: string): void",
    'Puts a field in error, which holds the page. "" clears the error.',
    (self, name, message) => self.fields.ensure(toRaw(name)).setErrorMessage(textOfValue(message)),
  ),
  findField,
  getField: findField,
  getFieldNames: method("(): string[]", "The names of all fields, in upper case, sorted.", (self) => self.fields.names),
  addField: method(
    [
      "(name: string, value?: unknown): Field",
      "(field: Field): Field",
      "(name: string, field: Field, warns?: boolean): Field",
    ],
    "Makes a field if there is none of that name, or adds a `Field`.",
    addField,
  ),
  getDatasource,
  findDatasource: getDatasource,
  getDatasources: method("(): any[]", "The registered datasources.", (self) => self.fields.datasources),
  registerDatasource: method(
    "(datasource: unknown): void",
    "Makes a datasource's cells fields of the session, under its id.",
    (self, datasource) => {
      if (!isScriptObject(datasource) || !("field" in datasource) || typeof datasource.field !== "function") {
        throw illegalArgument("registerDatasource needs a datasource");
      }
      self.fields.register(datasource as Datasource);
    },
  ),
  unregisterDatasource: method("(id: string): void", "Forgets a datasource.", (self, id) =>
    self.fields.unregister(toRaw(id)),
  ),
};
