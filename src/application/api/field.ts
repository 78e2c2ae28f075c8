import { toBoolean, toRaw } from "../../languages/model/convert.ts";
import { rawOf } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { currentSession } from "../model/current.ts";
import { Field } from "../model/field.ts";
import { textOfValue } from "../model/property.ts";
import { method } from "./describe.ts";
import { dumpHtml, dumpText } from "./dump.ts";

/** A field's value, or the translation of its default. */
export function translatedValue(field: Field): Value {
  return currentSession().translateField(field, "value") ?? field.value;
}

function set(field: Field, property: Value, value: Value): void {
  const name = toRaw(property);
  if (name === "value") field.setValue(value);
  else if (name === "errorMessage") field.setErrorMessage(textOfValue(value));
  else if (name === "error") field.setError(toBoolean(value));
  else field.properties.set(name, value);
}

function get(field: Field, property: Value): Value {
  const name = toRaw(property);
  if (name === "errorMessage") return field.errorMessage;
  if (name === "error") return String(field.hasError);
  if (name === "name") return field.name;
  return currentSession().translateField(field, name) ?? field.properties.value(name) ?? "";
}

function entriesOf(field: Field): [string, Value][] {
  return [...new Set(["name", "value", "error", "errorMessage", ...field.properties.names])].map((name) => [
    name,
    get(field, name),
  ]);
}

export const FIELD_CLASS: ScriptClass = defineClass<Field>({
  name: "com.dynamide.Field",
  doc: "A named value of the session, which widgets show and requests set.",
  construct: method(
    [
      "(name: string, value?: unknown): Field",
      "(owner: unknown, session: Session, name?: string, value?: unknown): Field",
    ],
    "A field for `session.addField`.",
    (_, ...args) => {
      const [name = "", value = ""] = args[1] === currentSession() ? args.slice(2) : args;
      const field = new Field(toRaw(name).toUpperCase());
      field.setValue(value);
      return field;
    },
  ),
  methods: {
    getName: method("(): string", "Its name, in upper case.", (self) => self.name),
    getValue: method("(): any", "Its value. What a request set is a string.", translatedValue),
    getStringValue: method("(): string", "Its value as a string.", (self) => textOfValue(translatedValue(self))),
    setValue: method("(value: unknown): void", "Sets the value and clears the error.", (self, value) =>
      self.setValue(value),
    ),
    get: method("(property: string): any", 'A property, such as `caption`, or "".', get),
    set: method("(property: string, value: unknown): void", "Sets a property.", set),
    setProperty: method("(property: string, value: unknown): void", "The same as `set`.", set),
    getProperty: method(
      "(name: string): Property | null",
      "A property as an object.",
      (self, name) => self.properties.property(toRaw(name)) ?? null,
    ),
    getError: method("(): boolean", "Whether it is in error.", (self) => self.hasError),
    setError: method("(hasError: boolean): void", "Sets or clears the error.", (self, hasError) =>
      self.setError(toBoolean(hasError)),
    ),
    getErrorMessage: method("(): string", 'What is wrong with it, or "".', (self) => self.errorMessage),
    setErrorMessage: method(
      "(message: string): void",
      'Puts it in error, which holds the page. "" clears the error.',
      (self, message) => self.setErrorMessage(textOfValue(message)),
    ),
    isProtected: method("(): boolean", "Whether requests are kept from setting it.", (self) => self.isProtected),
    setProtected: method(
      "(isProtected: boolean): void",
      "Keeps requests from setting it, or lets them.",
      (self, isProtected) => {
        self.isProtected = toBoolean(isProtected);
      },
    ),
    dump: method("(): string", "Its name, error and properties, for a log.", (self) => dumpText(entriesOf(self))),
    dumpHTML: method("(): Markup", "The same, as a table.", (self) => dumpHtml(entriesOf(self))),
  },
  toText: (self) => self.text,
  equals: (self, other) => other !== null && other !== undefined && rawOf(self.text) === toRaw(other),
});
