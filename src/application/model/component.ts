import type { Source } from "../../languages/model/language.ts";
import { Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import type { Handler } from "../definitions/handlers.ts";
import type { TypeDefinition } from "../definitions/page.ts";
import type { PropertyDefinitions } from "../definitions/property.ts";
import type { ScriptEvent } from "./event.ts";
import type { Field } from "./field.ts";
import type { Page } from "./page.ts";
import { textOfValue } from "./property.ts";
import { type PropertyOwner, PropertyTable } from "./property-table.ts";
import type { Session } from "./session.ts";

/** What pages and widgets have in common: properties, a field, and an error. */
export abstract class Component implements ScriptObject, PropertyOwner {
  readonly properties: PropertyTable;
  /** What a script attached with `setObject`. */
  object: Value = null;
  /** Asked for the names that have no value here. */
  nextGetter: Value = null;
  /** Those whose `onPropertyChanged` fires when a script sets a `Property`. */
  listeners: Set<Component> | undefined;
  #namedObjects: Map<string, Value> | undefined;
  #hasError = false;
  #errorMessage: Text = "";

  constructor(
    readonly session: Session,
    readonly id: string,
    readonly type: TypeDefinition | undefined,
    definitions: PropertyDefinitions,
  ) {
    this.properties = new PropertyTable(definitions, this);
  }

  abstract get scriptClass(): ScriptClass;
  abstract get page(): Page;
  /** Its id after those of all that hold it, as translation keys name it. */
  abstract get dotName(): string;
  /** The field that it shows, if that exists. */
  abstract get field(): Field | undefined;
  /** What `$widget.name` gives. */
  abstract get(name: string): Value;
  /** A fresh set of template variables. */
  abstract variables(): Map<string, Value>;
  /** The handler that the page's author wrote for an event of it, such as `onLoad`. */
  abstract handler(event: string): Handler | undefined;
  /** The handler that `call` runs for a full name. */
  abstract callable(name: string): Handler | undefined;

  get namedObjects(): Map<string, Value> {
    this.#namedObjects ??= new Map();
    return this.#namedObjects;
  }

  get hasError(): boolean {
    return this.#hasError || (this.field?.hasError ?? false);
  }

  get errorMessage(): Text {
    return this.#hasError ? this.#errorMessage : (this.field?.errorMessage ?? "");
  }

  setError(hasError: boolean, message: Text = hasError ? this.errorMessage : ""): void {
    const { field } = this;
    this.#hasError = hasError && !field;
    this.#errorMessage = message;
    field?.setErrorMessage(message);
    field?.setError(hasError);
  }

  /** Fires an event of it, such as `onLoad`, if the page has a handler for that. */
  fire(event: string): ScriptEvent | undefined {
    const handler = this.handler(event);
    return handler && this.session.scripts.fire(handler, this, { action: this.session.visit.action });
  }

  /** Expands one of its properties. */
  expand(template: Source): Markup {
    return this.session.expand(template, this.variables().set("source", this));
  }

  translate(key: string): Markup | undefined {
    const { session } = this;
    if (session.translations.size === 0) return undefined;
    const { dotName, page } = this;
    const found = session.translate(`${dotName}.${key}`);
    // A container's keys may leave out the page that embeds it.
    return found || !page.parent ? found : session.translate(`${dotName.slice(page.parent.dotName.length + 1)}.${key}`);
  }

  /** A property of its own, expanded. */
  ownText(name: string): Text {
    return textOfValue(this.properties.read(name, this));
  }

  /** A property of its own or, if that is empty, of its field. */
  protected inherited(name: string): Text {
    const own = this.ownText(name);
    if (rawOf(own) !== "") return own;
    const { field } = this;
    if (!field) return Markup.EMPTY;
    return this.session.translateField(field, name) ?? textOfValue(field.properties.read(name, this));
  }
}
