import { isNumeric, JavaChar, numberOf } from "../../java/boxes.ts";
import { iterate, toText } from "../../model/convert.ts";
import { classOf } from "../../model/dispatch.ts";
import { isText, Markup, type Text } from "../../model/markup.ts";
import type { Value } from "../../model/value.ts";
import { narrowed } from "./numbers.ts";
import { flag, List, Real, type Word } from "./word.ts";

/** An object of the script API, or null. As the first word of a command it takes a method's name. */
export class Handle {
  #list: List | undefined;

  constructor(
    readonly value: (Value & object) | null,
    private readonly handles: Handles,
  ) {}

  /** Collections read as Tcl lists, and objects that stand for a value, such as fields, as that value. */
  get text(): Text {
    const { value } = this;
    if (value === null) return "";
    if (Array.isArray(value) || value instanceof Map) return (this.asList() as List).text;
    return classOf(value).equals ? toText(value) : new Markup(this.handles.nameOf(value));
  }

  asList(): List | undefined {
    const { value, handles } = this;
    const items = value instanceof Map ? [...value].flat() : iterate(value);
    if (!items) return undefined;
    // An iterator gives its items only once.
    const isSpent = this.#list && value && classOf(value).names.has("java.util.Iterator");
    if (!isSpent) this.#list = new List(Array.from(items, (item) => handles.wordOf(item)));
    return this.#list;
  }
}

/** One interpreter's names for objects, by which a handle survives being made into a string. */
export class Handles {
  readonly #names = new WeakMap<object, string>();
  readonly #objects = new Map<string, WeakRef<Value & object>>();

  wordOf(value: Value): Word {
    if (value === undefined) return "";
    if (isText(value)) return value;
    if (typeof value === "boolean") return flag(value);
    if (typeof value === "bigint") return narrowed(value);
    if (typeof value === "number") return Number.isSafeInteger(value) ? value : new Real(value);
    if (value instanceof JavaChar) return value.text;
    return isNumeric(value) ? new Real(numberOf(value)) : new Handle(value, this);
  }

  /** Names are random, so that outside text cannot spell one. */
  nameOf(object: Value & object): string {
    const name = this.#names.get(object) ?? `java0x${crypto.randomUUID().replaceAll("-", "")}`;
    this.#names.set(object, name);
    this.#objects.set(name, new WeakRef(object));
    return name;
  }

  find(name: string): Handle | undefined {
    const object = this.#objects.get(name)?.deref();
    return object && new Handle(object, this);
  }

  forgetCollected(): void {
    for (const [name, reference] of this.#objects) if (!reference.deref()) this.#objects.delete(name);
  }
}
