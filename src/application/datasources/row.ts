import { toRaw } from "../../languages/model/convert.ts";
import { rawOf, type Text } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { method } from "../api/describe.ts";
import { Field } from "../model/field.ts";
import { textOfValue } from "../model/property.ts";

/** A browser sends every line break as CRLF, which is no change. */
const comparable = (value: Value): string => rawOf(textOfValue(value)).replace(/\r\n?/g, "\n");

/** A row of a datasource. A cell becomes a field only when something asks for that, since most are only shown. */
export class Row implements ScriptObject {
  /** Inserted, and not posted yet. */
  isNew = false;
  #fields: Map<string, Field> | undefined;

  constructor(
    /** Upper-cased, and shared by all rows. */
    readonly columns: readonly string[],
    /** As last loaded or posted, in the order of the columns. */
    private readonly saved: Value[] = [],
  ) {}

  get scriptClass(): ScriptClass {
    return ROW_CLASS;
  }

  /** The columns whose values differ from the saved ones. */
  get changed(): string[] {
    const isChanged = (column: string): boolean =>
      comparable(this.value(column)) !== comparable(this.savedValue(column));
    return this.#fields ? this.columns.filter(isChanged) : [];
  }

  get isPending(): boolean {
    return this.isNew || this.changed.length > 0;
  }

  savedValue(column: string): Value {
    return this.saved[this.columns.indexOf(column)] ?? "";
  }

  value(column: string): Value {
    return this.#fields?.get(column)?.value ?? this.savedValue(column);
  }

  text(column: string): Text {
    return textOfValue(this.value(column));
  }

  field(column: string): Field | undefined {
    if (!this.columns.includes(column)) return undefined;
    this.#fields ??= new Map();
    return this.#fields.getOrInsertComputed(column, () => {
      const field = new Field(column);
      field.setValue(this.savedValue(column));
      return field;
    });
  }

  accept(): void {
    for (const [column, field] of this.#fields ?? []) this.saved[this.columns.indexOf(column)] = field.value;
    this.isNew = false;
  }

  revert(): void {
    for (const [column, field] of this.#fields ?? []) field.setValue(this.savedValue(column));
  }
}

export const ROW_CLASS: ScriptClass = defineClass<Row>({
  name: "com.dynamide.db.Row",
  doc: "A row of a datasource.",
  implements: ["com.dynamide.util.StringList"],
  methods: {
    get: method(
      "(column: string): string | null",
      "A cell as a string, or null if there is no such column.",
      (self, name) => {
        const column = toRaw(name).toUpperCase();
        return self.columns.includes(column) ? self.text(column) : null;
      },
    ),
    text: method("(column: string): string", 'The same, with "" for no such column.', (self, name) =>
      self.text(toRaw(name).toUpperCase()),
    ),
    keysList: method("(): string[]", "The names of the columns, in upper case.", (self) => [...self.columns]),
    size: method("(): number", "The number of columns.", (self) => self.columns.length),
  },
});
