import { toBoolean, toRaw } from "../../languages/model/convert.ts";
import { rawOf } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import type { TypeDefinition } from "../definitions/page.ts";
import type { Component } from "../model/component.ts";
import type { ScriptEvent } from "../model/event.ts";
import { follow } from "../model/lookup.ts";
import { PROPERTY_CLASS, Property, textOfValue } from "../model/property.ts";
import { expandText } from "../render/templates.ts";
import { argument, illegalArgument, type Methods, method } from "./describe.ts";
import { dumpHtml, dumpText } from "./dump.ts";

interface WidgetType extends ScriptObject {
  readonly type: TypeDefinition;
}

export const WIDGET_TYPE_CLASS = defineClass<WidgetType>({
  name: "com.dynamide.WidgetType",
  doc: "The type of a widget or page.",
  methods: {
    getName: method("(): string", "Such as `com.dynamide.edit`.", ({ type }) => type.name),
    getPropertyDefault: method(
      "(name: string): Property | null",
      "A copy of one of its properties.",
      ({ type }, name) => {
        const definition = type.properties.get(toRaw(name));
        return definition ? Property.from(definition, undefined) : null;
      },
    ),
  },
  toText: ({ type }) => type.name,
});

/** Runs a handler of a widget's type or of a page, by its full name. */
export function fireByName(component: Component, name: Value, inputObject: Value = null): ScriptEvent {
  const { session } = component;
  return session.scripts.fire(component.callable(toRaw(name)), component, {
    action: session.visit.action,
    inputObject,
  });
}

function setProperty(self: Component, ...args: Value[]): void {
  const [first, value] = args;
  if (args.length === 1) changeProperty(self, argument<Property>(first, PROPERTY_CLASS));
  else if (value instanceof Property) self.properties.put(toRaw(first), value);
  else self.properties.set(toRaw(first), value);
}

/** Goes to the field if that has such a property, and otherwise tells those who listen. */
function changeProperty(self: Component, property: Property): void {
  const { name, value } = property;
  const { field, properties } = self;
  if (field?.properties.has(name)) {
    if (name === "value") field.setValue(value);
    else field.properties.set(name, value);
  } else if (properties.has(name)) {
    const old = new Property(name);
    old.assign(properties.value(name));
    const change = new Map<Value, Value>().set("fieldName", name).set("oldValue", old).set("newValue", property);
    properties.set(name, value);
    for (const listener of self.listeners ?? []) fireByName(listener, "onPropertyChanged", change);
  }
}

function entriesOf({ properties }: Component): [string, Value][] {
  return properties.names.map((name) => [name, textOfValue(properties.value(name))]);
}

function propertyTable(self: Component): Value {
  const rows = entriesOf(self).map(([name, value]) => {
    const notes = self.properties.property(name)?.definition?.notes;
    return [name, value, notes?.get("datatype") ?? "java.lang.String", notes?.get("readOnly") ?? "false"];
  });
  return dumpHtml([["name", "value", "datatype", "readOnly"], ...rows], self.dotName);
}

const expand = method<Component>(
  "(template: Markup | string): Markup",
  "Expands a template with its variables. Only markup is template code.",
  (self, text) => expandText(self.session, text, self.variables(), self.dotName),
);

const PROPERTY_METHODS: Methods<Component> = {
  get: method(
    "(name: string): string",
    'A property, translated and expanded; else its field\'s; else "".',
    (self, name) => self.get(toRaw(name)),
  ),
  set: method("(name: string, value: unknown): void", "Sets a property for this session.", setProperty),
  setProperty: method(
    ["(name: string, value: unknown): void", "(property: Property): void"],
    "The same as `set`. A `Property` alone goes to the bound field if that has one of its name.",
    setProperty,
  ),
  getProperty: method(
    "(name: string): Property | null",
    "One of its own properties, as an object.",
    (self, name) => self.properties.property(toRaw(name)) ?? null,
  ),
  getPropertyValue: method(
    "(name: string): any",
    "The value of one of its own properties, or null.",
    ({ properties }, name) => properties.value(toRaw(name)) ?? null,
  ),
  getPropertyStringValue: method(
    "(name: string): string",
    "One of its own properties, neither translated nor expanded.",
    ({ properties }, name) => textOfValue(properties.value(properties.spelling(toRaw(name)))),
  ),
  isValueTrue: method(
    "(name: string): boolean",
    "Whether a property is `true`, in any case.",
    (self, name) => toRaw(self.get(toRaw(name))).toLowerCase() === "true",
  ),
  find: method(
    "(dottedName: string): any",
    "Follows `get` along a name with dots. Null if a step is empty.",
    (self, name) => follow(self, toRaw(name)),
  ),
  addChangeListener: method(
    "(listener: Component): void",
    "Fires the listener's `onPropertyChanged` when a `Property` is set.",
    (self, listener) => {
      self.listeners = (self.listeners ?? new Set()).add(argument<Component>(listener, COMPONENT_CLASS));
    },
  ),
  setNextGetter: method(
    "(source: unknown): void",
    "Names an object whose `get` answers for empty properties.",
    (self, source) => {
      self.nextGetter = source ?? null;
    },
  ),
  dump: method("(): string", "Its properties, for a log.", (self) => dumpText(entriesOf(self))),
  listProperties: method("(): string", "The same as `dump`.", (self) => dumpText(entriesOf(self))),
  dumpHTML: method("(): Markup", "Its properties as a table.", propertyTable),
  dumpProperties: method("(): Markup", "The same as `dumpHTML`.", propertyTable),
};

