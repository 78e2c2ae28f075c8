import { toInteger, toItems, toRaw, toText } from "../../languages/model/convert.ts";
import { Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { method } from "../api/describe.ts";
import type { EnumerationDefinition, RecordDefinition } from "../definitions/property.ts";
import { currentSession } from "./current.ts";
import type { PropertyOwner } from "./property-table.ts";

const PACKAGE = "com.dynamide.datatypes";
const NO_MEMBERS: RecordDefinition["members"] = new Map();

/** A structured value, or an item of an enumeration. */
export class Item implements ScriptObject {
  #assigned: Map<string, Text> | undefined;

  constructor(
    readonly definition: RecordDefinition,
    private readonly propertyName = "",
    private readonly owner?: PropertyOwner,
  ) {}

  static make(datatype: string, members: Iterable<readonly [string, Value]>): Item {
    const item = new Item({ kind: "record", datatype, members: NO_MEMBERS });
    for (const [name, value] of members) item.set(name, toText(value ?? ""));
    return item;
  }

  /** A script's value as an item: a map with `href` is a link, any other map a caption. */
  static of(value: Value): Item {
    if (value instanceof Item) return value;
    if (!(value instanceof Map)) return Item.make("StringDatatype", [["value", value]]);
    const members = [...value].map(([name, member]) => [toRaw(name), member] as const);
    return Item.make(value.has("href") ? "Link" : "Caption", members);
  }

  get scriptClass(): ScriptClass {
    return ITEM_CLASSES.get(this.definition.datatype) ?? DATATYPE_CLASS;
  }

  get text(): Text {
    if (this.definition.datatype === "StringDatatype") return this.get("value");
    const key = this.get("key");
    return rawOf(key) === "" ? rawOf(this.get("text")).replace(/\W/g, "_") : key;
  }

  get(name: string): Text {
    const { members } = this.definition;
    const key = name === "key" ? undefined : members.get("key")?.text.raw;
    const known = this.#assigned?.get(name) ?? (key && this.owner?.translate(`${this.propertyName}.${key}.${name}`));
    if (known) return known;
    const member = members.get(name);
    return member?.template && this.owner ? this.owner.expand(member.template) : (member?.text ?? Markup.EMPTY);
  }

  set(name: string, value: Text): void {
    this.#assigned ??= new Map();
    this.#assigned.set(name, value);
  }
}

export class EnumeratedValue implements ScriptObject {
  readonly #items: Item[];

  constructor(
    private readonly definition: EnumerationDefinition,
    propertyName: string,
    owner: PropertyOwner | undefined,
  ) {
    this.#items = definition.items.map((item) => new Item(item, propertyName, owner));
  }

  get scriptClass(): ScriptClass {
    return ENUMERATED_CLASS;
  }

  get items(): Item[] {
    const { live } = this.definition;
    if (!live) return [...this.#items];
    const found = currentSession().scripts.evaluate(live);
    return found === null || found === undefined ? [] : toItems(found).map((each) => Item.of(each));
  }

  get text(): Text {
    return (this.#items[this.definition.defaultIndex] ?? this.#items[0])?.text ?? Markup.EMPTY;
  }

  add(item: Value): void {
    this.#items.push(Item.of(item));
  }

  clear(): void {
    this.#items.length = 0;
  }
}

/** The `widget` child of a column. */
export class WidgetElement implements ScriptObject {
  constructor(readonly definition: NonNullable<RecordDefinition["widget"]>) {}

  get scriptClass(): ScriptClass {
    return WIDGET_ELEMENT_CLASS;
  }
}

export const WIDGET_ELEMENT_CLASS = defineClass<WidgetElement>({
  name: `${PACKAGE}.WidgetElement`,
  doc: "The XML of a widget, for `createWidgetFromElement`.",
});

const getter = (name: string) => method<Item>("(): string", `The member \`${name}\`.`, (self) => self.get(name));

const DATATYPE_CLASS = defineClass<Item>({
  name: `${PACKAGE}.Datatype`,
  doc: "A structured value, or an item of an enumeration.",
  methods: {
    get: method("(member: string): string", 'A member, expanded and translated, or "".', (self, name) =>
      self.get(toRaw(name)),
    ),
    set: method("(member: string, value: string): void", "Sets a member.", (self, name, value) =>
      self.set(toRaw(name), toText(value)),
    ),
    getKey: getter("key"),
    getText: getter("text"),
    getValue: getter("value"),
    getWidgetElement: method("(): WidgetElement | null", "The widget that edits a column's cells.", ({ definition }) =>
      definition.widget ? new WidgetElement(definition.widget) : null,
    ),
  },
  toText: (self) => self.text,
  equals: (self, other) => other !== null && other !== undefined && rawOf(self.text) === toRaw(other),
});

const CONSTRUCTED: Readonly<Record<string, readonly string[]>> = {
  StringDatatype: ["value"],
  Caption: ["key", "text"],
  Link: ["key", "href", "text"],
  ColumnDatatype: ["key", "caption"],
};

const ITEM_CLASSES: ReadonlyMap<string, ScriptClass> = new Map(
  [...Object.keys(CONSTRUCTED), "Version", "PublishParamsDatatype", "WidgetDatatype", "HTMLDatatype"].map((name) => {
    const members = CONSTRUCTED[name];
    const construct =
      members &&
      method<undefined>(
        `(${members.map((member) => `${member}: string`).join(", ")}): ${name}`,
        "A new item.",
        (_, ...values) =>
          Item.make(
            name,
            members.map((member, index) => [member, values[index]]),
          ),
      );
    return [name, defineClass<Item>({ name: `${PACKAGE}.${name}`, extends: DATATYPE_CLASS, construct })];
  }),
);

const ENUMERATED_CLASS = defineClass<EnumeratedValue>({
  name: `${PACKAGE}.EnumeratedDatatype`,
  doc: "A list of items. As a string, it is its default item.",
  methods: {
    size: method("(): number", "The number of items.", (self) => self.items.length),
    indexOf: method("(text: string): number", "The position of the item with this text or key, or -1.", (self, text) =>
      self.items.findIndex((item) => rawOf(item.text) === toRaw(text)),
    ),
    getItem: method(
      "(index: number): Datatype | null",
      "An item, counting from 0.",
      (self, index) => self.items[toInteger(index)] ?? null,
    ),
    getCollection: method("(): Datatype[]", "The items.", (self) => self.items),
    getEnumeration: method("(): Datatype[]", "The same as `getCollection`.", (self) => self.items),
    getDefaultValue: method("(): string", "The default item's text or key.", (self) => self.text),
    add: method("(item: unknown): void", "Adds an item, a string, or an object with `key` and `text`.", (self, item) =>
      self.add(item),
    ),
    clear: method("(): void", "Removes all items.", (self) => self.clear()),
  },
  toText: (self) => self.text,
  iterate: (self) => self.items,
});

export const DATATYPE_CLASSES = [DATATYPE_CLASS, ...ITEM_CLASSES.values(), ENUMERATED_CLASS, WIDGET_ELEMENT_CLASS];
