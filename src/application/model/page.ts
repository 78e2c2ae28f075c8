import { Markup, rawOf } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { PAGE_CLASS } from "../api/page.ts";
import type { Handler } from "../definitions/handlers.ts";
import type { PageDefinition, WidgetDefinition } from "../definitions/page.ts";
import { TemplateVariables } from "../render/variables.ts";
import { Component } from "./component.ts";
import type { Field } from "./field.ts";
import type { Session } from "./session.ts";
import { Widget } from "./widget.ts";

/** A handler to run for an action, in place of the page's `onAction`. */
export interface RegisteredAction {
  readonly sender: Component;
  readonly handlerName: string;
  readonly input: Value;
}

export class Page extends Component {
  readonly widgets = new Map<string, Widget>();
  readonly actions = new Map<string, RegisteredAction>();
  /** The pages that it last showed as containers. */
  readonly embedded: Page[] = [];
  /** For a container, the page that first embedded it. */
  parent: Page | undefined;
  readonly #idMarkup: Markup;

  constructor(
    session: Session,
    id: string,
    readonly definition: PageDefinition,
  ) {
    super(session, id, definition.type, definition.properties);
    // An id that a script chose may hold a request's text.
    this.#idMarkup = new Markup(id, /^[\w./-]*$/.test(id) ? [] : [0, id.length]);
  }

  get scriptClass(): ScriptClass {
    return PAGE_CLASS;
  }

  get page(): Page {
    return this;
  }

  get top(): Page {
    return this.parent?.top ?? this;
  }

  get dotName(): string {
    return this.parent ? `${this.parent.dotName}.${this.id}` : this.id;
  }

  /** The id without its folders, which starts the names of handlers. */
  get shortID(): string {
    return this.id.slice(this.id.lastIndexOf("/") + 1);
  }

  get field(): Field | undefined {
    return undefined;
  }

  /** Itself and its containers, at any depth. */
  get family(): Page[] {
    const family = new Set<Page>([this]);
    for (const page of family) for (const child of page.embedded) family.add(child);
    return [...family];
  }

  /** Builds the widgets and fires the load events. */
  load(): void {
    const widgets = this.definition.widgets.map((definition) => {
      const widget = this.#build(definition);
      this.widgets.set(widget.id, widget);
      return widget;
    });
    this.fire("onImport");
    for (const widget of widgets) this.#loadWidget(widget);
    this.fire("onLoad");
  }

  createWidget(definition: WidgetDefinition, id: string, isKept: boolean): Widget {
    const widget = this.#build(definition, id);
    if (isKept) this.widgets.set(id, widget);
    this.#loadWidget(widget);
    return widget;
  }

  get(name: string): Value {
    if (name === "name" || name === "id") return this.#idMarkup;
    const text = this.translate(name) ?? this.inherited(name);
    if (rawOf(text) !== "") return text;
    return name === "title" ? this.#idMarkup : (this.widgets.get(name) ?? text);
  }

  variables(): Map<string, Value> {
    return new TemplateVariables(this.session, this);
  }

  handler(event: string): Handler | undefined {
    const { handlers, handlerEndings } = this.definition;
    return handlers.get(event) ?? (handlerEndings.has(event) ? handlers.get(`${this.shortID}_${event}`) : undefined);
  }

  callable(name: string): Handler | undefined {
    return this.handler(name);
  }

  #build(definition: WidgetDefinition, id?: string): Widget {
    const widget = new Widget(this, definition, id);
    const onImport = widget.typeHandler("onImport");
    if (onImport) this.session.importOnce(onImport, widget);
    return widget;
  }

  #loadWidget(widget: Widget): void {
    const onLoad = widget.typeHandler("onLoad");
    if (onLoad) this.session.scripts.fire(onLoad, widget);
    widget.fire("onLoad");
  }
}
