import type { Value } from "../../languages/model/value.ts";
import type { FieldDefinition } from "../definitions/application.ts";
import type { Datasource } from "./datasource.ts";
import { Field } from "./field.ts";

/** A session's fields and datasources. Names are matched without case. */
export class Fields {
  /** Only those that have been used, by upper-cased name. */
  readonly used = new Map<string, Field>();
  readonly #datasources = new Map<string, Datasource>();

  constructor(readonly declared: ReadonlyMap<string, FieldDefinition>) {}

  get names(): string[] {
    return [...new Set([...this.declared.keys(), ...this.used.keys()])].sort();
  }

  /** A field of the session itself, by its upper-cased name. */
  byKey(key: string): Field | undefined {
    const used = this.used.get(key);
    const definition = used ? undefined : this.declared.get(key);
    if (!definition) return used;
    const field = new Field(key, definition.properties);
    field.isProtected = definition.isProtected;
    return this.add(field);
  }

  /** A field, or a datasource's cell named `ID$COLUMN` or `ID$COLUMN$row`. */
  find(name: string): Field | undefined {
    const key = name.toUpperCase();
    if (!key.includes("$")) return this.byKey(key);
    const [, id = "", column = "", row] = /^([^$]*)\$(.*?)(?:\$(\d+))?$/s.exec(key) ?? [];
    const datasource = this.#datasources.get(id);
    return datasource ? datasource.field(column, row === undefined ? undefined : Number(row)) : this.byKey(key);
  }

  /** The field, made with this value if there is none. */
  ensure(name: string, initial: Value = ""): Field {
    const found = this.find(name);
    if (found) return found;
    const field = this.add(new Field(name.toUpperCase()));
    field.setValue(initial);
    return field;
  }

  add(field: Field): Field {
    this.used.set(field.name, field);
    return field;
  }

  get datasources(): Datasource[] {
    return [...this.#datasources.values()];
  }

  datasource(id: string): Datasource | undefined {
    return this.#datasources.get(id.toUpperCase());
  }

  register(datasource: Datasource): void {
    this.#datasources.set(datasource.id.toUpperCase(), datasource);
  }

  unregister(id: string): void {
    this.#datasources.delete(id.toUpperCase());
  }
}