const EVENT_METHODS: Methods<Component> = {
  call: method(
    "(handler: string, input?: unknown): any",
    "Runs a handler of its type or page, and gives the `outputObject`.",
    (self, name, input) => {
      if (!self.callable(toRaw(name))) throw illegalArgument(`"${self.dotName}" has no handler "${toRaw(name)}"`);
      return fireByName(self, name, input).outputObject;
    },
  ),
  fireEvent: method(
    ["(name: string): ScriptEvent", "(input: unknown, name: string): ScriptEvent"],
    "Runs the page's handler for one of its events, such as `onClick`, if there is one.",
    (self, ...args) => {
      const { scripts, visit } = self.session;
      const handler = self.handler(toRaw(args.pop()));
      return scripts.fire(handler, self, { action: visit.action, inputObject: args[0] ?? null });
    },
  ),
  getError: method("(): boolean", "Whether it, or its field, is in error.", (self) => self.hasError),
  setError: method("(hasError: boolean): void", "Sets or clears the error.", (self, hasError) =>
    self.setError(toBoolean(hasError)),
  ),
  getErrorMessage: method("(): string", 'What is wrong with it, or "".', (self) => self.errorMessage),
  setErrorMessage: method(
    "(message: string): void",
    'Puts it and its field in error. "" clears the error.',
    (self, message) => self.setError(rawOf(textOfValue(message)) !== "", textOfValue(message)),
  ),
};

export const COMPONENT_CLASS: ScriptClass = defineClass<Component>({
  name: "com.dynamide.Component",
  doc: "What pages and widgets have in common.",
  implements: ["com.dynamide.AbstractWidget", "com.dynamide.Persistent"],
  methods: {
    ...PROPERTY_METHODS,
    ...EVENT_METHODS,
    getID: method("(): string", "Its id.", (self) => self.get("name")),
    getName: method("(): string", "The same as `getID`.", (self) => self.get("name")),
    getDotName: method(
      "(): string",
      "Its id after those of all that hold it, such as `order.quantity`.",
      (self) => self.dotName,
    ),
    getSession: method("(): Session", "Its session.", (self) => self.session),
    getPage: method("(): Page", "The page that holds it, or itself.", (self) => self.page),
    findTopParentPage: method(
      "(): Page",
      "The outermost page, which differs inside a container.",
      (self) => self.page.top,
    ),
    getWidgetType: method("(): WidgetType | null", "Its type.", ({ type }) =>
      type ? ({ scriptClass: WIDGET_TYPE_CLASS, type } as WidgetType) : null,
    ),
    getObject: method("(): any", "What `setObject` attached, or null.", (self) => self.object),
    setObject: method("(object: unknown): void", "Attaches one object.", (self, object) => {
      self.object = object ?? null;
    }),
    getNamedObject: method(
      "(name: string): any",
      "What `setNamedObject` attached, or null.",
      (self, name) => self.namedObjects.get(toRaw(name)) ?? null,
    ),
    setNamedObject: method(
      "(name: string, object: unknown): void",
      "Attaches an object by name.",
      (self, name, object) => {
        self.namedObjects.set(toRaw(name), object);
      },
    ),
    expand,
    expandTemplate: expand,
    logDebug: method("(message: unknown): void", "The same as `session.logDebug`.", (self, message) =>
      self.session.program.settings.log("DEBUG", toRaw(message)),
    ),
  },
  toText: (self) => self.id,
});
