import { trim } from "../../languages/java/text.ts";
import { callMethod } from "../../languages/model/dispatch.ts";
import { html, Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { WIDGET_CLASS } from "../api/widget.ts";
import type { Handler } from "../definitions/handlers.ts";
import type { WidgetDefinition } from "../definitions/page.ts";
import { TemplateVariables } from "../render/variables.ts";
import { Component } from "./component.ts";
import type { Field } from "./field.ts";
import type { Page } from "./page.ts";
import { textOfValue } from "./property.ts";

export class Widget extends Component {
  readonly #page: Page;
  #automaticKey: string | undefined;

  constructor(
    page: Page,
    readonly definition: WidgetDefinition,
    id: string = definition.id,
  ) {
    super(page.session, id, definition.type, definition.properties);
    this.#page = page;
  }

  get scriptClass(): ScriptClass {
    return WIDGET_CLASS;
  }

  get page(): Page {
    return this.#page;
  }

  get dotName(): string {
    return `${this.page.dotName}.${this.id}`;
  }

  /** The name of its submit button, and of the field that is made for it if it names none. */
  get automaticName(): string {
    return `${this.page.id}_${this.id}`;
  }

  get field(): Field | undefined {
    const { fields } = this.session;
    const { properties } = this;
    const isRebound = properties.isCopied("field") || properties.isCopied("datasource");
    const key =
      (isRebound ? undefined : this.definition.fieldKey) ?? rawOf(this.inputName(trim(this.ownText("field"))));
    if (key !== "") return fields.byKey(key) ?? fields.find(key);
    this.#automaticKey ??= this.automaticName.toUpperCase();
    return fields.byKey(this.#automaticKey);
  }

  get isVisible(): boolean {
    const visible = rawOf(this.ownText("visible"));
    return visible.length < "false".length || visible.trim().toLowerCase() !== "false";
  }

  get(name: string): Text {
    if (name === "name") return new Markup(this.id);
    if (name === "errorMessage" || name === "errorMessageHTML") return this.errorMessage;
    const translated = this.translate(name);
    if (translated) return translated;
    if (name === "field") return this.#fieldName();
    if (name === "fieldID") return this.inputName(this.#fieldName());
    const text = this.inherited(name);
    if (this.nextGetter === null || rawOf(text) !== "") return text;
    return textOfValue(callMethod(this.nextGetter, "get", [name]));
  }

  /** The name under which a field, or a column of the widget's datasource, travels in a form. */
  inputName(field: Text): Text {
    const datasource = this.ownText("datasource");
    if (rawOf(datasource) === "" || rawOf(field) === "") return field;
    const row = rawOf(this.ownText("fieldIndex")).trim();
    return rawOf(html`${datasource}$${field}${row && `$${row}`}`).toUpperCase();
  }

  setValue(value: Value): void {
    this.session.fields.ensure(rawOf(this.inputName(this.#fieldName()))).setValue(value);
  }

  variables(): Map<string, Value> {
    return new TemplateVariables(this.session, this.#page, this);
  }

  handler(event: string): Handler | undefined {
    const { handlers, handlerEndings } = this.page.definition;
    if (!handlerEndings.has(event)) return undefined;
    return handlers.get(`${this.id}_${event}`) ?? handlers.get(`${this.page.shortID}_${this.id}_${event}`);
  }

  typeHandler(event: string): Handler | undefined {
    const { handlers, handlerPrefix } = this.definition.type;
    return handlers.size === 0 ? undefined : handlers.get(handlerPrefix + event);
  }

  callable(name: string): Handler | undefined {
    return this.definition.type.handlers.get(name) ?? this.typeHandler(name) ?? this.page.definition.handlers.get(name);
  }

  /** Asking an unbound widget for its field's name makes the field, so that its input has somewhere to go. */
  #fieldName(): Text {
    const named = trim(this.ownText("field"));
    if (rawOf(named) !== "") return named;
    if (!this.field) this.session.fields.ensure(this.automaticName, this.ownText("value"));
    return new Markup(this.automaticName);
  }
}
