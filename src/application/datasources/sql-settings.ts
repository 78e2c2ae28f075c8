import type { Source } from "../../languages/model/language.ts";
import { rawOf, type Text } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";
import { isTruthy } from "../../xml/element.ts";
import type { PropertyDefinition } from "../definitions/property.ts";
import type { Component } from "../model/component.ts";
import { PropertyTable } from "../model/property-table.ts";
import type { Session } from "../model/session.ts";

const sources = new WeakMap<PropertyDefinition, Source>();

/** What a SQL datasource is told: the properties of its widget, or its own if it has none. */
export class SqlSettings {
  widget: Component | undefined;
  readonly #own = new PropertyTable(new Map(), undefined);

  constructor(private readonly session: Session) {}

  get properties(): PropertyTable {
    return this.widget?.properties ?? this.#own;
  }

  text(name: string): Text {
    return this.properties.property(name)?.text ?? "";
  }

  word(name: string): string {
    return rawOf(this.text(name)).trim();
  }

  isOn(name: string): boolean {
    return isTruthy(this.word(name) || "true");
  }

  /** A list with commas, in upper case. */
  columns(name: string): string[] {
    return this.word(name)
      .toUpperCase()
      .split(/\s*,\s*/)
      .filter(Boolean);
  }

  /** SQL in a file is a template, whatever its datatype. SQL that a script assigned is not. */
  sql(name: string, added: Readonly<Record<string, Value>>): Text {
    const property = this.properties.property(name);
    if (!property?.definition || property.isAssigned) return this.text(name);
    const { definition, text } = property;
    const source = sources.getOrInsertComputed(definition, () => ({
      text: rawOf(text),
      file: definition.at.file,
      line: definition.at.line ?? 1,
    }));
    const variables = (this.widget ?? this.session).variables();
    for (const [variable, value] of Object.entries(added)) variables.set(variable, value);
    return this.session.expand(source, variables);
  }
}
