import type { Source } from "../../languages/model/language.ts";
import type { Markup } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";
import type { PropertyDefinitions } from "../definitions/property.ts";
import { Property } from "./property.ts";

/** The widget or page in whose terms a structured value is expanded and translated. */
export interface PropertyOwner {
  expand(template: Source): Markup;
  /** The translation of a key below the owner's own, such as `items.large.text`. */
  translate(key: string): Markup | undefined;
}

/** One session's view of properties that all sessions share. A property is copied only when it could be changed. */
export class PropertyTable {
  #own: Map<string, Property> | undefined;

  constructor(
    private readonly shared: PropertyDefinitions,
    private readonly owner: PropertyOwner | undefined,
  ) {}

  get names(): string[] {
    return [...new Set([...this.shared.keys(), ...(this.#own?.keys() ?? [])])];
  }

  /** Those to which a script or a request gave a value. */
  get assigned(): Property[] {
    return this.#own ? [...this.#own.values()].filter((property) => property.isAssigned) : [];
  }

  has(name: string): boolean {
    return this.shared.has(name) || this.isCopied(name);
  }

  isCopied(name: string): boolean {
    return this.#own?.has(name) ?? false;
  }

  /** The value as it is held, not expanded. */
  value(name: string): Value {
    const own = this.#own?.get(name);
    if (own) return own.value;
    const value = this.shared.get(name)?.value;
    return value && (value.kind === "text" ? value.text : this.property(name)?.value);
  }

  /** The value, expanded by `reader` if it is a template. */
  read(name: string, reader: PropertyOwner): Value {
    const own = this.#own?.get(name);
    if (own) return own.template ? reader.expand(own.template) : own.value;
    const value = this.shared.get(name)?.value;
    if (value?.kind !== "text") return value && this.property(name)?.value;
    return value.template ? reader.expand(value.template) : value.text;
  }

  property(name: string): Property | undefined {
    const own = this.#own?.get(name);
    if (own) return own;
    const definition = this.shared.get(name);
    return definition && this.put(name, Property.from(definition, this.owner));
  }

  /** The name as this table spells it. */
  spelling(name: string): string {
    const lower = name.toLowerCase();
    return this.has(name) ? name : (this.names.find((each) => each.toLowerCase() === lower) ?? name);
  }

  set(name: string, value: Value): void {
    (this.property(name) ?? this.put(name, new Property(name))).assign(value);
  }

  put(name: string, property: Property): Property {
    this.#own ??= new Map();
    this.#own.set(name, property);
    return property;
  }
}
