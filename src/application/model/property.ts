import { toRaw, toText } from "../../languages/model/convert.ts";
import type { Source } from "../../languages/model/language.ts";
import { isText, Markup, type Text } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { method } from "../api/describe.ts";
import type { PropertyDefinition } from "../definitions/property.ts";
import { EnumeratedValue, Item } from "./datatypes.ts";
import type { PropertyOwner } from "./property-table.ts";

export class Property implements ScriptObject {
  value: Value = null;
  template: Source | undefined;
  isAssigned = false;
  /** What a script attached with `set`, beside the children of its element. */
  attached: Map<string, Value> | undefined;

  constructor(
    public name: string,
    readonly definition?: PropertyDefinition,
  ) {}

  static from(definition: PropertyDefinition, owner: PropertyOwner | undefined): Property {
    const { name, value } = definition;
    const property = new Property(name, definition);
    if (value?.kind === "enumeration") property.value = new EnumeratedValue(value, name, owner);
    else if (value?.kind === "record") property.value = new Item(value, name, owner);
    else if (value) [property.value, property.template] = [value.text, value.template];
    return property;
  }

  get scriptClass(): ScriptClass {
    return PROPERTY_CLASS;
  }

  get text(): Text {
    return textOfValue(this.value);
  }

  /** What is assigned is never expanded, since it may come from a request. */
  assign(value: Value): void {
    this.value = value ?? null;
    this.template = undefined;
    this.isAssigned = true;
  }
}

/** A value as a property shows it: nothing is "". */
export function textOfValue(value: Value): Text {
  if (isText(value)) return value;
  return value === null || value === undefined ? Markup.EMPTY : toText(value);
}

function itemsOf({ value }: Property): Value[] {
  if (value instanceof EnumeratedValue) return value.items;
  return Array.isArray(value) ? value.map((each) => Item.of(each)) : [];
}

export const PROPERTY_CLASS = defineClass<Property>({
  name: "com.dynamide.Property",
  doc: "A named value of an application, page, widget or field.",
  construct: method(
    "(owner?: unknown, name?: string, value?: unknown): Property",
    "A property that belongs to nothing yet.",
    (_, _owner, name, value) => {
      const property = new Property(name === undefined ? "" : toRaw(name));
      property.assign(value);
      return property;
    },
  ),
  methods: {
    getName: method("(): string", "Its name.", (self) => self.name),
    setName: method("(name: string): void", "Renames it.", (self, name) => {
      self.name = toRaw(name);
    }),
    get: method("(child: string): string", "The text of a child element, such as `helpTip`.", (self, child) => {
      const name = toRaw(child);
      return name === "value"
        ? self.text
        : (self.attached?.get(name) ?? self.definition?.notes.get(name) ?? Markup.EMPTY);
    }),
    set: method("(child: string, value: unknown): void", "Sets what `get` gives for a name.", (self, child, value) => {
      if (toRaw(child) === "value") self.assign(value);
      else self.attached = (self.attached ?? new Map()).set(toRaw(child), value);
    }),
    getValue: method("(): any", "The value, not expanded, or null.", (self) => self.value),
    setValue: method("(value: unknown): void", "Assigns a value, which is never expanded.", (self, value) =>
      self.assign(value),
    ),
    getStringValue: method("(): string", "The value as a string.", (self) => self.text),
    getCurrentStringValue: method("(): string", "The same as `getStringValue`.", (self) => self.text),
    getCollection: method("(): Datatype[]", "The items of an enumeration or a list, else none.", itemsOf),
    getEnumeration: method("(): Datatype[]", "The same as `getCollection`.", itemsOf),
  },
  toText: (self) => self.text,
});
